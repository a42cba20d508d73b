import type { Terms } from "../../../sampler/references/terms.js";

export const constant = (intercept: number): Terms => ({ intercept, features: [], coefficients: [] });

/** Leaves out the features whose coefficient is 0. */
export function termsOf(intercept: number, features: number[], coefficients: ArrayLike<number>): Terms {
  const kept = [...features.keys()].filter((i) => coefficients[i] !== 0);
  return { intercept, features: kept.map((i) => features[i]), coefficients: kept.map((i) => coefficients[i]) };
}

/** a + factor × b. */
export function plus(a: Terms, factor: number, b: Terms): Terms {
  const sums = new Map(a.features.map((feature, i) => [feature, a.coefficients[i]]));
  for (const [i, feature] of b.features.entries())
    sums.set(feature, (sums.get(feature) ?? 0) + factor * b.coefficients[i]);
  return termsOf(a.intercept + factor * b.intercept, [...sums.keys()], [...sums.values()]);
}

export const scaled = (terms: Terms, factor: number): Terms => plus(constant(0), factor, terms);

export const shifted = (terms: Terms, shift: number): Terms => ({ ...terms, intercept: terms.intercept + shift });

export function coefficientOf({ features, coefficients }: Terms, feature: number): number {
  return coefficients[features.indexOf(feature)] ?? 0;
}
