import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { blocksOf, holdOutput, OMISSION, TUTORIAL, textOf } from "../scripts/manual.js";
import { exactLogEvidence } from "./support/algae.js";
import { walkThrough } from "./support/manual.js";

const RUNS = {
  hump: exactLogEvidence("hump", 1),
  plateau: exactLogEvidence("plateau", 1),
  "vague-hump": exactLogEvidence("hump", 10),
};

test("the tutorial's commands run in order, and give what it says", async () => {
  const folder = await walkThrough(TUTORIAL);
  for (const [name, exact] of Object.entries(RUNS)) {
    const { logEvidence, quantities, modes, warnings } = JSON.parse(
      readFileSync(join(folder, "runs", name, "result.json"), "utf8"),
    );
    expect([warnings, modes.length]).toEqual([[], 1]);
    expect(logEvidence.mcse).toBeLessThan(0.03);
    expect(Math.abs(logEvidence.mean - exact)).toBeLessThan(4 * logEvidence.mcse);
    if (name !== "plateau") expect(Math.abs(quantities.best_light.mean - 292)).toBeLessThan(2);
  }
});

test("the tutorial's Bayes factors are those of quadrature", () => {
  const text = textOf(TUTORIAL);
  expect(text).toContain(`−${(RUNS.hump - RUNS.plateau).toFixed(3)}`);
  for (const log of [RUNS.hump, RUNS["vague-hump"]]) {
    expect(text).toContain(`about ${Number(Math.exp(log - RUNS.plateau).toPrecision(1)).toLocaleString("en")} `);
  }
});

test("the tutorial quotes its files as they are", () => {
  const files = ["algae.csv", "hump.stan", "plateau.stan"].map((name) => textOf(`examples/tutorial/${name}`));
  const quoted = blocksOf(TUTORIAL).filter(({ kind }) => kind === "csv" || kind === "stan");
  expect(quoted).toHaveLength(files.length);
  quoted.forEach(({ code }, index) => {
    for (const part of code.split(`${OMISSION}\n`)) expect(files[index]).toContain(part);
  });
});

test("shown output may differ from what is printed in its numbers alone", () => {
  const hold = (printed) => () => holdOutput(TUTORIAL, "a[1]  0.5\n…\n1 peak in all\n", printed);
  expect(hold("a[1] -1,200.25\nmore\n3 peaks in all\n")).not.toThrow();
  for (const printed of ["a[2] 0.5\n1 peak in all", "a[1] 0.5\n1 mode in all", "1 peak in all\na[1] 0.5"]) {
    expect(hold(printed)).toThrow(/shows this line/);
  }
});
