// Interval arithmetic, enough to show that a transformed parameter keeps its declared constraint. One that may break it
// takes an unknown share from the prior.
import {
  type Call,
  type Declaration,
  declarations,
  type Expression,
  isScalar,
  type Program,
} from "../../syntax/tree.js";
import type { Dependence } from "./dependence.js";

type Range = [least: number, most: number];

const ANY: Range = [-Infinity, Infinity];
const POSITIVE: Range = [0, Infinity];
const SHARE: Range = [0, 1];

/** Functions with one range, whatever their arguments. */
const RANGES: [RegExp, Range][] = [
  [/^(exp2?|square|sqrt|abs|inv_sqrt|inv_square|log1p_exp|dot_self|sd|variance|hypot)$/, POSITIVE],
  [/^(inv_logit|inv_cloglog|Phi|Phi_approx|softmax|\w+_cdf)$/, SHARE],
  [/^tanh$/, [-1, 1]],
];
/** Functions whose results lie among the numbers of their first argument. */
const WITHIN_FIRST = /^(transpose|plus|mean|to_\w+|rep_\w+|col|row|head|tail|segment)$/;
/** Functions that give nothing negative unless they are given something negative. */
const SIGN_KEEPING =
  /^(multiply|divide|elt_divide|inv|pow|sum|prod|cumulative_sum|dot_product|log1p|expm1|f?min|f?max)$/;
const STRUCTURE_RANGES: Record<string, Range> = { simplex: SHARE, positive_ordered: POSITIVE };

const union = (ranges: Range[]): Range => [
  Math.min(...ranges.map(([least]) => least)),
  Math.max(...ranges.map(([, most]) => most)),
];

function rangeOfCall({ name, args, userDefined }: Call, ranges: Range[]): Range {
  if (userDefined) return ANY;
  const own = RANGES.find(([pattern]) => pattern.test(name));
  if (own) return own[1];
  const [a, b] = ranges;
  if (WITHIN_FIRST.test(name)) return a;
  if (name === "minus") return [-a[1], -a[0]];
  if (name === "add") return [a[0] + b[0], a[1] + b[1]];
  if (name === "subtract") return [a[0] - b[1], a[1] - b[0]];
  if (name === "elt_multiply" || (name === "multiply" && args.some(({ type }) => isScalar(type)))) {
    // An infinite end is never reached, so 0 times it is 0.
    return union(a.flatMap((x) => b.map((y): Range => [x * y || 0, x * y || 0])));
  }
  if (name === "pow" && b[0] === b[1] && b[0] % 2 === 0) return POSITIVE;
  const signs = name === "pow" ? [a] : ranges;
  return SIGN_KEEPING.test(name) && signs.every(([least]) => least >= 0) ? POSITIVE : ANY;
}

/** The constrained type that a value is sure to have, if any. */
function structureOf(value: Expression, given: Declaration[]): string | undefined {
  if (value.kind === "variable") return given.find(({ name }) => name === value.name)?.constraint.structure;
  if (value.kind === "index")
    return value.base.type.kind === "array" && !isScalar(value.type) ? structureOf(value.base, given) : undefined;
  if (value.kind !== "call" || value.userDefined) return undefined;
  const { name, args } = value;
  if (name === "softmax") return "simplex";
  if (name === "quad_form_diag" && /^co(rr|v)_matrix$/.test(structureOf(args[0], given) ?? "")) return "cov_matrix";
  if (!/^(multiply_lower_tri_self_transpose|tcrossprod)$/.test(name)) return undefined;
  return structureOf(args[0], given) === "cholesky_factor_corr" ? "corr_matrix" : "cov_matrix";
}

/** The first transformed parameter that cannot be shown to keep its constraint. */
export function doubtfulConstraint(program: Program, dependence: Dependence): Declaration | undefined {
  const given = declarations([...program.data, ...program.transformedData, ...program.parameters]);
  const known = new Map<string, Range>();
  const rangeOf = (expression: Expression): Range => {
    if (expression.kind === "number") return [expression.value, expression.value];
    if (expression.kind === "variable") return rangeOfVariable(expression.name);
    if (expression.kind === "call") return rangeOfCall(expression, expression.args.map(rangeOf));
    if (expression.kind === "conditional") return union([expression.yes, expression.no].map(rangeOf));
    return expression.kind === "list" ? union(expression.items.map(rangeOf)) : rangeOf(expression.base);
  };
  const rangeOfVariable = (name: string): Range => {
    if (known.has(name)) return known.get(name) as Range;
    // This stands while the variable's own value is worked out, in case that reads it.
    known.set(name, ANY);
    const { lower, upper, structure = "" } = given.find((each) => each.name === name)?.constraint ?? {};
    const declared: Range = [lower ? rangeOf(lower)[0] : -Infinity, upper ? rangeOf(upper)[1] : Infinity];
    const assigned = dependence.assignmentsTo(name).map(({ value }) => rangeOf(value));
    const range = assigned.length > 0 ? union(assigned) : (STRUCTURE_RANGES[structure] ?? declared);
    known.set(name, range);
    return range;
  };
  return declarations(program.transformedParameters).find(
    ({ name, constraint: { lower, upper, structure, parts } }) => {
      if (structure) return dependence.assignmentsTo(name).some(({ value }) => structureOf(value, given) !== structure);
      if (parts) return parts.some((part) => Object.values(part).some(Boolean));
      const [least, most] = rangeOfVariable(name);
      return (lower && !(least >= rangeOf(lower)[1])) || (upper && !(most <= rangeOf(upper)[0]));
    },
  );
}
