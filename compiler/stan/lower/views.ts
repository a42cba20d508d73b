// Vectors and matrices whose elements can be worked out one by one, with no array made along the way.
import { hasEffects } from "../generate/expressions.js";
import { elementwise } from "../generate/operations.js";
import { rewrite } from "../generate/rewrites.js";
import { invoke } from "../generate/scope.js";
import { VOID } from "../graph/builder.js";
import { type Block, CONSTANT, type Node } from "../graph/graph.js";
import { check } from "../graph/operations.js";
import { type Call, call, type Expression, INT, type Index, isFlat, isScalar, literal } from "../syntax/tree.js";
import type { Context, View } from "./context.js";
import { descend, lineOf, select } from "./indexing.js";
import { applyScalar } from "./scalars.js";
import { agreed, elementType, isDense, viewOf } from "./storage.js";

const IS_SIZE = check(
  "is size",
  (size) => `${size} >= 0`,
  ([size], scope) => invoke(scope, "pool.checkSize", size),
);

export function checkedSize(size: Expression, context: Context): Node {
  const node = context.value(size);
  context.graph.add(IS_SIZE, [node], VOID);
  return node;
}

/** A call that picks a part of its first argument, written as indexing. */
export function asIndexing({ name, args, type, userDefined }: Call, context: Context): Expression | undefined {
  if (userDefined || !/^(segment|head|tail|row|col|sub_row|sub_col|block)$/.test(name)) return undefined;
  const [base, a, b, c, d] = args.map((arg) => context.hold(context.value(arg), arg.type));
  const one = { ...literal(1), type: INT };
  const run = (from: Expression, length: Expression): Index => {
    checkedSize(length, context);
    return { from, to: call("subtract", [call("add", [from, length], INT), one], INT) };
  };
  const indices: Record<string, () => Index[]> = {
    segment: () => [run(a, b)],
    head: () => [run(one, a)],
    tail: () => [run(call("add", [call("subtract", [call("size", [base], INT), a], INT), one], INT), a)],
    row: () => [{ at: a }],
    col: (): Index[] => [{}, { at: a }],
    sub_row: () => [{ at: a }, run(b, c)],
    sub_col: () => [run(a, c), { at: b }],
    block: () => [run(a, c), run(b, d)],
  };
  return { kind: "index", base, indices: indices[name](), type };
}

/** A view of a function of numbers, applied to views and numbers. */
export function mapped(each: Call, operands: (View | Node)[], context: Context): View {
  const sizes = operands.flatMap((operand) => ("at" in operand ? [operand.dims] : []));
  const dims = agreed(sizes[0].length > 1 ? "the matrices" : "two containers", sizes, context);
  const type = elementType(each.type);
  const at = (i: Node): Node =>
    applyScalar(
      each,
      operands.map((operand) => ("at" in operand ? operand.at(i) : operand)),
      type,
      context,
    );
  return { dims, at };
}

function isRelabelling({ name, args, type }: Call): boolean {
  return (
    /^(transpose|to_vector)$/.test(name) &&
    isFlat(args[0].type) &&
    elementType(args[0].type).kind === elementType(type).kind
  );
}

function isRepetition({ name, args }: Call): boolean {
  return /^rep_(vector|matrix|array)$/.test(name) && isScalar(args[0].type);
}

/** Whether `viewOfCall` takes the call, which has been rewritten. */
export function isFusable(each: Call, { scope }: Context): boolean {
  if (each.userDefined || !isDense(each.type)) return false;
  return (
    isRelabelling(each) ||
    isRepetition(each) ||
    (!each.name.endsWith("_jacobian") && elementwise(each, scope) !== undefined)
  );
}

export function viewOfCall(each: Call, context: Context): View {
  const [first, ...rest] = each.args;
  if (isRelabelling(each)) return context.view(first);
  if (isRepetition(each)) {
    const value = context.value(first);
    return { dims: rest.map((size) => checkedSize(size, context)), at: () => value };
  }
  return mapped(
    each,
    each.args.map((arg) => (isScalar(arg.type) ? context.value(arg) : context.view(arg))),
    context,
  );
}

export function lowerView(expression: Expression, context: Context): View {
  const isStored = context.levelOf(expression) === CONSTANT;
  if (expression.kind === "call" && !isStored) {
    const each = rewrite(expression);
    const indexing = asIndexing(each, context);
    if (indexing) return lowerView(indexing, context);
    if (isFusable(each, context) && !isWorthKeeping(each, context)) return viewOfCall(each, context);
  }
  if (expression.kind !== "index" || isStored) return viewOf(context.value(expression), context);
  const selection = descend(context.value(expression.base), expression.indices, context);
  return lineOf(selection, context) ?? viewOf(select(selection, expression.type, context), context);
}

/** The block in which a container can be worked out once for all the turns of the present loop, or else the present block. */
export function homeOf(expression: Expression, context: Context): Block {
  const inputs = context.namesIn(expression).map((name) => context.lookUp(name));
  const isPure = !hasEffects(expression);
  return isPure
    ? context.graph.homeOf({ key: "container", code: () => "", needsGuard: true }, inputs)
    : context.graph.block;
}

/** Whether a container is better worked out before the present loop than element by element inside it. */
function isWorthKeeping(each: Call, context: Context): boolean {
  return !isRelabelling(each) && !isRepetition(each) && homeOf(each, context) !== context.graph.block;
}
