import { type DistributionDefinition, defineDistribution } from "../../../shared/model/index.js";

export const kumaraswamy = (a: number, b: number) =>
  defineDistribution({
    lower: 0,
    upper: 1,
    logDensity: (x) => Math.log(a * b) + (a - 1) * Math.log(x) + (b - 1) * Math.log1p(-(x ** a)),
    sample: (random) => (1 - random.uniform() ** (1 / b)) ** (1 / a),
  });

export const NORMAL: DistributionDefinition = {
  logDensity: (x) => -0.5 * (x * x + Math.log(2 * Math.PI)),
  sample: (random) => random.normal(),
};

/** P(X > k) = 1 / (k + 1), so its mean is infinite. */
export const HEAVY_COUNT: DistributionDefinition = {
  kind: "integer",
  lower: 1,
  logDensity: (k) => -Math.log(k * (k + 1)),
  sample: (random) => Math.floor(1 / random.uniform()),
};
