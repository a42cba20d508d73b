import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import type { Result } from "../../../shared/run/stored/result.js";
import { folderWith, nrst, ROOT } from "../../support/command.js";

const modelOf = (prior: string, logLikelihood: string): string =>
  `import { defineModel, normal } from "nrst";
export default defineModel({ prior: (draw) => (${prior}), logLikelihood: ${logLikelihood} });`;

async function runIn(folder: string, ...args: string[]): Promise<{ stdout: string; result: Result }> {
  const { code, stdout, stderr } = await nrst(folder, "run", ...args, "--out", "run", "--search", "1000");
  expect(code, stderr).toBe(0);
  return { stdout, result: JSON.parse(readFileSync(join(folder, "run/result.json"), "utf8")) };
}

test("the wave's three frequencies are in the result, the terminal and the report", async () => {
  const folder = folderWith();
  const example = join(ROOT, "examples/stan/frequency");
  const { stdout, result } = await runIn(folder, `${example}.stan`, "--data", `${example}.csv`);
  // Sampling once a day confuses 0.3 with 1 − 0.3 and 1 + 0.3.
  expect(result.modes?.map(({ means }) => means.frequency.toFixed(1))).toEqual(["1.3", "0.3", "0.7"]);
  expect(result.modes?.[1].weight.mean).toBeCloseTo(result.quantities.is_slow.mean, 10);
  expect(stdout).toMatch(/^3 +0\.0\d+ ± 0\.00\d+ +0\.70/m);
  expect(stdout).toMatch(/^search +3 peaks from 1,000 starts; a mode that draws 1 in \d+ of/m);
  await nrst(folder, "report", "run");
  const page = readFileSync(join(folder, "run/report.html"), "utf8");
  expect(page).toContain('<section id="modes">');
  expect(page).toContain("3 peaks from 1,000 starts");
});

test.each([
  [
    "a banana",
    modelOf(
      '{ x: draw("x", normal(1, 3)), y: draw("y", normal(0, 10)) }',
      "({ x, y }) => normal(x * x, 0.1).logDensity(y)",
    ),
  ],
  [
    "a funnel",
    modelOf(
      '{ x: draw("x", normal(0, Math.exp(draw("v", normal(0, 3)) / 2)), 4) }',
      "({ x }) => normal(x[0], 5).logDensity(1)",
    ),
  ],
])("%s is one mode, with no table", async (_, model) => {
  const { stdout, result } = await runIn(folderWith({ "model.ts": model }), "model.ts", "--precision", "0.3");
  expect(result.modes?.map(({ weight }) => weight)).toEqual([{ mean: 1, mcse: 0 }]);
  expect(stdout).not.toMatch(/^mode +weight/m);
});

test.each(["auto", "prior"])("free signs make eight equal modes with --reference %s", async (reference) => {
  const model = modelOf(
    '{ x: draw("x", normal(0, 1), 3) }',
    "({ x }) => x.reduce((sum, value) => sum + normal(Math.abs(value), 0.05).logDensity(1), 0)",
  );
  const flags = ["--reference", reference, "--precision", "0.2"];
  const { modes = [] } = (await runIn(folderWith({ "model.ts": model }), "model.ts", ...flags)).result;
  expect(new Set(modes.map(({ means }) => Object.values(means).map(Math.round).join())).size).toBe(8);
  expect(modes).toHaveLength(8);
  for (const { weight } of modes) {
    expect(Math.abs(weight.mean - 1 / 8)).toBeLessThan(4 * weight.mcse);
    expect(weight.mcse).toBeLessThan(0.02);
  }
});
