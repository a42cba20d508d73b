// The names of quantities: `mu`, `theta[3]`, `Sigma[1,2]`, and for parts of objects and tuples `fit.slope` or `pair:1`.

/** `theta` for `theta[3]`. */
export function variableOf(name: string): string {
  return name.replace(/\[.*$/s, "");
}

/** Each variable, in the order of declaration, with the positions of its entries. */
export function variablesOf(names: readonly string[]): Map<string, number[]> {
  const variables = new Map<string, number[]>();
  names.forEach((name, position) => {
    const variable = variableOf(name);
    if (!variables.get(variable)?.push(position)) variables.set(variable, [position]);
  });
  return variables;
}

/** Whether `name` is `whole` itself, or an entry or part of it. */
export function isPartOf(name: string, whole: string): boolean {
  return name.startsWith(whole) && (name.length === whole.length || "[.:".includes(name[whole.length]));
}

/** The names in `mu, Sigma[1, 2]`. A comma within brackets separates nothing, and spaces there do not count. */
export function splitNames(list: string): string[] {
  return list.split(/,(?![^[]*\])/).map(tidyName);
}

export function tidyName(name: string): string {
  return name.trim().replace(/\s*\[[\d\s,]*\]/g, (indices) => indices.replace(/\s/g, ""));
}

/** A variable with up to this many entries is taken for a hyperparameter, a longer one for the effects that it governs. */
export const SHORT_VARIABLE = 12;

/** The positions of each variable's entries: scalars and short arrays as declared, then long arrays, the shortest first. */
function variablesByRank(names: readonly string[]): number[][] {
  const rank = ({ length }: number[]): number => Math.max(length, SHORT_VARIABLE);
  return [...variablesOf(names).values()].sort((a, b) => rank(a) - rank(b));
}

/** The positions of all these names in the order in which they are shown. */
export function hyperparametersFirst(names: readonly string[]): number[] {
  return variablesByRank(names).flat();
}

/**
 * The positions of at most `most` of these names, in the order of `hyperparametersFirst`. Scalars are chosen first, then
 * the first entry of every array, then the rest of the short arrays and last that of the long ones. Arrays take turns,
 * so that one does not hide the others.
 */
export function leadingQuantities(names: readonly string[], most: number): number[] {
  const ranked = variablesByRank(names).flatMap((entries) => {
    const { length } = entries;
    const laterEntries = length <= SHORT_VARIABLE ? 2 : 3;
    return entries.map((position, turn) => ({
      position,
      turn,
      tier: length === 1 ? 0 : turn === 0 ? 1 : laterEntries,
    }));
  });
  const chosen = new Set(ranked.toSorted((a, b) => a.tier - b.tier || a.turn - b.turn).slice(0, most));
  return ranked.filter((entry) => chosen.has(entry)).map(({ position }) => position);
}
