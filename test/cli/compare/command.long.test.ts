import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { folderWith, nrst } from "../../support/command.js";
import { modelSource } from "../../support/model-source.js";

it("nrst compare finds the exact Bayes factor of two normal priors", async () => {
  const model = (sd) => `
    import { defineModel, normal } from "nrst";
    export default defineModel({
      prior: (draw) => ({ x: draw("x", normal(0, ${sd})) }),
      logLikelihood: ({ x }, { y }) => normal(x, 1).logDensity(y),
    });`;
  const folder = folderWith({ "1.mjs": model(1), "7.mjs": model(7), "y.json": '{ "y": 3 }' });
  for (const name of ["1", "7"])
    await nrst(folder, "run", `${name}.mjs`, "--data", "y.json", "--out", name, "--workers", "1");
  const { best, runs, warnings } = JSON.parse((await nrst(folder, "compare", "1", "7/result.json", "--json")).stdout);
  const exact = Math.log(5) - 9 / 4 + 9 / 100;
  expect([best, warnings]).toEqual(["7", []]);
  expect(runs[0].logBayesFactor.mcse).toBeLessThan(0.04);
  expect(Math.abs(runs[0].logBayesFactor.mean - exact)).toBeLessThan(4 * runs[0].logBayesFactor.mcse);
  expect(await nrst(folder, "compare", "1")).toMatchObject({ code: 2, stderr: expect.stringContaining("two runs") });
});

it("nrst compare names the data that differ, whatever their format", async () => {
  const folder = folderWith({
    "model.ts": modelSource().replace("data.y)", "data.y[0])"),
    "a.csv": "y,x\n1,2\n",
    "b.json": '{ "y": [1], "x": [3], "w": [4] }',
  });
  for (const name of ["a.csv", "b.json"])
    await nrst(folder, "run", "model.ts", "--data", name, "--out", name[0], "--precision", "0.5", "--workers", "1");
  const warning = async () =>
    JSON.parse((await nrst(folder, "compare", "a", "b", "--json")).stdout).warnings[0].message;
  expect(await warning()).toContain('(b). Other values: "x". Not in every run: "w". The same: "y". A Bayes');
  rmSync(join(folder, "b/data.json"));
  expect(await warning()).toContain("(b). A Bayes");
});
