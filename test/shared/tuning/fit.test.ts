import { expect, test } from "vitest";
import { randomStream } from "../../../shared/math/random.js";
import { mean } from "../../../shared/math/statistics.js";
import { normal } from "../../../shared/model/index.js";
import { Mixture } from "../../../shared/sampler/references/mixture.js";
import { fitMixture } from "../../../shared/tuning/fit/mixture.js";

/** A fit to points alone, with no peaks from a search. Their heights are then not read. */
const fitTo = (points, extras = []) =>
  fitMixture(
    {
      peaks: [],
      draws: points.map((x) => ({ x, height: 0 })),
      logEvidence: 0,
      extras: extras.map((x) => ({ x, height: 0 })),
      knowsPeaks: false,
      trustsNormals: true,
      fallbackScale: points[0].map(() => 1),
    },
    Array.from(points[0], (_, k) => ({ name: `x${k}`, kind: "real" })),
  );

/** A law given by each coordinate's normal distribution, in turn, as a function of those before. */
function sample(conditionals, random) {
  const x = new Float64Array(conditionals.length);
  let logDensity = 0;
  conditionals.forEach((conditional, k) => {
    x[k] = conditional(x).sample(random);
    logDensity += conditional(x).logDensity(x[k]);
  });
  return { x, logDensity };
}

test.each([
  ["a correlation of 0.999999", [() => normal(1e6, 1e3), (x) => normal(-2 * x[0], 3), (x) => normal(x[0] + x[1], 1)]],
  ["a bend", [() => normal(0, 2), () => normal(0, 1), (x) => normal(3 * x[0] ** 2 - x[1], 0.05)]],
  [
    "a taper",
    [() => normal(0, 2), () => normal(0, 1), (x) => normal(x[1], Math.exp(x[0])), (x) => normal(0, Math.exp(-x[0]))],
  ],
])("one component takes in %s", (_, conditionals) => {
  const random = randomStream(1, "fit");
  const { mixture } = fitTo(Array.from({ length: 1500 }, () => sample(conditionals, random).x));
  expect(mixture.components).toHaveLength(1);
  const fitted = new Mixture(mixture);
  const fresh = Array.from({ length: 3000 }, () => sample(conditionals, random));
  expect(mean(fresh.map(({ x, logDensity }) => logDensity - fitted.logDensity(x)))).toBeLessThan(0.1);
});

test("modes that part along no single axis are told apart", () => {
  const random = randomStream(1, "fit");
  const points = Array.from({ length: 1500 }, (_, i) =>
    Float64Array.from({ length: 30 }, () => random.normal() + (i % 3 ? 1 : -1)),
  );
  const shares = fitTo(points).modes.map(({ share }) => share);
  expect(shares.sort()).toEqual([expect.closeTo(1 / 3, 2), expect.closeTo(2 / 3, 2)]);
});

test("a mode seen by one particle, or by a chain alone, gets a component and some weight", () => {
  const random = randomStream(1, "fit");
  const around = (center, count) =>
    Array.from({ length: count }, () => Float64Array.of(center + random.normal(), random.normal()));
  const { mixture, modes } = fitTo([...around(0, 3000), ...around(60, 3)], around(-60, 24));
  const byPlace = modes
    .map((mode, k) => ({ ...mode, weight: mixture.weights[k] }))
    .sort((a, b) => a.anchor[0] - b.anchor[0]);
  expect(byPlace.map(({ share }) => share)).toEqual([0, 3000 / 3003, 3 / 3003]);
  expect(byPlace.every(({ weight }) => weight > 0.04)).toBe(true);
});
