import { distance } from "fastest-levenshtein";

/** The known name that `name` is most likely a misspelling of, if any is near enough. */
export function closest(name: string, known: readonly string[]): string | undefined {
  const gap = (other: string): number => distance(name.slice(0, 100).toLowerCase(), other.toLowerCase());
  const near = known.filter((other) => gap(other) <= Math.min(3, Math.max(1, other.length / 3)));
  return near.sort((a, b) => gap(a) - gap(b))[0];
}
