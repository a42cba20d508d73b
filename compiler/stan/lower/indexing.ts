import { invoke } from "../generate/scope.js";
import { VOID } from "../graph/builder.js";
import type { Node, Operation } from "../graph/graph.js";
import { ALLOCATION_WORK, check } from "../graph/operations.js";
import { isSingle } from "../syntax/read-expression.js";
import { type Expression, type Index, isFlat, isScalar, type Type } from "../syntax/tree.js";
import type { Context, View } from "./context.js";
import {
  checked,
  collect,
  dimsOf,
  entryPosition,
  isDense,
  itemOf,
  shifted,
  span,
  valuesOf,
  viewAt,
} from "./storage.js";

const RANGE_FITS = check(
  "range fits",
  (from, to, size) => `${to} < ${from} || (${from} >= 1 && ${to} <= ${size})`,
  ([from, to, size], scope) =>
    invoke(scope, "indexing.outOfRange", `${from} >= 1 && ${from} <= ${size} ? ${to} : ${from}`, size),
);

/** A container, and the indices that are still to be applied to it. */
export interface Selection {
  container: Node;
  indices: Index[];
}

/** Steps into arrays of containers by single indices. */
export function descend(base: Node, indices: Index[], context: Context): Selection {
  const [first, ...rest] = indices;
  const { type } = base;
  if (!first || !isSingle(first) || type.kind !== "array" || isFlat(type)) return { container: base, indices };
  const position = checked(context.value(first.at), dimsOf(base, context)[0], context);
  return descend(itemOf(base, position, type.element, context), rest, context);
}

/** The positions that an index picks along a dimension. A single index has no length. */
function positions(index: Index, size: Node, context: Context): { length?: Node; at(i: Node): Node } {
  if ("at" in index && isScalar(index.at.type)) {
    const position = checked(context.value(index.at), size, context);
    return { at: () => position };
  }
  if ("at" in index) {
    const list = context.view(index.at);
    return { length: list.dims[0], at: (i) => checked(list.at(i), size, context) };
  }
  const { graph } = context;
  if (!index.from && !index.to) return { length: size, at: (i) => i };
  const [from, to] = [
    index.from ? context.value(index.from) : graph.number(1),
    index.to ? context.value(index.to) : size,
  ];
  graph.add(RANGE_FITS, [from, to, size], VOID);
  return { length: span(from, to, context), at: (i) => shifted(from, i, context) };
}

/** A view of the stored numbers that a selection picks, if they are one number or lie along one line. */
export function lineOf({ container, indices }: Selection, context: Context): View | undefined {
  const [first, second = {}] = indices;
  if (!isDense(container.type) || !first) return undefined;
  if (container.type.kind === "matrix" && !isSingle(first) && !isSingle(second)) return undefined;
  const dims = dimsOf(container, context);
  const storage = valuesOf(container, context);
  const axes = dims.map((size, k) => positions([first, second][k], size, context));
  const locate = (i: Node): [Node, Node] => {
    const [row, col] = axes.map((axis) => axis.at(i));
    return [storage, col ? entryPosition(row, col, dims[1], context) : row];
  };
  return viewAt(
    axes.flatMap(({ length }) => length ?? []),
    locate,
    context,
  );
}

/** Indices as the runtime takes them: the nodes in them, and their code given those nodes' names. */
export function generalIndices(
  indices: Index[],
  context: Context,
): { inputs: Node[]; key: string; code(names: string[]): string } {
  const inputs = indices.flatMap((index) => Object.values<Expression>(index).map((each) => context.value(each)));
  const code = (names: string[]): string => {
    const rest = [...names];
    const one = (index: Index): string | undefined =>
      "at" in index ? rest.shift() : `{ ${Object.keys(index).map((end) => `${end}: ${rest.shift()}`)} }`;
    return `[${indices.map(one).join(", ")}]`;
  };
  return { inputs, key: code([]), code };
}

/** The value of a selection, as a number or a container. */
export function select(selection: Selection, type: Type, context: Context): Node {
  const { container, indices } = selection;
  if (indices.length === 0) return container;
  const line = lineOf(selection, context);
  if (line) return isScalar(type) ? line.at(context.graph.number(1)) : collect(line, type, context);
  const { inputs, key, code } = generalIndices(indices, context);
  const operation: Operation = {
    key: `select ${key}`,
    code: ([whole, ...names], scope) => {
      const part = invoke(scope, "indexing.select", whole, code(names));
      // A part of an array of containers would share their storage.
      const own = isDense(type) ? part : invoke(scope, "values.copy", part);
      return scope.counted ? invoke(scope, "work.written", own) : own;
    },
    reverse: ({ seed, values: [, ...names], adjoints: [whole], scope }) => [
      `${invoke(scope, "adjoints.addSelected", whole as string, code(names), seed)};`,
    ],
    mayFail: true,
    work: ALLOCATION_WORK,
  };
  return context.graph.add(operation, [container, ...inputs], type);
}
