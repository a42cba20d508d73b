// Every random node is one number from a family of the shared table. A distribution of vectors is a chain of such nodes.
import type { Family } from "../../../shared/model/families/family.js";
import * as table from "../../../shared/model/families/table.js";
import { apply, choose, log, minus, negate, over, pick, plus, provided, sum } from "./arithmetic.js";
import { freshNode, isCall, isNode, type Node, type Term } from "./term.js";

export interface Law {
  /** A name in the table; "categorical", whose one parameter is a list of weights; or "flat". */
  family: string;
  /** In Stan's order and units. */
  params: Term[];
  /** The limits of a truncation, both included. */
  lower: Term;
  upper: Term;
}

/** An unobserved node. Its arguments are the limits of its law, then the parameters. */
export interface RandomNode extends Node {
  family: string;
  name: string;
}

export function law(family: string, ...params: Term[]): Law {
  return { family, params, lower: -Infinity, upper: Infinity };
}

export function randomNode(name: string, { family, params, lower, upper }: Law): RandomNode {
  return Object.assign(freshNode("random", [lower, upper, ...params]), { family, name });
}

export function isRandom(term: Term): term is RandomNode {
  return isCall(term, "random");
}

export function lawOf({ family, args: own }: RandomNode, args = own): Law {
  const [lower, upper, ...params] = args;
  return { family, params, lower, upper };
}

export function familyOf(name: string): Family | undefined {
  return (table as Record<string, Family>)[name];
}

export function isDiscrete({ family }: Law): boolean {
  return family === "categorical" || familyOf(family)?.discrete === true;
}

export function isTruncated({ lower, upper }: Law): boolean {
  return lower !== -Infinity || upper !== Infinity;
}

/** The law, cut down to an interval. */
export function within(whole: Law, lower: Term, upper: Term): Law {
  const tighter = (name: string, a: Term, b: Term, none: number): Term =>
    a === none ? b : b === none ? a : apply(name, a, b);
  return {
    ...whole,
    lower: tighter("fmax", whole.lower, isDiscrete(whole) ? apply("ceil", lower) : lower, -Infinity),
    upper: tighter("fmin", whole.upper, isDiscrete(whole) ? apply("floor", upper) : upper, Infinity),
  };
}

function ownSupport({ family, params }: Law): [Term, Term] {
  if (family === "categorical") return [1, (params[0] as Node).args.length];
  if (family === "uniform") return [params[0], params[1]];
  if (family === "pareto") return [params[0], Infinity];
  if (family.endsWith("binomial") && family !== "neg_binomial") return [0, params[0]];
  const { min, max } = familyOf(family)?.domains.y ?? { min: -Infinity, max: Infinity };
  return [min, max === Number.MAX_VALUE ? Infinity : max];
}

/** The least and the greatest value. */
export function supportOf(each: Law): [Term, Term] {
  const { lower, upper } = within(each, ...ownSupport(each));
  return [lower, upper];
}

/** The same for a discrete law, as numbers that hold whatever its parents are. */
export function fixedSupportOf(each: Law): [number, number] {
  const ends = [[each.lower, each.upper], ownSupport(each)];
  const known = (side: number): number[] => ends.map((pair) => pair[side]).filter((end) => typeof end === "number");
  return [Math.max(...known(0)), Math.min(...known(1))];
}

/** Whether those of the parameters that are known lie in their ranges. */
export function hasValidParameters({ family, params }: Law): boolean {
  if (family === "categorical") {
    const weights = (params[0] as Node).args;
    return (
      weights.every((each) => isNode(each) || (each >= 0 && each < Infinity)) && weights.some((each) => each !== 0)
    );
  }
  const [first, second] = params;
  if (family === "uniform" && !isNode(first) && !isNode(second) && first >= second) return false;
  if (family.endsWith("binomial") && family !== "neg_binomial" && !isNode(first) && !Number.isInteger(first))
    return false;
  const ranges = Object.values(familyOf(family)?.domains ?? {}).slice(1);
  return params.every((each, i) => isNode(each) || (each >= ranges[i].min && each <= ranges[i].max));
}

/** log P(Y ≤ y), or log P(Y > y) for the upper tail, with no regard to truncation. */
export function logTail({ family, params }: Law, upper: boolean, y: Term): Term {
  return apply(`${family}_${upper ? "lccdf" : "lcdf"}`, y, ...params);
}

/** The log probability that the family gives to the interval of the truncation, from whichever tail keeps the digits. */
export function logMass(each: Law): Term {
  const { lower, upper } = each;
  if (lower === -Infinity) return upper === Infinity ? 0 : logTail(each, false, upper);
  const below = isDiscrete(each) ? minus(lower, 1) : lower;
  if (upper === Infinity) return logTail(each, true, below);
  const logBelow = logTail(each, false, below);
  return choose(
    apply("logical_lt", logBelow, -Math.LN2),
    apply("log_diff_exp", logTail(each, false, upper), logBelow),
    apply("log_diff_exp", logTail(each, true, below), logTail(each, true, upper)),
  );
}

/** The families that have a form for a parameter on the scale of its link, which is quicker and does not round to 0 or 1. */
const LINKED: Record<string, [inverse: string, family: string]> = {
  bernoulli: ["inv_logit", "bernoulli_logit"],
  binomial: ["inv_logit", "binomial_logit"],
  poisson: ["exp", "poisson_log"],
};

/** The log density with no regard to truncation. */
export function logDensity(each: Law, y: Term): Term {
  const { family, params } = each;
  if (family === "flat") return 0;
  if (family === "categorical") return log(over(pick(params[0] as Node, y), sum((params[0] as Node).args)));
  const last = params[params.length - 1];
  if (family === "bernoulli" && isCall(last, "Phi") && !isNode(y)) {
    return log(apply("Phi", apply("multiply", 2 * y - 1, last.args[0])));
  }
  const [inverse, linked] = LINKED[family] ?? [];
  if (linked && isCall(last, inverse)) return apply(`${linked}_lpmf`, y, ...params.with(-1, last.args[0]));
  return apply(`${family}_${isDiscrete(each) ? "lpmf" : "lpdf"}`, y, ...params);
}

/** 0 if y lies within the limits of the truncation, and −∞ if not. */
function logIndicator({ lower, upper }: Law, y: Term): Term {
  return plus(
    lower === -Infinity ? 0 : provided(apply("logical_gte", y, lower)),
    upper === Infinity ? 0 : provided(apply("logical_lte", y, upper)),
  );
}

/** The terms whose sum is the log density of the truncated law. */
export function densityTerms(each: Law, y: Term): Term[] {
  return [logDensity(each, y), ...(isTruncated(each) ? [logIndicator(each, y), negate(logMass(each))] : [])];
}
