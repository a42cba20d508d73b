// A name that is only ever given a whole value, in the block that declares it, simply stands for that value. Any other
// is a variable with storage of its own.
import { invoke, quoted, type Scope } from "../generate/scope.js";
import { VOID } from "../graph/builder.js";
import type { Node, Operation } from "../graph/graph.js";
import * as op from "../graph/operations.js";
import { SIDES } from "../runtime/core/assignment.js";
import {
  contains,
  type Declaration,
  type Expression,
  isFlat,
  isScalar,
  REAL,
  type Sizes,
  type Type,
} from "../syntax/tree.js";
import type { Context, View } from "./context.js";
import { descend, generalIndices, lineOf, type Selection } from "./indexing.js";
import { agreed, isDense, itemOf, loopOver, settled, sized, viewOf, write } from "./storage.js";
import { checkedSize } from "./views.js";

function sizesIn({ dims, leaf }: Sizes): Expression[] {
  return [...dims, ...(Array.isArray(leaf) ? leaf.flatMap(sizesIn) : [])];
}

/** Takes the sizes from the front of `names`. */
function shapeCode({ dims, leaf }: Sizes, names: string[]): string {
  const own = names.splice(0, dims.length);
  return `{ dims: [${own}], leaf: ${Array.isArray(leaf) ? `[${leaf.map((part) => shapeCode(part, names))}]` : quoted(leaf)} }`;
}

/** A container of NaN. */
function blank({ type, sizes }: Declaration, context: Context): Node {
  const inputs = sizesIn(sizes).map((size) => checkedSize(size, context));
  const code = (names: string[], scope: Scope): string => {
    const value = isFlat(type)
      ? invoke(scope, "values.filled", names[0], "NaN")
      : invoke(scope, "values.declare", shapeCode(sizes, [...names]));
    return scope.counted ? invoke(scope, "work.written", value) : value;
  };
  const node = context.graph.add({ code, declares: true }, inputs, type);
  if (type.kind !== "tuple") node.dims = inputs.slice(0, sizes.dims.length);
  return node;
}

function storeElement([storage, position]: [Node, Node], value: Node, { graph }: Context): void {
  graph.add(op.SET_ELEMENT, [storage, position, value], VOID);
  graph.remember(op.ELEMENT, [storage, position], value);
}

function put({ container, indices }: Selection, value: Node, context: Context): void {
  const { inputs, code } = generalIndices(indices, context);
  const operation: Operation = {
    code: ([whole, part, ...names], scope) =>
      `${invoke(scope, "indexing.putInPlace", whole, code(names), scope.counted ? invoke(scope, "work.written", part) : part)};`,
    reverse: ({ values: [, , ...names], adjoints: [whole, part], scope }) => [
      `${invoke(scope, "adjoints.takeSelected", whole as string, code(names), String(part))};`,
    ],
    writes: true,
    mayFail: true,
    allocates: true,
  };
  context.graph.add(operation, [container, value, ...inputs], VOID);
}

/** Stores into a container or a part of it. The value does not read the container. */
function store(selection: Selection, type: Type, value: Expression, context: Context): void {
  const { container, indices } = selection;
  const isWhole = indices.length === 0 && isDense(container.type);
  const line = isWhole ? viewOf(container, context) : lineOf(selection, context);
  const locate = line?.locate as NonNullable<View["locate"]>;
  if (!line) put(selection, context.value(value), context);
  else if (isScalar(type)) storeElement(locate(context.graph.number(1)), context.value(value), context);
  else {
    const source = context.view(value);
    const dims = agreed(SIDES, [line.dims, source.dims], context);
    loopOver(dims, [container.root as Node], context, (i) => storeElement(locate(i), source.at(i), context));
  }
}

/** Gives a name that has no storage its next value. `shape` is what it stood for so far. */
function rebind(name: string, shape: Node, value: Expression, context: Context): void {
  const { type, dims } = shape;
  const node = context.value(value);
  if (isScalar(type)) context.activation.variables.set(name, node);
  else {
    agreed(SIDES, [dims as Node[], viewOf(node, context).dims], context);
    context.activation.variables.set(name, sized(settled(node, context), dims as Node[], context, type));
  }
}

function rootOf(target: Expression): string {
  return "base" in target ? rootOf(target.base) : target.kind === "variable" ? target.name : "";
}

export function lowerAssignment(target: Expression, written: Expression, context: Context): void {
  const { graph } = context;
  if (target.kind === "list") {
    const tuple = context.hold(settled(context.value(written), context));
    for (const [position, item] of target.items.entries()) {
      lowerAssignment(item, { kind: "part", base: tuple, position, type: item.type }, context);
    }
    return;
  }
  const name = rootOf(target);
  const variable = context.lookUp(name);
  const hasStorage = variable.root === variable && !variable.isFinal;
  if (!hasStorage) {
    rebind(name, variable, written, context);
    return;
  }
  const reads = (part: Expression): boolean => part.kind === "variable" && part.name === name;
  // In `a[2:3] = a[1:2]` the value must be whole before any of it is stored.
  const isEarly = isScalar(target.type) || contains(written, reads);
  const value = isEarly ? context.hold(settled(context.value(written), context), written.type) : written;
  if (isScalar(variable.type)) write(variable, context.value(value), context);
  else if (target.kind === "part" && isScalar(target.type)) {
    storeElement([storageOf(target.base, context), graph.number(target.position + 1)], context.value(value), context);
  } else if (target.kind === "index") {
    // An index may be read from the variable too.
    const indices = target.indices.map((index) =>
      "at" in index && contains(index.at, reads)
        ? { at: context.hold(settled(context.value(index.at), context)) }
        : index,
    );
    store(descend(storageOf(target.base, context), indices, context), target.type, value, context);
  } else store({ container: storageOf(target, context), indices: [] }, target.type, value, context);
}

/** The variable or the part of it that the left side of an assignment names. */
function storageOf(target: Expression, context: Context): Node {
  if (target.kind === "part") {
    return itemOf(storageOf(target.base, context), context.graph.number(target.position + 1), target.type, context);
  }
  return target.kind === "index"
    ? descend(storageOf(target.base, context), target.indices, context).container
    : context.value(target);
}

export function lowerDeclaration(declaration: Declaration, needsStorage: boolean, context: Context): void {
  const { name, type, value } = declaration;
  const { graph, activation } = context;
  if (isScalar(type)) {
    const first = value ? context.value(value) : graph.number(Number.NaN, REAL);
    const node = needsStorage ? graph.add(op.CELL, [first], type) : first;
    if (needsStorage) graph.remember(op.READ, [node], first);
    activation.variables.set(name, node);
    return;
  }
  const node = blank(declaration, context);
  // An array of containers is checked as it is copied, so it has storage even if nothing assigns it again.
  node.isFinal = !needsStorage && isDense(type);
  activation.variables.set(name, node);
  if (value) lowerAssignment({ kind: "variable", name, type }, value, context);
}
