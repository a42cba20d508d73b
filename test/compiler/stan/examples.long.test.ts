import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { readData } from "../../../shared/data/read.js";
import { ROOT } from "../../support/command.js";
import { compile, expectAnswer } from "./programs.js";

// The answers are by quadrature, with the normal parameters integrated out.
it.each([
  ["frequency", "is_slow", 0.31783, -30.5193],
  ["eight-schools", "tau", 3.5977, -31.3113],
])("the example %s gives its exact answers", async (example, name, mean, logZ) => {
  const read = (extension: string) => readFileSync(`${ROOT}examples/stan/${example}.${extension}`);
  const target = (await compile(read("stan"))).bind(await readData([{ name: "data.csv", bytes: read("csv") }]));
  expect(target.warnings).toEqual([]);
  expectAnswer(target, name, mean, logZ);
});
