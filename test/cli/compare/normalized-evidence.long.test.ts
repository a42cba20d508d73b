import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { folderWith, nrst } from "../../support/command.js";

const program = (bounds: string, prior: string) =>
  `data { real y; } parameters { real<${bounds}> rate; } model { ${prior} y ~ exponential(rate); }`;

/** With y = 1, ∫ r e^(−r) p(r) dr for p = e^(1 − r) above 1, and for p = 1/10 below 10. */
const SHIFTED = Math.log(0.75) - 1;
const FLAT = Math.log((1 - 11 * Math.exp(-10)) / 10);

it("shows and compares the normalized evidence of Stan programs as people write them", async () => {
  const folder = folderWith({
    "shifted.stan": program("lower=1", "rate ~ exponential(1);"),
    "flat.stan": program("lower=0, upper=10", ""),
    "unknown.stan": program("lower=1, upper=10", "target += -log(rate); 1 ~ poisson(rate);"),
    "data.json": '{ "y": 1 }',
  });
  const names = ["shifted", "flat", "unknown"];
  const texts: string[] = [];
  for (const [seed, name] of names.entries()) {
    const flags = ["--data", "data.json", "--out", name, "--seed", `${seed}`, "--workers", "1"];
    texts.push((await nrst(folder, "run", `${name}.stan`, ...flags)).stdout);
  }
  expect(texts[0]).toMatch(/log evidence +-2\.[23]\d* as written.*\n +normalized +-1\.[23]\d*, 95% MC interval/);
  expect(texts[2]).toMatch(/not for comparing models/);

  const { runs, best, warnings } = JSON.parse((await nrst(folder, "compare", ...names, "--json")).stdout);
  expect(best).toBe("shifted");
  const { mean, mcse } = runs[1].logBayesFactor;
  expect(mcse).toBeLessThan(0.04);
  expect(Math.abs(mean - (FLAT - SHIFTED))).toBeLessThan(4 * mcse);
  expect(runs[1].logEvidence.mean - runs[1].normalizedLogEvidence.mean).toBeCloseTo(Math.log(10), 9);
  expect(warnings).toEqual([{ code: "no-evidence", message: expect.stringMatching(/^unknown is left out/) }]);
  expect((await nrst(folder, "compare", ...names)).stdout).toMatch(/\nshifted +-1\.[23]/);

  await nrst(folder, "report", "shifted");
  expect(readFileSync(join(folder, "shifted/report.html"), "utf8")).toMatch(
    /Normalized log evidence<\/dt><dd>-1\.[23]/,
  );
});
