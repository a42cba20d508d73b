// The program's own functions are written out where they are called, so that each call knows which arguments are data.
import { userTruncation } from "../generate/rewrites.js";
import { findDefinition } from "../generate/user-function.js";
import type { Node } from "../graph/graph.js";
import { CELL } from "../graph/operations.js";
import { type Call, everyStatement, INT, type Statement, type UserFunction } from "../syntax/tree.js";
import type { Activation, Context } from "./context.js";
import { opaqueCall } from "./library.js";
import { scalar } from "./scalars.js";
import { outcome } from "./storage.js";

/** Calls within calls can multiply without limit. Past this many nodes, the rest are left as calls. */
const MOST_NODES = 50_000;

function isRunning(definition: UserFunction, activation: Activation | undefined): boolean {
  return activation !== undefined && (activation.definition === definition || isRunning(definition, activation.caller));
}

export function isJump({ kind }: Statement): boolean {
  return kind === "break" || kind === "continue" || kind === "return";
}

/** Runs a body, in which `break`, `continue` and `return` set a variable that the statements after them test. */
export function runBody(body: Statement[], context: Context): void {
  const { graph, activation } = context;
  if (everyStatement(body).some(isJump)) activation.jump = graph.add(CELL, [graph.number(0)], INT);
  context.run(body);
}

function unwrapped(body: Statement[]): Statement[] {
  return body.length === 1 && body[0].kind === "block" ? unwrapped(body[0].body) : body;
}

function inline(definition: UserFunction, each: Call, context: Context): Node {
  const { graph, activation: caller } = context;
  const { place } = graph;
  const variables = new Map(definition.parameters.map(({ name }, i) => [name, context.value(each.args[i])]));
  const body = unwrapped(definition.body);
  const returns = everyStatement(body).filter(({ kind }) => kind === "return");
  const last = body.at(-1);
  context.activation = { definition, caller, variables };
  let result = graph.number(0);
  if (returns.length === 1 && last?.kind === "return") {
    runBody(body.slice(0, -1), context);
    graph.place = last.place;
    if (last.value) result = context.value(last.value);
  } else {
    const returned = each.type.kind === "void" ? undefined : outcome(each.type, context);
    context.activation.result = returned;
    runBody(body, context);
    result = returned?.take() ?? result;
  }
  [context.activation, graph.place] = [caller, place];
  return result;
}

export function lowerUserCall(each: Call, context: Context): Node {
  if (each.truncation) {
    const parts = [{ ...each, truncation: undefined }, userTruncation(each)];
    return scalar(
      "add",
      parts.map((part) => context.value(part)),
      context,
    );
  }
  const definition = findDefinition(
    each.name,
    each.args.map((arg) => arg.promoted ?? arg.type),
    context.scope,
  );
  const isLeft = isRunning(definition, context.activation) || context.graph.size > MOST_NODES;
  return isLeft ? opaqueCall(each, context) : inline(definition, each, context);
}

/** `reduce_sum` has one slice: the parallelism is among tours. */
export function lowerReduceSum({ args: [f, items, , ...rest], type }: Call, context: Context): Node {
  const { graph } = context;
  const list = context.hold(context.value(items), items.type);
  const size = context.value({ kind: "call", name: "size", args: [list], type: INT });
  const args = [list, context.hold(graph.number(1)), context.hold(size), ...rest];
  const types = f.type.kind === "function" ? f.type.parameters : [];
  const typed = args.map((arg, i) => ({ ...arg, promoted: types[i] }));
  const total = outcome(type, context);
  const slice: Call = { kind: "call", name: f.kind === "variable" ? f.name : "", args: typed, type, userDefined: true };
  graph.branch(size, [total.variable], () => total.give(lowerUserCall(slice, context)));
  return total.take();
}
