// Calls of the runtime's functions of whole containers.
import { ORIENTED } from "../generate/calls.js";
import { emit, hasEffects } from "../generate/expressions.js";
import { findFunction, findMatrixFunction, findReverse, type RuntimeName } from "../generate/library.js";
import { invoke, type Scope, variableName } from "../generate/scope.js";
import { CONSTANT, type Node, type Operation, type Reversal, VARYING } from "../graph/graph.js";
import { alias } from "../graph/operations.js";
import { type Call, type Expression, isFlat, isScalar, MATRIX, type Type, VECTOR } from "../syntax/tree.js";
import type { Context } from "./context.js";
import { dataProduct } from "./products.js";
import { countedCall, selfReversing, withBoxes } from "./runtime-calls.js";
import { dimsOf, itemOf, settled, sized } from "./storage.js";

/** Each number of their results is one of their arguments' numbers, or 0. */
const REARRANGING =
  /^(transpose|to_(vector|matrix|array_2d|vector_array)|append_(row|col|array)|rep_array|reverse|diagonal|diag_matrix|symmetrize_from_lower_tri|csr_to_dense_matrix)$/;

const FLATTEN = alias(([value], scope) => invoke(scope, "values.flatten", value), "flatten");
const AS_COLUMN = alias(([vector], scope) => invoke(scope, "values.asColumn", vector), "column");
const AS_ROW = alias(([vector], scope) => invoke(scope, "values.asRow", vector), "row");

const SOLVERS = /^(ode_|integrate_|solve_newton|algebra_solver)/;

/**
 * An expression that the plain generator writes, as one operation: one of the data alone, a solver, which is
 * differenced, or a function with no derivative.
 */
export function opaque(expression: Expression, context: Context): Node {
  const names = context.namesIn(expression);
  const read = names.map((name) => context.read(name));
  const inputs = isScalar(expression.type) ? read : read.map((input) => settled(input, context));
  const helper = (scope: Scope): string => {
    const code = emit(expression, { ...scope, constants: undefined });
    return scope.module.helper("plain", names.map(variableName), [`return ${code};`]);
  };
  const reverse = (reversal: Reversal): string[] => {
    const { seed, values, result, scope } = reversal;
    const statement = (adjoints: string[]): string =>
      `${invoke(scope, "differences.addByDifferences", seed, `[${values}]`, `[${adjoints}]`, result, helper(scope))};`;
    return [withBoxes(reversal, inputs, statement)];
  };
  const { name = "an expression", userDefined = false } = expression.kind === "call" ? expression : {};
  const isImpure = hasEffects(expression);
  const operation: Operation = {
    key: isImpure || expression.type.kind === "void" ? undefined : JSON.stringify(expression),
    code: (args, scope) => `${helper(scope)}(${args.join(", ")})`,
    ...(SOLVERS.test(name) && !userDefined
      ? { reverse }
      : { lacks: userDefined ? `the recursive function ${name}` : name }),
    mayFail: true,
    allocates: true,
    ...(isImpure && name !== "target" && { accumulates: true }),
  };
  return context.graph.add(operation, inputs, expression.type, isImpure ? VARYING : CONSTANT);
}

/** The call with its arguments worked out, so that only the function itself is left to the plain generator. */
export function opaqueCall(each: Call, context: Context): Node {
  const hold = (arg: Expression): Expression =>
    arg.type.kind === "function" ? arg : { ...context.hold(context.value(arg), arg.type), promoted: arg.promoted };
  return opaque({ ...each, args: each.args.map(hold) }, context);
}

function reverseOf(name: string, callee: RuntimeName, inputs: Node[]): Partial<Operation> {
  if (/_lp[dm]f$|^hmm_marginal$/.test(name)) {
    return selfReversing(inputs, ({ seed, values, scope }, adjoints) =>
      invoke(scope, callee, ...values, seed, ...adjoints),
    );
  }
  const own = findReverse(name);
  if (!own && !REARRANGING.test(name)) return { lacks: name };
  const reverse = (reversal: Reversal): string[] => {
    const { seed, result, values, scope } = reversal;
    const statement = (adjoints: string[]): string => {
      const lists = [`[${values.join(", ")}]`, `[${adjoints.join(", ")}]`];
      if (own) return `${invoke(scope, own.name, seed, ...lists, ...(own.value.length > 3 ? [result] : []))};`;
      const counts = inputs.map(
        ({ type }) =>
          type.kind === "int" || (type.kind === "array" && name.startsWith("csr") && type.element.kind === "int"),
      );
      return `${invoke(scope, "adjoints.addRearranged", seed, ...lists, scope.module.use(callee), `[${counts.map((each, i) => each && !(i < 2 && name.startsWith("append")))}]`)};`;
    };
    return [withBoxes(reversal, inputs, statement)];
  };
  return { reverse };
}

