// Conditional distributions multiply to a distribution only if none depends, through others, on its own variate.
import { type PriorTerms, tapeAt } from "./prior-terms.js";
import type { Unit } from "./units.js";

/** The least length of a block, and so the longest lag that is sure to pass in a long series. */
const LEAST_BLOCK = 64;

/** The groups of parameters that, as whole variables, may depend on themselves and on one another. */
function selfDependentGroups(units: Unit[]): string[][] {
  const ancestors = new Map<string, Set<string>>();
  for (const { parameter, declaration, priors, joint } of units) {
    const own = ancestors.get(parameter.name) ?? new Set(declaration.parents);
    for (const source of [...joint, ...priors.flat().map(({ source }) => source)]) {
      for (const name of source.parents) own.add(name);
    }
    ancestors.set(parameter.name, own);
  }
  for (const own of ancestors.values()) {
    for (const name of own) for (const earlier of ancestors.get(name) ?? []) own.add(earlier);
  }
  const names = [...ancestors.keys()];
  const leadsTo = (a: string, b: string): boolean => ancestors.get(b)?.has(a) ?? false;
  return names.flatMap((name) => {
    const group = names.filter((other) => leadsTo(name, other) && leadsTo(other, name));
    return group[0] === name ? [group] : [];
  });
}

/**
 * Whether each unit depends only on those before it, as in a time series. Moving one at a time would take n runs. With
 * blocks of about √n it takes 3√n: first for each whole block, then for each place in every other block at once.
 */
function looksOnlyBack(
  series: Unit[],
  base: Float64Array,
  changedAt: (x: Float64Array) => (at: number) => boolean,
): boolean {
  const inputs = series.map(({ bounds, priors }) =>
    [...bounds, ...priors.flat().flatMap(({ operands }) => operands)].flatMap(({ kind, at }) =>
      kind === "fixed" ? [] : at,
    ),
  );
  const isUntouched = (isMoved: (i: number) => boolean, isWatched: (i: number) => boolean): boolean => {
    const x = base.slice();
    for (const [i, { parameter, offset }] of series.entries()) {
      // To the other side of 0, where a kink would be, and by unequal steps, which do not cancel.
      if (isMoved(i)) x[parameter.at + offset] = -Math.sign(x[parameter.at + offset]) * (1.5 + Math.cos(i));
    }
    const isChanged = changedAt(x);
    return inputs.every((own, i) => !isWatched(i) || !own.some(isChanged));
  };
  const block = Math.max(LEAST_BLOCK, Math.ceil(Math.sqrt(series.length)));
  for (let start = block; start < series.length; start += block) {
    if (
      !isUntouched(
        (i) => i >= start,
        (i) => i < start,
      )
    )
      return false;
  }
  for (let start = 0; start < Math.min(2 * block, series.length); start++) {
    const place = start % block;
    const isChosen = (i: number): boolean => Math.floor(i / block) % 2 === Math.floor(start / block);
    if (
      !isUntouched(
        (i) => isChosen(i) && i % block >= place,
        (i) => isChosen(i) && i % block <= place,
      )
    )
      return false;
  }
  return true;
}

/** A unit of a parameter that cannot be shown to lie on no circle, if there is one. `tape` is that of the point `base`. */
export function findCircle(terms: PriorTerms, units: Unit[], base: Float64Array, tape: number[]): Unit | undefined {
  const changedAt = (x: Float64Array): ((at: number) => boolean) => {
    const moved = tapeAt(terms, x);
    return (at) => moved[at] !== tape[at];
  };
  return selfDependentGroups(units)
    .map((names) => units.filter(({ parameter }) => names.includes(parameter.name)).sort((a, b) => a.offset - b.offset))
    .find(
      (series) => series.some(({ parameter }) => parameter.structure) || !looksOnlyBack(series, base, changedAt),
    )?.[0];
}
