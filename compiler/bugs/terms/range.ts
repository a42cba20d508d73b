import { fixedSupportOf, isDiscrete, isRandom, lawOf } from "./laws.js";
import { isNode, type Node, type Term } from "./term.js";

const ANYTHING: [number, number] = [-Infinity, Infinity];
/** Indices are short expressions, and a longer one is not followed. */
const MAX_DEPTH = 5;

/** Bounds on the values of a term that serves as an index. They may be wider than need be. */
export function rangeOf(term: Term, depth = 0): [number, number] {
  if (!isNode(term)) return [term, term];
  if (/^(logical_|step)/.test(term.op)) return [0, 1];
  if (isRandom(term)) return isDiscrete(lawOf(term)) ? fixedSupportOf(lawOf(term)) : ANYTHING;
  const { op, args } = term;
  if (depth > MAX_DEPTH || !/^(add|subtract|multiply|pick|choose|fmin|fmax)$/.test(op)) return ANYTHING;
  const parts = op === "pick" ? (args[0] as Node).args : op === "choose" ? args.slice(1) : args;
  const ranges = parts.filter((part) => op !== "pick" || !Number.isNaN(part)).map((part) => rangeOf(part, depth + 1));
  const [a, b] = ranges;
  if (op === "add") return [a[0] + b[0], a[1] + b[1]];
  if (op === "subtract") return [a[0] - b[1], a[1] - b[0]];
  const ends = op === "multiply" ? a.flatMap((x) => b.map((y) => x * y || 0)) : ranges.flat();
  return [ends.reduce((x, y) => Math.min(x, y), Infinity), ends.reduce((x, y) => Math.max(x, y), -Infinity)];
}
