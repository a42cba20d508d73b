import { expect, test } from "vitest";
import { randomStream } from "../../../../shared/math/random.js";
import type { Landmark } from "../../../../shared/tuning/search/landmarks.js";
import { type Weighing, weigh } from "../../../../shared/tuning/search/weigh.js";
import { evaluatorOf, type LogDensity, rotatedNormal, shaped, TILTED, tiltedSquares } from "../../../support/search.js";

const summitAt = (x: number[], logDensity: LogDensity): Landmark => ({
  x: Float64Array.from(x),
  height: logDensity(Float64Array.from(x)),
  widths: new Float64Array(x.length).fill(0.02),
});

function weighAt(x: number[], logDensity: LogDensity, higher: Landmark[] = []) {
  const target = shaped(x.length, logDensity);
  return weigh(target, summitAt(x, logDensity), higher, evaluatorOf(target), randomStream(1, "weigh"));
}

/** Of exp(−squares / 2). So also of Student's t in these 4 dimensions, as Γ(ν/2)·(νπ)² / Γ(ν/2 + 2) = (2π)²·ν / (ν + 2). */
const NORMAL_MASS = (2 * Math.PI) ** 2 * TILTED.sds.reduce((product, sd) => product * sd);

test("a rotated normal has its known mass, in one light-tailed component", () => {
  const { logMass, mixture, isRegular } = weighAt(TILTED.center, rotatedNormal) as Weighing;
  expect(Math.abs(logMass - Math.log(NORMAL_MASS))).toBeLessThan(0.02);
  expect(isRegular).toBe(true);
  expect(mixture.components).toHaveLength(1);
  expect(mixture.components[0].heavyShare).toBeLessThan(0.2);
});

test("Student's t has its known mass, in one heavy-tailed component", () => {
  const freedom = 3;
  const student: LogDensity = (x) => (-(freedom + 4) / 2) * Math.log1p(tiltedSquares(x) / freedom);
  const { logMass, mixture } = weighAt(TILTED.center, student) as Weighing;
  expect(Math.abs(logMass - Math.log((NORMAL_MASS * freedom) / (freedom + 2)))).toBeLessThan(0.02);
  expect(mixture.components).toHaveLength(1);
  expect(mixture.components[0].heavyShare).toBeGreaterThan(0.5);
});

test("a spike on a slab has the mass of both, and a component of the right weight for each", () => {
  const layer = (squares: number, width: number) => Math.exp(-squares / (2 * width ** 2)) / width ** 4;
  const layers: LogDensity = (x) => Math.log(0.3 * layer(tiltedSquares(x), 1) + 0.7 * layer(tiltedSquares(x), 20));
  const { logMass, mixture } = weighAt(TILTED.center, layers) as Weighing;
  expect(Math.abs(logMass - Math.log(NORMAL_MASS))).toBeLessThan(0.02);
  expect(Array.from(mixture.weights)).toEqual([expect.closeTo(0.3, 1), expect.closeTo(0.7, 1)]);
  const [spike, slab] = mixture.components;
  expect(slab.scale[0] / spike.scale[0] / 20).toBeCloseTo(1, 0.5);
});

test("a summit is part of a higher peak unless a valley parts them", () => {
  const hills =
    (gap: number): LogDensity =>
    ([a]) =>
      Math.log(Math.exp(-(a ** 2) / 2) + 1.2 * Math.exp(-((a - gap) ** 2) / 2));
  expect(weighAt([0], hills(3), [summitAt([3], hills(3))])).toEqual({ partOf: 0 });
  const apart = weighAt([0], hills(10), [summitAt([10], hills(10))]) as Weighing;
  expect(Math.abs(apart.logMass - Math.log(2 * Math.PI) / 2)).toBeLessThan(0.05);
});
