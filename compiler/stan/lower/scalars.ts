// Functions of numbers, with their derivatives.
import { findSlopes } from "../generate/library.js";
import { elementwise, workOf } from "../generate/operations.js";
import { invoke, type Scope } from "../generate/scope.js";
import { type Node, type Operation, type Reversal, VARYING } from "../graph/graph.js";
import { addTo, chainRule } from "../graph/operations.js";
import { type Call, call, INT, REAL, type Type } from "../syntax/tree.js";
import type { Context } from "./context.js";
import { transform } from "./transforms.js";

/** What the seed `d` adds to each argument's adjoint. */
const LINEAR: Record<string, (d: string, ...args: string[]) => string[]> = {
  add: (d) => [d, d],
  subtract: (d) => [d, `-${d}`],
  multiply: (d, a, b) => [`${d} * ${b}`, `${d} * ${a}`],
  minus: (d) => [`-${d}`],
  plus: (d) => [d],
  square: (d, a) => [`2 * ${d} * ${a}`],
  fma: (d, a, b) => [`${d} * ${b}`, `${d} * ${a}`, d],
};

/** Those that cannot reject the point, so that they may be worked out where the program would not have reached them. */
const TOTAL_FUNCTIONS =
  /^(add|subtract|multiply|divide|minus|plus|fma|logical_.*|f?(abs|min|max)|square|sqrt|cbrt|pow|exp.*|log(1[pm]|2|10|it)?|log1[pm]_exp|log(1m)?_inv_logit|log_(sum|diff)_exp|inv(_sqrt|_square|_logit|_cloglog)?|a?(sin|cos|tan)h?|lgamma|lbeta|Phi.*|erfc?|pi|e|sqrt2|.*_infinity)$/;

/** The work of looking a value up in a memo. */
const MEMO_WORK = 3;

/** A function of one number, by way of a table of its recent values. */
export function remembered(compute: string, argument: string, { module }: Scope): string {
  return `${module.memo(compute)}.at(${argument})`;
}

/** Chooses the form with a memo where a loop would ask for the same few values again and again. */
export function addRemembering(
  make: (remembers: boolean) => Operation,
  inputs: Node[],
  type: Type,
  { graph }: Context,
): Node {
  const plain = make(false);
  const remembers =
    inputs.length === 1 && !plain.isCheap && inputs[0].level === VARYING && graph.isRepeated(plain, inputs);
  return graph.add(remembers ? { ...make(true), work: MEMO_WORK } : plain, inputs, type);
}

function reverseOf(name: string, apply: (args: string[], scope: Scope) => string): Operation["reverse"] {
  if (Object.hasOwn(LINEAR, name)) {
    return ({ seed, values, adjoints }) => LINEAR[name](seed, ...values).flatMap((term, i) => addTo(adjoints[i], term));
  }
  const slopes = findSlopes(name);
  return chainRule((index, { values, result, scope }: Reversal) => {
    if (name === "divide") return index === 0 ? `(1 / ${values[1]})` : `(-${result} / ${values[1]})`;
    if (name === "exp") return result;
    if (slopes && index >= slopes.value.length) return undefined;
    const names = values.map((_, i) => `a${i}`);
    if (!slopes) {
      const compute = scope.module.constant("compute", `(${names.join(", ")}) => ${apply(names, scope)}`);
      return invoke(scope, "differences.slopeByDifferences", compute, index, ...values);
    }
    const slope = scope.module.constant("slope", `${scope.module.use(slopes.name)}[${index}]`);
    // A slope takes the arguments and then the result, or as many of those as it needs.
    return `${slope}(${[...values, result].slice(0, slopes.value[index].length).join(", ")})`;
  });
}

/** Applies the function of numbers that an elementwise call names. */
export function applyScalar(written: Call, inputs: Node[], type: Type, context: Context): Node {
  if (written.name.endsWith("_jacobian")) return transform(written.name, inputs, context);
  if (written.name === "pow" && inputs[1].name === "2") return scalar("square", [inputs[0]], context);
  const name = written.name.replace(/^elt_/, "");
  const each = call(
    name,
    inputs.map((input, i) => context.hold(input, written.args[i]?.type.kind === "int" ? INT : REAL)),
    type,
  );
  const apply = (args: string[], scope: Scope): string =>
    (elementwise(each, { ...scope, counted: false }) as (...args: string[]) => string)(...args);
  const work = workOf(each);
  const canReject = !TOTAL_FUNCTIONS.test(name) || (name === "divide" && type.kind === "int");
  const make = (remembers: boolean): Operation => ({
    key: `${name} ${type.kind}`,
    code: (args, scope) =>
      remembers ? remembered(`(a0) => ${apply(["a0"], scope)}`, args[0], scope) : apply(args, scope),
    reverse: reverseOf(name, apply),
    work: work > 1 ? work : 0.5,
    ...(canReject && { mayFail: true }),
    ...((work <= 1 || inputs.length === 0) && { isCheap: true }),
  });
  return addRemembering(make, inputs, type, context);
}

export function scalar(name: string, inputs: Node[], context: Context, type = REAL): Node {
  return applyScalar(call(name, [], type), inputs, type, context);
}
