import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { folderWith, ROOT } from "./support/command.js";
import { gitUrl, install, packTarball, succeed } from "./support/install.js";

const FILES = {
  "model.ts": `import { defineModel, normal } from "nrst";
export default defineModel({
  prior: (draw, data: { y: number[] }) => ({ x: draw("x", normal(0, 1)), z: draw("z", normal(0, 1), data.y.length) }),
  logLikelihood: ({ x, z }, { y }) => normal(x, 0.5).logDensity(y[0]) + 0 * z[0],
});`,
  "model.stan": `data { array[1] real y; } transformed data { array[4] int won = { 0, 1, 1, 0 }; }
parameters { real x; vector[4] z; }
model { x ~ normal(0, 1); y ~ normal(x, 0.5); z ~ normal(0, 1); won ~ bernoulli_logit(z); }
generated quantities { real inlined = erfc(0 * x) + trigamma(1); }`,
  "data.csv": "y\n1\n",
  "script.ts": `import { InputError, type Result, defineModel, normal, run } from "nrst";
import model from "./model.js";
const result: Result = await run({ model, data: "data.csv", precision: 0.3 });
export const mean: number = result.quantities.x.mean;
export const error: Error = new InputError("");
// @ts-expect-error: no such setting
run({ model, precison: 0.1 });
defineModel({
  prior: (draw) => ({ x: draw("x", normal(0, 1)) }),
  // @ts-expect-error: x is inferred to be a number
  logLikelihood: ({ x }) => x.length,
});`,
  "script.mjs": `import { run } from "nrst";
console.log(JSON.stringify(await run({ model: "model.ts", data: "data.csv", precision: 0.3 })));`,
  "tsconfig.json": JSON.stringify({
    compilerOptions: { strict: true, noEmit: true, target: "ES2022", module: "NodeNext", types: [] },
    files: ["script.ts"],
  }),
};

it.for([
  ["a tarball", packTarball],
  ["a git URL", gitUrl],
] as const)("installs from %s, runs TypeScript and Stan, and has types", async ([, source]) => {
  const folder = folderWith(FILES);
  await install(folder, await source(folderWith()));
  expect(readdirSync(join(folder, "node_modules")).filter((name) => /cdk|constructs|^tsx$/.test(name))).toEqual([]);
  const installed = JSON.parse(readFileSync(join(folder, "node_modules/.package-lock.json"), "utf8")).packages;
  expect(Object.keys(installed).length).toBeLessThan(140);
  expect(existsSync(join(folder, "node_modules/nrst/dist/THIRD-PARTY-NOTICES.txt"))).toBe(true);
  expect(existsSync(join(folder, "node_modules/nrst/dist/infra/index.d.ts"))).toBe(true);

  const npx = (...args: string[]) => succeed(folder, "npx", "--no", "--", "nrst", ...args);
  const flags = ["--data", "data.csv", "--precision", "0.3", "--json"];
  const outputs = [
    await npx("run", "model.ts", ...flags, "--out", "run"),
    await npx("run", "model.stan", ...flags, "--out", "stan"),
    await succeed(folder, process.execPath, "script.mjs"),
  ];
  for (const output of outputs) {
    const { mean, mcse } = JSON.parse(output).quantities.x;
    expect(mcse).toBeLessThan(0.04);
    expect(Math.abs(mean - 0.8)).toBeLessThan(4 * mcse);
  }
  expect(JSON.parse(outputs[1]).quantities.inlined.mean).toBeCloseTo(1 + Math.PI ** 2 / 6, 10);
  const [bundle] = readdirSync(join(folder, "stan/models"));
  expect(readFileSync(join(folder, "stan/models", bundle), "utf8")).toContain("WebAssembly");
  expect(await succeed(folder, process.execPath, join(ROOT, "node_modules/typescript/bin/tsc"))).toBe("");

  await npx("report", "run");
  expect(existsSync(join(folder, "run/report.html"))).toBe(true);
});
