import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { BIN, folderWith, nrst, start } from "../support/command.js";

const modelWith = (fault: string) => `import { defineModel, normal } from "nrst";
export default defineModel({
  prior: (draw) => ({ x: draw("x", normal(0, 1)) }),
  logLikelihood({ x }) {
    if (x < 3) return 0;
    ${fault}
  },
});`;

it("init writes a starter that passes check and runs", async () => {
  const folder = folderWith();
  const { stdout } = await start(folder, process.execPath, [BIN, "init", "first"], { npm_command: "exec" }).ended;
  const [check, run] = [...stdout.matchAll(/^ {2}npx nrst (.*)/gm)].map(([, line]) => line.split(" "));
  expect(await nrst(folder, ...check)).toMatchObject({ code: 0, stdout: expect.stringContaining("No check failed") });
  const { slope } = JSON.parse((await nrst(folder, ...run, "--json", "--workers", "1")).stdout).quantities;
  // The least-squares slope, which so wide a prior hardly moves.
  expect(slope.mcse).toBeLessThan(0.005);
  expect(Math.abs(slope.mean - 0.5024)).toBeLessThan(4 * slope.mcse);
});

it("init writes nothing where either file is there", async () => {
  const folder = folderWith({ "data.csv": "mine" });
  expect(await nrst(folder, "init")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("data.csv is already there"),
  });
  expect(readdirSync(folder)).toEqual(["data.csv"]);
  expect(readFileSync(join(folder, "data.csv"), "utf8")).toBe("mine");
});

it.each([
  ["return Math.sqrt(-x);", /NaN, after Math\.sqrt.*x = 3\..*model\.ts:6: /s],
  ["return normal(0, -x).logDensity(1);", /positive sd.*x = 3\..*model\.ts:6: /s],
  ["return 1 / 0;", /\+Infinity.*x = 3\..*model\.ts:4: /s],
  ["for (;;);", /did not return/],
])("check reports `%s` as JSON, with its place", async (fault, message) => {
  const folder = folderWith({ "model.ts": modelWith(fault) });
  const { code, stdout } = await nrst(folder, "check", "model.ts", "--json", "--model-timeout", "1");
  expect(JSON.parse(stdout)).toMatchObject({
    ok: false,
    checks: [{ status: "failed", message: expect.stringMatching(message) }],
  });
  expect(code).toBe(2);
});

it("check names the line of an empty cell that the model uses", async () => {
  const model = modelWith("return 0;").replace("({ x }) {", "({ x }, { y }) {");
  const folder = folderWith({ "model.ts": model, "data.csv": "note,y\n,1\nlate,\n" });
  const { code, stderr } = await nrst(folder, "check", "model.ts", "--data", "data.csv");
  expect([code, stderr]).toEqual([2, expect.stringContaining('data.csv, line 3: "y" is empty')]);
});

it("check does not blame a Stan program's prior for impossible points of the stand-in", async () => {
  const folder = folderWith({ "model.stan": "parameters { real x; } model { x ~ exponential(1); }" });
  const { stdout } = await nrst(folder, "check", "model.stan");
  expect(stdout).toMatch(/\d+% of the points tried are impossible\. They come from a wide stand-in/);
  expect(stdout).not.toMatch(/of the prior/);
});

it("a run refuses Math.random in a branch that is seldom taken", async () => {
  const folder = folderWith({ "model.ts": modelWith("return Math.random();") });
  const { code, stderr } = await nrst(folder, "run", "model.ts", "--workers", "1");
  expect([code, stderr]).toEqual([2, expect.stringMatching(/calls Math\.random.*model\.ts:6/s)]);
});
