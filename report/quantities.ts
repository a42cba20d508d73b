import { closest } from "../shared/data/closest.js";
import { InputError } from "../shared/errors.js";
import type { Estimates } from "../shared/estimate/estimates.js";
import type { QuantityEstimate } from "../shared/estimate/quantity.js";
import type { TourSums } from "../shared/estimate/sums.js";
import { marginal, posteriorDraws } from "../shared/estimate/views.js";
import { sorted } from "../shared/math/statistics.js";
import { type Histogram, histogramOf, looksMultimodal } from "./histogram.js";

/** The most quantities that get figures of their own, unless the user names more. */
const FEATURED = 12;
const MAX_NAMED = 60;

export interface Quantity {
  name: string;
  /** Its place in the run's draws and sums. */
  index: number;
  estimate: QuantityEstimate;
  histogram: Histogram;
  /** The codes of the warnings about it. */
  doubts: string[];
}

export function quantitiesOf(names: readonly string[], sums: TourSums, estimates: Estimates): Quantity[] {
  const warnings = estimates.warnings.map(({ code, quantities }) => ({ code, about: new Set(quantities) }));
  const draws = posteriorDraws(sums);
  return names.map((name, index) => ({
    name,
    index,
    estimate: estimates.quantities[name],
    histogram: histogramOf(marginal(sums, index), sorted(draws.map((draw) => draw[index]).filter(Number.isFinite))),
    doubts: warnings.filter(({ about }) => about.has(name)).map(({ code }) => code),
  }));
}

/** `theta` for `theta[3]`. */
const variableOf = (name: string): string => name.replace(/\[[\d,[\]]*\]$/, "");

/**
 * The quantities to draw. Those with several modes come first, then those with a warning; and the first elements of
 * every array come before the later ones of any, so that one long array does not crowd out the rest.
 */
export function featuredQuantities(quantities: readonly Quantity[]): Quantity[] {
  const seen = new Map<string, number>();
  const ranked = quantities
    .filter(({ histogram }) => histogram.bins.length > 1)
    .map((quantity) => {
      const group = looksMultimodal(quantity.histogram) ? 0 : quantity.doubts.length > 0 ? 1 : 2;
      const kin = `${group} ${variableOf(quantity.name)}`;
      const earlier = seen.get(kin) ?? 0;
      seen.set(kin, earlier + 1);
      return { quantity, group, earlier };
    });
  return ranked
    .toSorted((a, b) => a.earlier + 2 * a.group - (b.earlier + 2 * b.group))
    .slice(0, FEATURED)
    .sort((a, b) => a.group - b.group || a.quantity.index - b.quantity.index)
    .map(({ quantity }) => quantity);
}

/** The quantities with these names, in that order. The name of an array stands for all its elements. */
export function namedQuantities(quantities: readonly Quantity[], names: readonly string[]): Quantity[] {
  const named = new Set(
    names.flatMap((name) => {
      const matches = quantities.filter((quantity) => quantity.name === name || variableOf(quantity.name) === name);
      if (matches.length > 0) return matches;
      const variables = [...new Set(quantities.map((quantity) => variableOf(quantity.name)))];
      const meant = closest(name, variables);
      const help = meant ? `Did you mean "${meant}"?` : `It has ${variables.slice(0, 20).join(", ")}.`;
      throw new InputError(`--quantities: the run has no quantity "${name}". ${help}`);
    }),
  );
  if (named.size <= MAX_NAMED) return [...named];
  throw new InputError(
    `--quantities names ${named.size} quantities, but a report draws at most ${MAX_NAMED}. Name fewer.`,
  );
}
