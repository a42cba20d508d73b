/**
 * The positions of at most `most` of these names, ascending. Of a longer list it takes the first element of every array,
 * then the second of each, and so on, so that one long array does not hide the rest.
 */
export function spreadOverArrays(names: readonly string[], most: number): number[] {
  const seen = new Map<string, number>();
  const ranked = names.map((name, position) => {
    const array = name.replace(/\[.*$/s, "");
    const rank = seen.get(array) ?? 0;
    seen.set(array, rank + 1);
    return { position, rank };
  });
  const chosen = ranked.sort((a, b) => a.rank - b.rank).slice(0, most);
  return chosen.map(({ position }) => position).sort((a, b) => a - b);
}
