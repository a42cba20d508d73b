import { expect, it } from "vitest";
import { folderWith, nrst } from "../../support/command.js";

const modelOf = (prior: string, guard: string) => `import { defineModel, normal, truncated } from "nrst";
  export default defineModel({
    prior: (draw) => draw("mu", ${prior}),
    logLikelihood: (mu) => ${guard} normal(mu, 1).logDensity(1),
  });`;

it("gives the share of a prior that -Infinity cuts off, and what that costs the evidence", async () => {
  const folder = folderWith({
    "cut.js": modelOf("normal(0, 1)", "mu < 0 ? -Infinity :"),
    "whole.js": modelOf("truncated(normal(0, 1), 0, Infinity)", ""),
  });
  for (const name of ["cut", "whole"]) await nrst(folder, "run", `${name}.js`, "--search", "500", "--out", name);
  const { runs, warnings } = JSON.parse((await nrst(folder, "compare", "cut", "whole", "--json")).stdout);
  expect(warnings).toEqual([
    {
      code: "prior-cut-off",
      message: expect.stringMatching(/of cut is zero on about (4[5-9]|5[0-5])% .* about 0\.[678]\./),
    },
  ]);
  const { mean, mcse } = runs[0].logBayesFactor;
  expect(Math.abs(mean - Math.log(0.5))).toBeLessThan(4 * mcse);
  expect(mcse).toBeLessThan(0.04);
});
