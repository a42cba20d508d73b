// Makes terms. What can be worked out from the data is worked out here, by the same code that would run later.
import { Rejection } from "../../../shared/model/families/rejection.js";
import { emit } from "../../stan/generate/expressions.js";
import { call, REAL } from "../../stan/syntax/tree.js";
import { load, newScope } from "./load.js";
import { isCall, isNode, type Node, refuse, sharedNode, type Term } from "./term.js";

/** A sum or the like of up to this many terms is written out. A longer one is a loop over a list. */
const WRITTEN_OUT = 6;

/** The functions of a list: the function of two that each repeats, and the term that changes nothing. */
const REDUCTIONS: Record<string, [pairwise: string, neutral: number]> = {
  sum: ["add", 0],
  prod: ["multiply", 1],
  log_sum_exp: ["log_sum_exp", -Infinity],
  min: ["fmin", Infinity],
  max: ["fmax", -Infinity],
};

const compiled = new Map<string, (...args: number[]) => number>();

function compute(name: string, args: number[]): number {
  let formula = compiled.get(name);
  if (!formula) {
    const scope = newScope();
    const variables = args.map((_, i) => ({ kind: "variable", name: `a${i}`, type: REAL }) as const);
    const code = emit(call(name, variables, REAL), scope);
    formula = load<(...args: number[]) => number>(scope, [`return (${args.map((_, i) => `$a${i}`)}) => ${code};`]);
    compiled.set(name, formula);
  }
  try {
    return formula(...args);
  } catch (error) {
    if (error instanceof Rejection) return /_lp.f$/.test(name) ? -Infinity : Number.NaN;
    throw error;
  }
}

/** One of Stan's functions of numbers. */
export function apply(name: string, ...args: Term[]): Term {
  if (!args.some(isNode)) return compute(name, args as number[]);
  const [first, second] = args;
  // These keep the digits that a chance near 1, or a value near 0, has lost.
  if (name === "subtract" && first === 1 && isCall(second, "inv_logit"))
    return apply("inv_logit", negate(second.args[0]));
  if (name === "log" && isCall(first, "exp")) return first.args[0];
  if (name === "log" && isCall(first, "inv_logit")) return apply("log_inv_logit", first.args[0]);
  if (name === "logit" && isCall(first, "inv_logit")) return first.args[0];
  return sharedNode(name, args);
}

export const negate = (a: Term): Term => apply("minus", a);
export const log = (a: Term): Term => apply("log", a);
export const exp = (a: Term): Term => apply("exp", a);
export const sqrt = (a: Term): Term => apply("sqrt", a);

// For formulas of our own, these drop what changes nothing. The program's own arithmetic does not use them: rows whose
// covariates happen to be 0 or 1 would each get a form of their own.
export const plus = (a: Term, b: Term): Term => (a === 0 ? b : b === 0 ? a : apply("add", a, b));
export const minus = (a: Term, b: Term): Term => (b === 0 ? a : apply("subtract", a, b));
export const over = (a: Term, b: Term): Term => (b === 1 || (a === 0 && b !== 0) ? a : apply("divide", a, b));
export function times(a: Term, b: Term): Term {
  if (a === 0 || b === 0) return 0;
  if (!isNode(a) && !isNode(b)) return a * b;
  return a === 1 ? b : b === 1 ? a : apply("multiply", a, b);
}

export function choose(condition: Term, yes: Term, no: Term): Term {
  return isNode(condition) ? sharedNode("choose", [condition, yes, no]) : condition !== 0 ? yes : no;
}

/** The logarithm of a condition: 0 if it holds, and −∞ if not. */
export function provided(condition: Term): Term {
  return choose(condition, 0, -Infinity);
}

export function list(items: Term[]): Node {
  return sharedNode("list", items);
}

export function reduce(name: string, items: Term[]): Term {
  const [pairwise, neutral] = REDUCTIONS[name];
  let constant = neutral;
  for (const item of items)
    if (!isNode(item)) constant = constant === neutral ? item : compute(pairwise, [constant, item]);
  if (name === "sum" && constant === -Infinity) return constant;
  const terms: Term[] = items.filter(isNode);
  if (constant !== neutral || terms.length === 0) terms.push(constant);
  if (terms.length > WRITTEN_OUT) return sharedNode(`all:${name}`, [list(terms)]);
  return terms.reduce((total, term) => apply(pairwise, total, term));
}

export const sum = (items: Term[]): Term => reduce("sum", items);

/** The item of a list at a position from 1. */
export function pick(options: Node, position: Term): Term {
  if (isNode(position)) return sharedNode("pick", [options, position]);
  return options.args[position - 1] ?? refuse(`an index is ${position}, but must be from 1 to ${options.args.length}`);
}

/** The item of a list that has a rank from 1. */
export function ranked(items: Node, rank: Term): Term {
  if (items.args.some(isNode)) return sharedNode("ranked", [items, rank]);
  return pick(list((items.args as number[]).toSorted((a, b) => a - b)), rank);
}

/** Whether `apply` leaves an operation as it is, given a node among its arguments. Only the commonest are listed. */
export function isNeverSimplified(op: string): boolean {
  return op === "add" || op === "multiply" || op === "list" || op.endsWith("_lpdf") || op.endsWith("_lpmf");
}

/** The same operation as a node's, on other arguments. */
export function redo({ op }: Node, args: Term[]): Term {
  if (op.startsWith("all:")) return reduce(op.slice("all:".length), (args[0] as Node).args);
  if (op === "pick") return pick(args[0] as Node, args[1]);
  if (op === "ranked") return ranked(args[0] as Node, args[1]);
  if (op === "choose") return choose(args[0], args[1], args[2]);
  return op === "list" || op.includes(":") ? sharedNode(op, args) : apply(op, ...args);
}
