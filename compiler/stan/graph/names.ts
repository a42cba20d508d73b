// Printed code names a node `$12`, its adjoint `d$12`, and anything else that belongs to it `$12_0`. A variable of the
// source program cannot begin with a digit, so these names can be found again in the text.
import type { Node } from "./graph.js";

/** The terms of the log density so far. */
export const TOTAL = "$0";
/** A running product of divisors, whose logarithm is yet to be taken from the total. */
export const DIVISORS = "$0_0";

const NAME = String.raw`d?\$\d+(?:_\d+)?\b`;
const TEXT = /"(?:[^"\\]|\\.)*"/g;

export function adjointOf({ name }: Node): string {
  return `d${name}`;
}

/** The names in some code that have `before` in front of them and `after` behind. Both are regular expressions. */
export function namesIn(lines: string[], before = "", after = ""): Set<string> {
  const code = lines.join("\n").replace(TEXT, "");
  return new Set(Array.from(code.matchAll(new RegExp(`${before}(${NAME})${after}`, "g")), ([, name]) => name));
}