/** It keeps each term's share of the sum, so that the reverse step takes no exponential and needs no copy. */
const LOG_SUM_EXP: Operation = {
  key: "log_sum_exp of a vector",
  code: ([terms], scope, shares) =>
    countedCall("log_sum_exp", "reductions.logSumExpWithShares", shares ? [terms, shares] : [terms], scope),
  prepare: ([terms], scope) => invoke(scope, "pool.take", `${terms}.length`),
  reverse: ({ seed, adjoints: [terms], prepared, scope }) => [
    `${invoke(scope, "adjoints.addScaled", terms as string, seed, prepared)};`,
  ],
  needsGuard: true,
  allocates: true,
};

/** Functions of a whole vector that are quicker in SIMD than element by element. */
const WIDE = new Map([wide("exp"), wide("log")]);

function wide(name: "exp" | "log"): [string, Operation] {
  const operation: Operation = {
    key: `wide ${name}`,
    code: (args, scope) => countedCall(name, `sums.${name}`, args, scope),
    reverse: ({ seed, result, values: [x], adjoints: [dx], scope }) => [
      name === "exp"
        ? `${invoke(scope, "adjoints.addProducts", dx as string, seed, result)};`
        : `${invoke(scope, "adjoints.addQuotients", dx as string, seed, x)};`,
    ],
    needsGuard: true,
  };
  return [name, operation];
}

/** The value of a call, if it is one of those. */
export function lowerWide({ name, args: [arg], type }: Call, context: Context): Node | undefined {
  const operation = WIDE.get(name);
  if (!operation || !isFlat(type)) return undefined;
  const vector = context.value(arg);
  return sized(context.graph.add(operation, [vector], type), dimsOf(vector, context), context);
}

function oriented(node: Node, type: Type, { graph }: Context): Node {
  return type.kind === "vector" || type.kind === "row_vector"
    ? graph.add(type.kind === "vector" ? AS_COLUMN : AS_ROW, [node], MATRIX)
    : node;
}

export function lowerLibrary(each: Call, context: Context): Node {
  const { name, args, type } = each;
  const { graph } = context;
  const matrixFunction = findMatrixFunction(name);
  const found = matrixFunction ?? findFunction(name);
  if (
    !found ||
    name === "dims" ||
    each.truncation ||
    hasEffects({ ...each, args: [] }) ||
    args.some((arg) => arg.type.kind === "function")
  ) {
    return opaqueCall(each, context);
  }
  const values = args
    .map((arg) => context.value(arg))
    .map((value) => (REARRANGING.test(name) ? settled(value, context) : value));
  if (name === "multiply" && args[0].type.kind === "matrix" && type.kind === "vector" && values[0].level === CONSTANT) {
    return dataProduct(values[0], values[1], context);
  }
  if (name === "log_sum_exp" && isFlat(args[0].type)) return graph.add(LOG_SUM_EXP, values, type);
  const inputs = values.map((value, i) =>
    matrixFunction || ORIENTED.get(name) === i ? oriented(value, args[i].type, context) : value,
  );
  const operation: Operation = {
    key: name,
    code: (names, scope) => countedCall(name, found.name, names, scope),
    ...reverseOf(name, found.name, inputs),
    mayFail: true,
    allocates: true,
  };
  const isWrapped = matrixFunction && (isFlat(type) || (name.startsWith("quad_form") && isScalar(type)));
  if (!isWrapped) return graph.add(operation, inputs, type);
  const numbers = graph.add(FLATTEN, [graph.add(operation, inputs, MATRIX)], isFlat(type) ? type : VECTOR);
  return isFlat(type) ? numbers : itemOf(numbers, graph.number(1), type, context);
}
