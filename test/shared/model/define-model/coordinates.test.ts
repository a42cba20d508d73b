import { describe, expect, it } from "vitest";
import {
  beta,
  categorical,
  cauchy,
  type Distribution,
  type Draw,
  defineModel,
  dirichlet,
  discreteUniform,
  gamma,
  halfCauchy,
  halfNormal,
  inverseGamma,
  laplace,
  logGamma,
  logLogistic,
  logNormal,
  logUniform,
  multivariateNormal,
  normal,
  ordered,
  pareto,
  poisson,
  studentT,
  truncated,
  uniform,
  weibull,
} from "../../../../shared/model/index.js";
import { SCIPY } from "../scipy-values.js";
import { flat, potentialAt, priorDraws, valuesAt } from "./targets.js";

function expectShare(hits: boolean[], expected: number) {
  const error = Math.sqrt((expected * (1 - expected)) / hits.length);
  expect(error).toBeLessThan(0.01);
  expect(Math.abs(hits.filter(Boolean).length / hits.length - expected)).toBeLessThanOrEqual(4 * error);
}

describe("coordinates", () => {
  it.each(SCIPY)(
    "of %s are drawn from it, and carry its density with the Jacobian",
    (_, distribution, points, _densities, cdfs) => {
      const target = flat((draw) => draw("x", distribution));
      const coordinates = priorDraws(target, 4000);
      expectShare(
        coordinates.map((x) => valuesAt(target, x)[0] <= points[0]),
        cdfs[0],
      );
      for (const x of coordinates.slice(0, 20)) {
        const step = 1e-6 * Math.max(1, Math.abs(x[0]));
        const slope = () => (valuesAt(target, [x[0] + step])[0] - valuesAt(target, [x[0] - step])[0]) / (2 * step);
        const logJacobian = target.coordinates[0].kind === "integer" ? 0 : Math.log(slope());
        expect(target.logPrior(x)).toBeCloseTo(distribution.logDensity(valuesAt(target, x)[0]) + logJacobian, 5);
      }
    },
  );

  it("of a dirichlet carry its density with the Jacobian", () => {
    const target = flat((draw) => draw("p", dirichlet([2, 0.5, 3])));
    for (const x of priorDraws(target, 20)) {
      const [a, b] = [0, 1].map((j) => {
        const [up, down] = [1e-5, -1e-5].map((step) => valuesAt(target, x.with(j, x[j] + step)));
        return up.map((value, i) => (value - down[i]) / 2e-5);
      });
      const logJacobian = Math.log(Math.abs(a[0] * b[1] - a[1] * b[0]));
      expect(target.logPrior(x)).toBeCloseTo(dirichlet([2, 0.5, 3]).logDensity(valuesAt(target, x)) + logJacobian, 4);
    }
  });

  it("of an array add up to those of its elements", () => {
    const x = Float64Array.of(0.3, -1, 2, 0.5, 0.1, 0.2, 0.7, -0.4);
    const pair = multivariateNormal(
      [0, 1],
      [
        [1, 0.5],
        [0.5, 2],
      ],
    );
    const arrays = flat((draw) => [draw("a", normal(1, 3), 2), draw("b", gamma(2, 1), 2), draw("c", pair, 2)]);
    const singles = flat((draw) =>
      [normal(1, 3), normal(1, 3), gamma(2, 1), gamma(2, 1), pair, pair].map((d, i) =>
        draw(`v${i}`, d as Distribution),
      ),
    );
    expect(arrays.logPrior(x)).toBeCloseTo(singles.logPrior(x), 12);
    expect(arrays.quantityNames).toEqual(["a[0]", "a[1]", "b[0]", "b[1]", "c[0][0]", "c[0][1]", "c[1][0]", "c[1][1]"]);
  });

  // The shares below 1e-150 and 1e-100 are SciPy's.
  it.each([
    ["gamma(0.001, 0.001)", gamma(0.001, 0.001), Math.log(1e-150), 0.703478, Infinity],
    ["beta(0.01, 0.01)", beta(0.01, 0.01), Math.log(1e-100), 0.050008, 1],
  ])("keep the mass of %s that no double holds", (_, distribution, cut, share, upper) => {
    const target = flat((draw) => draw("x", distribution));
    const coordinates = priorDraws(target, 4000);
    expectShare(
      coordinates.map((x) => x[0] < cut),
      share,
    );
    expect(coordinates.every((x) => Number.isFinite(target.logPrior(x)))).toBe(true);
    expect(coordinates.map((x) => valuesAt(target, x)[0]).every((value) => value ** 2 > 0 && value < upper)).toBe(true);
  });

  // The share of inverseGamma above 1e150 is that of gamma below 1e-150; the others are closed forms.
  it.each([
    ["inverseGamma(0.001, 0.001)", inverseGamma(0.001, 0.001), 0.703478],
    ["logNormal(0, 1000)", logNormal(0, 1000), 0.3649],
    ["weibull(0.001, 1)", weibull(0.001, 1), Math.exp(-(1e150 ** 0.001))],
    ["logUniform(1, 1e300)", logUniform(1, 1e300), 0.5],
    ["normal(0, 1e150)", normal(0, 1e150), 0.158655],
    ["halfCauchy(1e150)", halfCauchy(1e150), 0.5],
    ["pareto(1, 0.001)", pareto(1, 0.001), 1e-150 ** 0.001],
    ["logLogistic(1, 0.001)", logLogistic(1, 0.001), 1 / (1 + 1e150 ** 0.001)],
    ["logNormal(0, 1000) above 1", truncated(logNormal(0, 1000), 1, Infinity), 2 * 0.3649],
  ])("keep the mass of %s above 1e150, and give the model that limit", (_, distribution, share) => {
    const target = flat((draw) => draw("x", distribution));
    const coordinates = priorDraws(target, 4000);
    expect(coordinates.every((x) => Number.isFinite(target.logPrior(x)))).toBe(true);
    const values = coordinates.map((x) => valuesAt(target, x)[0]);
    expect(Math.max(...values.map(Math.abs))).toBe(1e150);
    expectShare(
      values.map((value) => value === 1e150),
      share,
    );
  });

  it("go on with their exact density past the largest double", () => {
    const target = flat((draw) => draw("v", inverseGamma(0.001, 0.001)));
    const constant = 0.001 * Math.log(0.001) - logGamma(0.001);
    for (const logV of [300, 400, 5000])
      expect(target.logPrior(Float64Array.of(logV))).toBeCloseTo(constant - 0.001 * logV, 10);
  });

  it.each([
    ["a precision", (draw: Draw) => 1 / Math.sqrt(draw("s", gamma(0.001, 0.001)))],
    ["a variance", (draw: Draw) => Math.sqrt(draw("s", inverseGamma(0.001, 0.001)))],
    ["a huge sd", (draw: Draw) => draw("s", inverseGamma(0.001, 0.001))],
    ["a tiny sd", (draw: Draw) => draw("s", gamma(0.001, 0.001))],
  ])("are all possible in a hierarchy below %s with a vague prior", (_, scaleOf) => {
    const target = flat((draw) => {
      const [scale, mu] = [scaleOf(draw), draw("mu", normal(0, 1000))];
      draw("a", normal(mu, scale), 3);
      draw("b", studentT(4, mu, scale));
      draw("c", cauchy(mu, scale));
      draw("d", logNormal(mu, scale));
      draw("e", halfNormal(scale));
      draw("g", laplace(mu, scale));
      draw("h", truncated(normal(Math.abs(mu), scale), -1, Infinity));
      draw("i", ordered(normal(mu, scale), 3));
      draw("f", multivariateNormal([0], [[scale * scale]]));
    });
    for (const x of priorDraws(target, 1000)) {
      expect(target.logPrior(x)).toBeGreaterThan(-1e4);
      expect(Math.max(...valuesAt(target, x).map(Math.abs))).toBeLessThanOrEqual(1e150);
    }
  });

  it.each([
    ["normal", normal, 0.841345],
    ["cauchy", cauchy, 0.75],
    ["laplace", laplace, 1 - 0.5 / Math.E],
    ["truncated normal", (mean: number, sd: number) => truncated(normal(mean, sd), 0, 2000), 0.841345],
    ["studentT", (location: number, scale: number) => studentT(2, location, scale), 0.788675],
  ])("of a %s narrower than doubles resolve do not pull its scale down, and keep its values", (_, family, cdf) => {
    const target = flat((draw) => draw("x", family(1000, draw("s", logNormal(-100, 50)))));
    const scaleAlone = flat((draw) => draw("s", logNormal(-100, 50)));
    const given = (logS: number) =>
      target.logPrior(Float64Array.of(logS, 1000)) - scaleAlone.logPrior(Float64Array.of(logS));
    expect(given(-200)).toBeCloseTo(given(-50), 10);
    const narrow = flat((draw) => draw("x", family(1000, 2e-11)));
    expectShare(
      priorDraws(narrow, 4000).map((x) => valuesAt(narrow, x)[0] < 1000 + 2e-11),
      cdf,
    );
  });

  it("give values strictly inside an interval, however far out", () => {
    const target = flat((draw) => draw("x", uniform(1e9, 1e9 + 1)));
    expect(valuesAt(target, [-1e4])[0]).toBeGreaterThan(1e9);
    expect(valuesAt(target, [1e4])[0]).toBeLessThan(1e9 + 1);
  });

  it("are impossible past the limits where the prior has no mass, whatever the prior then does", () => {
    const target = flat((draw) =>
      draw("theta", normal(0, draw("tau", halfCauchy(1)) * draw("v", inverseGamma(0.1, 0.1)))),
    );
    for (const x of [
      [400, 0, 0],
      [0, 1e6, 0],
      [0, 0, 1e200],
      [Infinity, 0, 0],
    ])
      expect(target.logPrior(Float64Array.from(x))).toBe(-Infinity);
    const indexed = flat((draw) => draw("x", normal([5, 6][draw("k", poisson(1e-9)) + 0], 1)));
    expect(indexed.logPrior(Float64Array.of(-1, 0))).toBe(-Infinity);
  });

  it("of integers have only the bounds that hold everywhere", () => {
    const target = flat((draw) => [
      draw("k", discreteUniform(0, draw("n", discreteUniform(1, 4)))),
      draw("z", categorical([0.5, 0.2, 0.3])),
    ]);
    expect(target.coordinates).toEqual([
      { name: "n", kind: "integer", lower: 1, upper: 4 },
      { name: "k", kind: "integer", lower: -Infinity, upper: Infinity },
      { name: "z", kind: "integer", lower: 0, upper: 2 },
    ]);
    expect(target.logPrior(Float64Array.of(2, 1, 0))).toBeCloseTo(Math.log(0.5 / 12), 12);
    expect(target.logPrior(Float64Array.of(2, 3, 0))).toBe(-Infinity);
  });

  it("are safe from code that sorts or shortens an array", () => {
    const model = defineModel({
      prior: (draw) => draw("x", normal(0, 1), 3).sort((a, b) => a - b),
      logLikelihood: (x) => x.pop() as number,
    });
    const target = model.bind({});
    expect([potentialAt(target, 3, 1, 2), potentialAt(target, 3, 1, 2)]).toEqual([-3, -3]);
    expect(valuesAt(target, [3, 1, 2])).toEqual([3, 1, 2]);
  });
});
