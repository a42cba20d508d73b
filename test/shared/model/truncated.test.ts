// Ordinary truncations are among the rows of scipy-values.ts. These are the extreme ones.
import fc from "fast-check";
import { expect, it } from "vitest";
import { randomStream } from "../../../shared/math/random.js";
import * as nrst from "../../../shared/model/index.js";
import { flat, priorDraws, valuesAt } from "./define-model/targets.js";

const { normal, truncated } = nrst;

it("is exponential 100,000 sds out, and impossible a million out", () => {
  expect(truncated(normal(-1e5, 1), 0, Infinity).logDensity(2e-5)).toBeCloseTo(Math.log(1e5) - 2, 5);
  expect(truncated(normal(-1e6, 1), 0, Infinity).logDensity(0)).toBe(-Infinity);
});

it("keeps its digits where the two tails cancel", () => {
  expect(truncated(normal(0, 1), 1, 1 + 2 ** -40).logDensity(1)).toBeCloseTo(40 * Math.LN2, 9);
  // This density is 1 / x over 200 decades.
  const flatInLog = truncated(nrst.gamma(1e-14, 1), 1e-220, 1e-20);
  expect(flatInLog.logDensity(1e-100)).toBeCloseTo(-Math.log(1e-100 * 200 * Math.LN10), 8);
  expect(truncated(nrst.discreteUniform(1, 1e15), 4e14, 4e14 + 2).logDensity(4e14)).toBeCloseTo(-Math.log(3), 10);
});

it("includes both bounds of an integer, and gives them to the sampler", () => {
  const target = flat((draw) => draw("k", truncated(nrst.binomial(9, 0.5), 6.5, 100)));
  expect(target.coordinates).toEqual([{ name: "k", kind: "integer", lower: 7, upper: 9 }]);
  expect([6, 7, 9].map((k) => 46 * Math.exp(target.logPrior(Float64Array.of(k))))).toEqual(
    [0, 36, 1].map((ways) => expect.closeTo(ways, 10)),
  );
  expect(truncated(nrst.poisson(3), 2, 2).logDensity(2)).toBeCloseTo(0, 12);
});

it("says so when there is no probability between the bounds", () => {
  const empty = truncated(nrst.gamma(2, 1), -3, -1);
  expect(() => flat((draw) => draw("x", empty))).toThrow(/failed at "x".*bounds of a truncation/);
  expect(() => empty.sample(randomStream(1, "empty"))).toThrow("no probability between its bounds");
});

it("has only possible draws, strictly within the bounds, at any scale", () => {
  const size = fc.integer({ min: -100, max: 100 }).map((power) => 10 ** power);
  const within = fc.integer({ min: -8, max: 5 }).map((power) => 10 ** power);
  const family = fc.constantFrom(normal, nrst.cauchy, nrst.laplace, nrst.logistic, (m, s) => nrst.studentT(3, m, s));
  const property = fc.property(
    family,
    size,
    within,
    fc.boolean(),
    fc.option(within),
    (make, scale, out, flip, width) => {
      const lower = (flip ? -out : out) * scale;
      const upper = width === null ? Infinity : lower + width * out * scale;
      const target = flat((draw) => draw("x", truncated(make(0, scale), lower, upper)));
      for (const x of priorDraws(target, 5)) {
        expect(Math.abs(target.logPrior(x))).toBeLessThan(300);
        expect(valuesAt(target, x)[0]).toBeGreaterThan(lower);
        expect(valuesAt(target, x)[0]).toBeLessThan(upper);
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 150 });
});
