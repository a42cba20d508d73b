import { expect, test } from "vitest";
import { SABOTAGES } from "../../../bench/coverage/sabotage.js";
import { estimateInMemory } from "../../../bench/in-memory.js";
import { gaussianWith } from "../../support/gaussian.js";

test.each(SABOTAGES.map((sabotage) => [sabotage.code, sabotage.fault, sabotage]))("%s: %s", (code, _, { run }) => {
  expect(run(1).warnings.map((warning) => warning.code)).toContain(code);
});

test("a warning about a quantity names that one alone", () => {
  const target = gaussianWith({ quantities: (x) => ({ inverse: 1 / (x[0] - 1.6), square: x[0] ** 2 }) });
  expect(estimateInMemory(target).warnings).toEqual([
    expect.objectContaining({ code: "heavy-tailed-quantity", quantities: ["inverse"] }),
  ]);
});

test("a quantity that is sometimes NaN has no estimate, and spoils no other", () => {
  const target = gaussianWith();
  const quantities = (x, random, out) => {
    target.quantities(x, random, out);
    out[2] = Math.log(x[2]);
  };
  const result = estimateInMemory(Object.assign(Object.create(target), { quantities }));
  expect(result.quantities["x[2]"].mean).toBeNaN();
  expect(result.quantities["x[1]"].mcse).toBeLessThan(0.05);
  expect(result.warnings).toEqual([expect.objectContaining({ code: "non-finite-quantity", quantities: ["x[2]"] })]);
});
