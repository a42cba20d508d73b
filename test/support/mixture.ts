import { fitIntegerTable } from "../../shared/sampler/references/integer-table.js";

const terms = (intercept: number, features: number[] = [], coefficients: number[] = []) => ({
  intercept,
  features,
  coefficients,
});

/** Two overlapping components over (real, real, integer) that use every kind of term, and fit nothing well. */
export const crookedMixture = {
  weights: Float64Array.of(0.7, 0.3),
  components: [
    {
      center: Float64Array.of(-1, 0, 3),
      scale: Float64Array.of(1.5, 1, 2),
      tables: [fitIntegerTable(2, Float64Array.of(1, 2, 2, 3, 3, 3, 4, 4, 5, 2, 3, 3, 4, 1, 2, 3))],
      conditionals: [
        { coordinate: 0, mean: terms(0, [6], [0.3]), logScale: terms(0) },
        { coordinate: 1, mean: terms(0.2, [0, 1], [0.5, -0.2]), logScale: terms(0.1, [0, 2], [0.6, -0.2]) },
      ],
    },
    {
      center: Float64Array.of(1.5, 1, 6),
      scale: Float64Array.of(0.5, 2, 3),
      tables: [fitIntegerTable(2, Float64Array.of(4, 5, 6, 6, 7, 9, 4, 5, 6, 6, 7, 9))],
      conditionals: [
        { coordinate: 0, mean: terms(0), logScale: terms(0.2) },
        { coordinate: 1, mean: terms(0, [0], [-0.4]), logScale: terms(-0.3) },
      ],
    },
  ],
};

const warp = { shift: 0.1, skew: -0.3, tail: 0.2 };
const factors = (isFirstScaled: boolean) => ({
  coordinate: 1,
  mean: terms(0.3, [0, 6], [0.5, 0.1]),
  logScale: terms(0.2, [0], [0.5]),
  second: { mean: terms(-0.4, [0], [-0.3]), logScale: terms(0.4, [0], [-0.2]), isFirstScaled },
});
const withProduct = {
  coordinate: 1,
  mean: terms(0.2, [1], [-0.2]),
  logScale: terms(0.1, [0, 1, 2], [0.3, -0.2, 0.2]),
  product: { gain: terms(0.5, [2], [0.6]), lead: terms(0, [0], [0.7]) },
  warp,
};

/** The same for the conditional family, with a component for each form of law. */
export const crookedConditionals = {
  weights: Float64Array.of(0.4, 0.3, 0.3),
  components: [withProduct, factors(false), { ...factors(true), warp }].map((last, i) => ({
    ...crookedMixture.components[i % 2],
    family: "conditional",
    conditionals: [{ coordinate: 0, mean: terms(0, [6], [0.3]), logScale: terms(0.1), warp }, last],
  })),
};
