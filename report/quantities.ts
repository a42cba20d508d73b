import { closest } from "../shared/data/closest.js";
import { InputError } from "../shared/errors.js";
import type { Estimates } from "../shared/estimate/estimates.js";
import type { QuantityEstimate } from "../shared/estimate/quantity.js";
import type { TourSums } from "../shared/estimate/sums.js";
import { marginal, posteriorDraws } from "../shared/estimate/views.js";
import { sorted } from "../shared/math/statistics.js";
import {
  hyperparametersFirst,
  isPartOf,
  leadingQuantities,
  SHORT_VARIABLE,
  tidyName,
  variableOf,
  variablesOf,
} from "../shared/names.js";
import { type Histogram, histogramOf, looksMultimodal } from "./histogram.js";

/** The most quantities that get figures of their own, unless the user names more. */
const FEATURED = 12;
const MAX_NAMED = 60;
/** A long array has its forest plot, so only this many of its ordinary entries get figures. */
const PLAIN_ENTRIES = 3;

export interface Quantity {
  name: string;
  /** Its place in the run's draws and sums. */
  index: number;
  estimate: QuantityEstimate;
  histogram: Histogram;
  /** The codes of the warnings about it. */
  doubts: string[];
}

/** All the run's quantities, hyperparameters first. */
export function quantitiesOf(names: readonly string[], sums: TourSums, estimates: Estimates): Quantity[] {
  const warnings = estimates.warnings.map(({ code, quantities }) => ({ code, about: new Set(quantities) }));
  const draws = posteriorDraws(sums);
  return hyperparametersFirst(names).map((index) => ({
    name: names[index],
    index,
    estimate: estimates.quantities[names[index]],
    histogram: histogramOf(marginal(sums, index), sorted(draws.map((draw) => draw[index]).filter(Number.isFinite))),
    doubts: warnings.filter(({ about }) => about.has(names[index])).map(({ code }) => code),
  }));
}

/**
 * The quantities to draw. Up to half of the places go to those with several modes or else a warning, and the rest to the
 * leading ones. Entries of long arrays come last, and never crowd out the hyperparameters.
 */
export function featuredQuantities(quantities: readonly Quantity[], tellingModes: readonly string[]): Quantity[] {
  const leading = (among: Quantity[], most: number): Quantity[] =>
    leadingQuantities(
      among.map(({ name }) => name),
      most,
    ).map((position) => among[position]);
  const varying = quantities.filter(({ histogram }) => histogram.bins.length > 1);
  const multimodal = new Set(
    varying.filter(({ name, histogram }) => tellingModes.includes(name) || looksMultimodal(histogram)),
  );
  const kindOf = (quantity: Quantity): number => (multimodal.has(quantity) ? 0 : quantity.doubts.length > 0 ? 1 : 2);
  const notable = [0, 1].flatMap((kind) =>
    leading(
      varying.filter((quantity) => kindOf(quantity) === kind),
      FEATURED / 2,
    ),
  );
  const chosen = new Set(notable.slice(0, FEATURED / 2));
  for (let most = 1; most <= FEATURED && chosen.size < FEATURED; most++) {
    for (const quantity of leading(varying, most)) chosen.add(quantity);
  }
  const variables = variablesOf(quantities.map(({ name }) => name));
  const isLong = ({ name }: Quantity): number =>
    Number((variables.get(variableOf(name))?.length ?? 0) > SHORT_VARIABLE);
  const ordered = varying
    .filter((quantity) => chosen.has(quantity))
    .sort((a, b) => isLong(a) - isLong(b) || kindOf(a) - kindOf(b));
  const earlierEntries = (position: number): number =>
    ordered.slice(0, position).filter(({ name }) => variableOf(name) === variableOf(ordered[position].name)).length;
  return ordered.filter(
    (quantity, position) => !isLong(quantity) || kindOf(quantity) < 2 || earlierEntries(position) < PLAIN_ENTRIES,
  );
}

/** The quantities with these names, in that order. The name of an array stands for all its elements. */
export function namedQuantities(quantities: readonly Quantity[], names: readonly string[]): Quantity[] {
  const named = new Set(
    names.flatMap((name) => {
      const matches = quantities.filter((quantity) => isPartOf(quantity.name, tidyName(name)));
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
