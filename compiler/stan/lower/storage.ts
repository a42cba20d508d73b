// Sizes, positions and loops over them.
import { invoke, quoted } from "../generate/scope.js";
import { VOID } from "../graph/builder.js";
import type { Node, Operation } from "../graph/graph.js";
import * as op from "../graph/operations.js";
import { INT, isFlat, isScalar, MATRIX, REAL, type Type, VECTOR } from "../syntax/tree.js";
import type { Context, Outcome, View } from "./context.js";

const LENGTH: Operation = { ...op.formula((list) => `${list}.length`), needsGuard: true };
const SIDES = ["rows", "cols"].map(
  (side): Operation => ({ ...op.formula((matrix) => `${matrix}.${side}`), needsGuard: true }),
);
const SPAN = op.formula((from, to) => `(${to} >= ${from} ? ${to} - ${from} + 1 : 0)`);
const POSITIVE = op.formula((n) => `(${n} > 0 ? 1 : 0)`);
const PRODUCT = op.formula((a, b) => `${a} * ${b}`);
const SHIFTED = op.formula((first, i) => `${first} + ${i} - 1`);
const ENTRY = op.formula((row, col, cols) => `(${row} - 1) * ${cols} + ${col}`);

const IN_RANGE = op.check(
  "in range",
  (i, size) => `${i} >= 1 && ${i} <= ${size}`,
  (inputs, scope) => invoke(scope, "indexing.outOfRange", ...inputs),
);

const AS_MATRIX: Operation = op.alias(
  ([values, rows, cols], scope) => `new ${invoke(scope, "values.Matrix", rows, cols, values)}`,
  "matrix",
);

/** A container's length, or a matrix's rows and columns. */
export function dimsOf(container: Node, { graph }: Context): Node[] {
  const isMatrix = container.type.kind === "matrix";
  return (
    container.dims?.slice(0, isMatrix ? 2 : 1) ??
    (isMatrix ? SIDES : [LENGTH]).map((size) => graph.add(size, [container], INT))
  );
}

/** The container, with sizes that are known to be its own. */
export function sized(container: Node, dims: Node[], { graph }: Context, type = container.type): Node {
  const node = graph.add({ ...op.SIZED, key: `sized ${type.kind}` }, [container, ...dims], type);
  node.dims = dims;
  return node;
}

export function countOf([first, second]: Node[], { graph }: Context): Node {
  return second ? graph.add(PRODUCT, [first, second], INT) : first;
}

export function span(from: Node, to: Node, { graph }: Context): Node {
  return graph.add(SPAN, [from, to], INT);
}

/** The position that is i-th from `first`. */
export function shifted(first: Node, i: Node, { graph }: Context): Node {
  return first.name === "1" ? i : graph.add(SHIFTED, [first, i], INT);
}

/** The position of a matrix's entry among its values. */
export function entryPosition(row: Node, col: Node, cols: Node, { graph }: Context): Node {
  return graph.add(ENTRY, [row, col, cols], INT);
}

export function checked(index: Node, size: Node, { graph }: Context): Node {
  graph.add(IN_RANGE, [index, size], VOID);
  return index;
}

/** Checks that sizes agree, and returns those that are known the soonest. */
export function agreed(what: string, all: Node[][], { graph }: Context): Node[] {
  const level = (dims: Node[]): number => Math.max(...dims.map((dim) => dim.level));
  const best = all.reduce((first, second) => (level(second) < level(first) ? second : first));
  const same = op.check(
    `same ${what}`,
    (...sizes) =>
      sizes.length > 2 ? `${sizes[0]} === ${sizes[2]} && ${sizes[1]} === ${sizes[3]}` : sizes.join(" === "),
    (sizes, scope) => invoke(scope, "assignment.mismatch", quoted(what), ...sizes),
  );
  for (const dims of all.slice(1))
    if (dims.some((dim, k) => dim !== all[0][k])) graph.add(same, [...all[0], ...dims], VOID);
  return best;
}

export function elementType(type: Type): Type {
  return type.kind === "array" ? type.element : REAL;
}

/** Whether its numbers lie in one array. */
export function isDense(type: Type): boolean {
  return isFlat(type) || type.kind === "matrix";
}

/** The array of a vector's or a matrix's numbers. */
export function valuesOf(container: Node, { graph }: Context): Node {
  return container.type.kind === "matrix" ? graph.add(op.VALUES, [container], VECTOR) : container;
}

/** An element of an array or a part of a tuple, at a position that is known to be in range. */
export function itemOf(list: Node, position: Node, type: Type, context: Context): Node {
  const { graph } = context;
  if (list.original) return itemOf(list.original[0], shifted(list.original[1], position, context), type, context);
  if (isScalar(type)) return graph.add(op.ELEMENT, [list, position], type);
  const item = graph.add(op.ITEM, [list, position], type);
  if (list.dims && list.dims.length > 1) item.dims = list.dims.slice(1);
  return item;
}

/** A view of stored numbers. */
export function viewAt(dims: Node[], locate: NonNullable<View["locate"]>, context: Context): View {
  const at = (position: Node): Node => {
    const [storage, stored] = locate(position);
    return itemOf(storage, stored, elementType(storage.type), context);
  };
  return { dims, at, locate };
}

export function viewOf(container: Node, context: Context): View {
  const storage = valuesOf(container, context);
  return viewAt(dimsOf(container, context), (position) => [storage, position], context);
}

export function loop(from: Node, to: Node, writes: Node[], context: Context, build: (index: Node) => void): void {
  const { graph } = context;
  const count = span(from, to, context);
  graph.count(graph.add(POSITIVE, [count], INT), { from, to, count }, writes, build);
}

/** A loop over the positions of a container of these sizes. */
export function loopOver(dims: Node[], writes: Node[], context: Context, build: (position: Node) => void): void {
  loop(context.graph.number(1), countOf(dims, context), writes, context, build);
}

/** Works out every element into a new container. */
export function collect({ dims, at }: View, type: Type, context: Context): Node {
  const { graph } = context;
  const out = graph.add(op.BUFFER, [countOf(dims, context)], type.kind === "matrix" ? VECTOR : type);
  loopOver(dims, [out], context, (i) => graph.add(op.FILL_ELEMENT, [out, i, at(i)], VOID));
  out.isFinal = true;
  return sized(type.kind === "matrix" ? graph.add(AS_MATRIX, [out, ...dims], MATRIX) : out, dims, context);
}

/** The value, copied if it is part of a variable that may change. */
export function settled(value: Node, context: Context): Node {
  if (!value.root || value.root.isFinal) return value;
  const copy = context.graph.add(op.COPY, [value], value.type);
  return value.dims ? sized(copy, value.dims, context) : copy;
}

export function write(cell: Node, value: Node, { graph }: Context): void {
  graph.add(op.WRITE, [cell, value], VOID);
  graph.remember(op.READ, [cell], value);
}

export function outcome(type: Type, context: Context): Outcome {
  const { graph } = context;
  if (isScalar(type)) {
    const cell = graph.add(op.CELL, [graph.number(0, type)], type);
    return {
      variable: cell,
      give: (value) => write(cell, value, context),
      take: () => graph.add(op.READ, [cell], type),
    };
  }
  const pointer = graph.add(op.POINTER, [], type);
  return {
    variable: pointer,
    give: (value) => graph.add(op.POINT, [pointer, settled(value, context)], VOID),
    take: () => graph.add(op.FOLLOW, [pointer], type),
  };
}
