import { elementwise } from "../generate/operations.js";
import { rewrite } from "../generate/rewrites.js";
import { invoke } from "../generate/scope.js";
import { CONSTANT, type Node, type Operation, STATIC } from "../graph/graph.js";
import * as op from "../graph/operations.js";
import { isSingle } from "../syntax/read-expression.js";
import {
  type Call,
  call,
  contains,
  type Expression,
  INT,
  isFlat,
  isScalar,
  literal,
  REAL,
  type Type,
  VECTOR,
} from "../syntax/tree.js";
import type { Context } from "./context.js";
import { lowerUnivariate } from "./densities.js";
import { lowerReduceSum, lowerUserCall } from "./functions.js";
import { descend, select } from "./indexing.js";
import { lowerLibrary, lowerWide, opaque } from "./library.js";
import { lowerRowProduct } from "./products.js";
import { lowerRegression } from "./regression.js";
import { applyScalar, scalar } from "./scalars.js";
import { agreed, collect, countOf, dimsOf, isDense, itemOf, loopOver, outcome, settled, viewOf } from "./storage.js";
import { sumInLoops } from "./sums.js";
import { asIndexing, homeOf, isFusable, mapped, viewOfCall } from "./views.js";

const FLAT_COPY: Operation = {
  key: "flat copy",
  code: ([value], scope) => invoke(scope, "values.flatten", invoke(scope, "values.copy", value)),
  reverse: ({ seed, adjoints: [value], scope }) => [`${invoke(scope, "adjoints.addFlat", value as string, seed)};`],
  needsGuard: true,
};

/** The first input's numbers, in containers like those of the second. */
const SHAPED_LIKE: Operation = {
  code: (inputs, scope) => invoke(scope, "values.shapedLike", ...inputs),
  reverse: ({ seed, adjoints: [numbers], scope }) => op.addInto(numbers, invoke(scope, "values.flatten", seed), scope),
};

/** The numbers of any container, the last index moving fastest. */
export function flatCopy(value: Node, { graph }: Context): Node {
  return graph.add(FLAT_COPY, [value], VECTOR);
}

function lowerConditional(condition: Expression, yes: Expression, no: Expression, type: Type, context: Context): Node {
  const test = context.value(condition);
  const { variable, give, take } = outcome(type, context);
  context.graph.branch(test, [variable], ...[yes, no].map((each) => () => give(context.value(each))));
  return take();
}

function lowerList(items: Expression[], type: Type, context: Context): Node {
  const inputs = items.map((item) => settled(context.value(item), context));
  const operation: Operation = {
    key: `list ${JSON.stringify(type)}`,
    code: (names, scope) => {
      if (isFlat(type)) return invoke(scope, "values.numbers", ...names);
      return type.kind === "matrix" ? invoke(scope, "values.stackRows", `[${names}]`) : `[${names}]`;
    },
    reverse: ({ seed, adjoints, scope }) =>
      adjoints.flatMap((adjoint, i) => {
        const part = type.kind === "matrix" ? invoke(scope, "indexing.matrixRow", seed, i + 1) : `${seed}[${i}]`;
        return isScalar(items[i].type) ? op.addTo(adjoint, part) : op.addInto(adjoint, part, scope);
      }),
    mayFail: true,
    work: op.ALLOCATION_WORK + items.length,
  };
  return context.graph.add(operation, inputs, type);
}

/** A size that follows from the declarations, so that a loop up to it is known to depend on the data alone. */
function lowerSize({ name, args: [arg] }: Call, context: Context): Node | undefined {
  if (!/^(rows|cols|size|num_elements)$/.test(name)) return undefined;
  const { kind } = arg.type;
  if (!isDense(arg.type) && !(name === "size" && kind === "array")) return undefined;
  const dims = dimsOf(context.value(arg), context);
  if (name !== "rows" && name !== "cols") return countOf(dims, context);
  const one = context.graph.number(1);
  return (kind === "matrix" ? dims : kind === "vector" ? [dims[0], one] : [one, dims[0]])[Number(name === "cols")];
}

