import { expect, test } from "vitest";
import { randomStream } from "../../../shared/math/random.js";
import { mean, variance } from "../../../shared/math/statistics.js";
import { normal, poisson } from "../../../shared/model/index.js";
import { Mixture } from "../../../shared/sampler/references/mixture.js";
import { crookedMixture } from "../../support/mixture.js";

test("the mixture's density is that of its draws, constant included", () => {
  const mixture = new Mixture(crookedMixture);
  const random = randomStream(1, "test");
  const x = new Float64Array(3);
  // E[p/q] = 1 for any normalized p, if and only if q is the density of the draws.
  const ratios = Array.from({ length: 60_000 }, () => {
    mixture.draw(random, x);
    const other = normal(0, 1).logDensity(x[0]) + normal(0.5, 0.7).logDensity(x[1]) + poisson(4).logDensity(x[2]);
    return Math.exp(other - mixture.logDensity(x));
  });
  const error = Math.sqrt(variance(ratios) / ratios.length);
  expect(error).toBeLessThan(0.01);
  expect(Math.abs(mean(ratios) - 1)).toBeLessThan(4 * error);
});

test("residuals map back to the point that gave them", () => {
  const [component] = new Mixture(crookedMixture).components;
  const residuals = new Float64Array(2);
  const logDensity = component.logDensity(Float64Array.of(0.3, -2, 4), residuals);
  const x = Float64Array.of(0, 0, 4);
  expect(component.place(residuals, x)).toBeCloseTo(logDensity, 12);
  expect([...x]).toEqual([expect.closeTo(0.3, 12), expect.closeTo(-2, 12), 4]);
});

test("a component with no heavy share is a plain normal", () => {
  const none = { intercept: 0, features: [], coefficients: [] };
  const conditionals = [{ coordinate: 0, mean: none, logScale: none }];
  const shape = { center: Float64Array.of(1), scale: Float64Array.of(2), tables: [], conditionals, heavyShare: 0 };
  const mixture = new Mixture({ weights: Float64Array.of(1), components: [shape] });
  expect(mixture.logDensity(Float64Array.of(3))).toBeCloseTo(-0.5 - Math.log(2 * Math.sqrt(2 * Math.PI)), 12);
});
