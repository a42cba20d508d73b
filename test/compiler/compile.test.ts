import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { compileModel, compileWith } from "../../compiler/compile.js";
import { compileStan } from "../../compiler/stan/compile.js";
import { InputError } from "../../shared/errors.js";
import { explain, loadModel } from "../../shared/run/model/bundle.js";
import { folderWith, ROOT } from "../support/command.js";

const PROJECT = {
  "my models/model.ts": `import { defineModel, normal } from "nrst";
import { twice } from "doubler";
import { penalty } from "./lib/penalty.js";
import table from "./table.json" with { type: "json" };

export default defineModel({
  prior: (draw) => ({ x: draw("x", normal(0, 1)) }),
  logLikelihood: ({ x }, data: { limit: number }) => -twice(penalty(x, data.limit)) - table.offset,
});
`,
  "my models/lib/penalty.ts": `export function penalty(x: number, limit: number): number {
  if (x > limit) throw new Error("too far");
  return x * x;
}
`,
  "my models/table.json": '{ "offset": 5 }',
  "node_modules/doubler/index.js": 'require("node:os"); exports.twice = (x) => 2 * x;',
};

const STAN = { "m.stan": "parameters { real x; } model { x ~ normal(0, 1); }" };

function compile(files: Record<string, string>, name = Object.keys(files)[0]) {
  return compileModel(join(folderWith(files), name));
}

/** What the user reads when the model fails at its first call. */
async function failureOf(files: Record<string, string>, data = {}) {
  const { code } = await compile(files);
  try {
    loadModel(code).bind(data);
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    return explain(error as Error, code);
  }
}

describe("a bundle", () => {
  it("holds the model's neighbours and packages, and takes nrst from the running engine", async () => {
    const target = loadModel((await compile(PROJECT)).code).bind({ limit: 100 });
    const x = Float64Array.of(3);
    target.logPrior(x);
    expect(target.potential(x)).toBe(2 * 9 + 5);
  });

  it.each([PROJECT, STAN])("is the same from any folder, and names none (%#)", async (files) => {
    const folder = folderWith(files);
    const model = await compile(files);
    expect(compileWith(join(folder, Object.keys(files)[0]), compileStan)).toEqual(model);
    const sourceMap = Buffer.from(model.code.split("base64,").at(-1) ?? "", "base64").toString();
    for (const path of ["nrst-test-", ROOT]) expect(model.code + sourceMap).not.toContain(path);
  });

  it("may be larger than a child process's usual buffer, and leaves the environment as it was", async () => {
    const before = { ...process.env };
    const { code } = await compile({ "model.js": `export default "${"a".repeat(2 ** 23)}";` });
    expect(code.length).toBeGreaterThan(2 ** 24);
    expect({ ...process.env }).toEqual(before);
  });

  it("is made in a process that has loaded esbuild already, as a CDK app has", () => {
    const model = JSON.stringify(join(folderWith(STAN), "m.stan"));
    const script = `require("esbuild");
      import("./dist/compiler/compile.js").then((m) => m.compileModel(${model})).then(({ name }) => console.log(name));`;
    // In a process of its own, because a synchronous build that hangs is beyond Vitest's time-out.
    const options = { cwd: ROOT, encoding: "utf8", timeout: 120_000 } as const;
    expect(execFileSync(process.execPath, ["-e", script], options)).toBe("m.stan\n");
  });

  it("is known by its sources, whatever their line ends or the model's name", async () => {
    const { sourceHash } = await compile(PROJECT);
    const windows = Object.entries(PROJECT).map(([name, text]) => [
      name.replace("model.ts", "other.ts"),
      text.replaceAll("\n", "\r\n"),
    ]);
    expect((await compile(Object.fromEntries(windows))).sourceHash).toBe(sourceHash);
    for (const name of Object.keys(PROJECT) as (keyof typeof PROJECT)[]) {
      expect((await compile({ ...PROJECT, [name]: `${PROJECT[name]} ` })).sourceHash).not.toBe(sourceHash);
    }
  });

  it("may come from CommonJS", async () => {
    const source = `const { defineModel, normal } = require("nrst");
      module.exports = defineModel({ prior: (draw) => ({ x: draw("x", normal(0, 1)) }), logLikelihood: () => 0 });`;
    expect(loadModel((await compile({ "m.js": source })).code).bind({}).quantityNames).toEqual(["x"]);
  });
});

describe("a model's error", () => {
  it("names the file and line where it was thrown", async () => {
    expect(await failureOf(PROJECT, { limit: -100 })).toMatch(
      /too far.*\n.*x = .*\n {2}at lib\/penalty\.ts:2: if \(x > limit\) throw/,
    );
  });

  it.each([
    ["\nthrow new Error('no');", /threw while it loaded: Error: no\n {2}at m\.ts:2/],
    ["export const x = 1;", /exports no model/],
    ["export const noise = Math.random();", /Math\.random/],
    ['import { nromal } from "nrst"; nromal(0, 1);', /"nrst" exports no function nromal \(did you mean normal\?\)/],
  ])("is explained for %j", async (source, message) => {
    expect(await failureOf({ "m.ts": source })).toMatch(message);
  });
});

it.each([
  [{ "m.ts": "\nconst = 1;" }, "m.ts", /m\.ts, line 2: Expected identifier/],
  [{ "m.ts": 'import "absent";' }, "m.ts", /line 1: Could not resolve "absent".*npm install/],
  [{ "m.mjs": "await 1;" }, "m.mjs", /Top-level await .* in a model/],
  [{ "m.ts": "console.log(import.meta.url);" }, "m.ts", /pass it with --data/],
  [{}, "m.ts", /no such model file/],
  [{ "m.ts/x": "" }, "m.ts", /is not a file/],
  [{ "m.csv": "" }, "m.csv", /a model is a \.ts, \.js, \.mjs, \.stan, \.bug, \.bugs or \.jags file/],
  [{ "m.stan": "model {" }, "m.stan", /Syntax error/],
])("refuses %j", async (files, name, message) => {
  const error = await compile(files, name).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});
