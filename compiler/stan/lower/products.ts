// Products of a data matrix with a vector, which the runtime takes in SIMD.
import { invoke } from "../generate/scope.js";
import { CONSTANT, enclosing, type Node, type Operation } from "../graph/graph.js";
import { isSingle } from "../syntax/read-expression.js";
import { declarations, type Expression, isFlat, MATRIX, REAL, VECTOR } from "../syntax/tree.js";
import type { Context } from "./context.js";
import { countedCall } from "./runtime-calls.js";
import { checked, dimsOf, itemOf, sized } from "./storage.js";
import { homeOf } from "./views.js";

const DATA_PRODUCT: Operation = {
  key: "data product",
  code: (args, scope) => countedCall("times", "products.times", args, scope),
  reverse: ({ seed, values: [matrix], adjoints: [, vector], scope }) => [
    `${invoke(scope, "products.addTransposedTimes", matrix, seed, vector as string)};`,
  ],
  mayFail: true,
};

const STACKED: Operation = {
  key: "stacked",
  code: ([rows], scope) => invoke(scope, "values.stackRows", rows),
};

export function dataProduct(matrix: Node, vector: Node, context: Context): Node {
  const product = context.graph.add(DATA_PRODUCT, [matrix, vector], VECTOR);
  return sized(product, dimsOf(matrix, context).slice(0, 1), context);
}

/** For `X[n]` or `X[n]'`: the data X, if the present loop takes n through all of its rows. */
function rowsBehind(row: Expression, context: Context): Node | undefined {
  if (row.kind === "call" && row.name === "transpose") return rowsBehind(row.args[0], context);
  if (row.kind !== "index" || row.base.kind !== "variable" || row.indices.length > 1) return undefined;
  const [index] = row.indices;
  const { counter } = context.graph.block;
  const is = (expression: Expression | undefined, node: Node | undefined): boolean =>
    expression?.kind === "variable" && context.lookUp(expression.name) === node;
  const rows = context.lookUp(row.base.name);
  const { data, transformedData } = context.scope.module.program;
  const { name } = row.base;
  const declared = declarations([...data, ...transformedData]).find((each) => each.name === name);
  const isEach = isSingle(index) && is(index.at, counter?.index) && counter?.from.name === "1";
  return isEach && rows.level === CONSTANT && is(declared?.sizes.dims[0], counter.to) ? rows : undefined;
}

/** The dot product of two vectors, if it is `X[n] * beta` in a loop: an element of one product, taken before the loop. */
export function lowerRowProduct(factors: Expression[], context: Context): Node | undefined {
  const { graph } = context;
  for (const [row, other] of [factors, factors.toReversed()]) {
    const rows = isFlat(row.type) && rowsBehind(row, context);
    const home = homeOf(other, context);
    if (!rows || !enclosing(graph.block.parent).includes(home)) continue;
    const product = graph.within(home, () => {
      const matrix = rows.type.kind === "matrix" ? rows : graph.add(STACKED, [rows], MATRIX);
      return dataProduct(matrix, context.value(other), context);
    });
    const position = checked(graph.block.counter?.index as Node, dimsOf(product, context)[0], context);
    return itemOf(product, position, REAL, context);
  }
  return undefined;
}