/** A sum over elements is a loop, into which the expressions of its arguments are fused. */
function lowerSum({ name, args, type }: Call, context: Context): Node | undefined {
  const isProduct = name === "dot_product" || name === "dot_self" || (name === "multiply" && isScalar(type));
  if (!(isProduct || name === "sum") || !args.every((arg) => isDense(arg.type))) return undefined;
  const ofRow = args.length === 2 && type.kind === "real" && lowerRowProduct(args, context);
  if (ofRow) return ofRow;
  const views = args.map((arg) => context.view(arg));
  const dims = agreed(
    "the two vectors",
    views.map((view) => view.dims),
    context,
  );
  const term = (i: Node): Node => {
    const factors = views.map((view) => view.at(i));
    return isProduct ? scalar(factors.length > 1 ? "multiply" : "square", factors, context) : factors[0];
  };
  return sumInLoops(context, (sum) => loopOver(dims, sum.writes, context, (i) => sum.add(term(i))), type);
}

function lowerElementwise(each: Call, context: Context): Node {
  const { name, args, type } = each;
  if (name === "logical_and" || name === "logical_or") {
    const [second, decided] = [
      call("logical_neq", [args[1], literal(0)], INT),
      { ...literal(Number(name === "logical_or")), type },
    ];
    return name === "logical_and"
      ? lowerConditional(args[0], second, decided, type, context)
      : lowerConditional(args[0], decided, second, type, context);
  }
  const values = args.map((arg) => context.value(arg));
  if (isScalar(type)) return applyScalar(each, values, type, context);
  const operands = values.map((value) => (isScalar(value.type) ? value : viewOf(flatCopy(value, context), context)));
  const numbers = collect(mapped({ ...each, type: VECTOR }, operands, context), VECTOR, context);
  return context.graph.add(SHAPED_LIKE, [numbers, values.find((value) => !isScalar(value.type)) as Node], type);
}

function lowerCall(written: Call, context: Context): Node {
  const each = rewrite(written);
  if (each.userDefined) return lowerUserCall(each, context);
  if (each.name === "reduce_sum") return lowerReduceSum(each, context);
  const indexing = asIndexing(each, context);
  if (indexing) return context.value(indexing);
  if (isFusable(each, context)) {
    const build = (): Node => lowerWide(each, context) ?? collect(viewOfCall(each, context), each.type, context);
    return context.graph.within(homeOf(each, context), build);
  }
  if (elementwise(each, context.scope)) return lowerElementwise(each, context);
  return (
    lowerSize(each, context) ??
    lowerSum(each, context) ??
    lowerRegression(each, context) ??
    lowerUnivariate(each, context) ??
    lowerLibrary(each, context)
  );
}

const ARITHMETIC = /^(add|subtract|multiply|divide|minus|plus|logical_(?!and|or).*|rows|cols|size|num_elements)$/;

/** Whether a part of an expression is more than arithmetic on numbers, or reading them. */
function isElaborate(part: Expression): boolean {
  if (part.kind === "index")
    return !part.indices.every(isSingle) || (part.base.type.kind === "matrix" && !isScalar(part.type));
  if (part.kind !== "call") return part.kind === "conditional" || part.kind === "list";
  const isOfNumbers = isScalar(part.type) && !(part.name === "multiply" && !isScalar(part.args[0].type));
  return Boolean(part.userDefined) || !ARITHMETIC.test(part.name) || !isOfNumbers;
}

export function lowerValue(expression: Expression, context: Context): Node {
  const { graph } = context;
  const { type } = expression;
  if (expression.kind === "number") return graph.number(expression.value, type.kind === "int" ? INT : REAL);
  if (expression.kind === "variable") return context.read(expression.name);
  const level = context.levelOf(expression);
  // The printer has such an operation run just once, or once for each turn of its loops.
  const isKept = level === CONSTANT || (level === STATIC && isScalar(type) && graph.block.isStatic);
  if (isKept && contains(expression, isElaborate)) return opaque(expression, context);
  switch (expression.kind) {
    case "conditional":
      return lowerConditional(expression.condition, expression.yes, expression.no, type, context);
    case "index":
      return select(descend(context.value(expression.base), expression.indices, context), type, context);
    case "part":
      return itemOf(context.value(expression.base), graph.number(expression.position + 1), type, context);
    case "list":
      return lowerList(expression.items, type, context);
    case "call":
      return lowerCall(expression, context);
  }
}
