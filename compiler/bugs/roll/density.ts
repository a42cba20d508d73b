// Compiles a sum of terms, with its gradient, through the intermediate form that Stan programs use.
import { printGraph } from "../../stan/graph/print.js";
import { lowerDensity } from "../../stan/lower/program.js";
import type { BoundProgram } from "../../stan/runtime/target/evaluator.js";
import { call, type Expression, INT, literal, type Statement, VECTOR } from "../../stan/syntax/tree.js";
import { times } from "../terms/arithmetic.js";
import { load, newScope } from "../terms/load.js";
import { building, isNode, type Node, type Term } from "../terms/term.js";
import { type Batch, batchesOf, type Row, rollUp } from "./batches.js";
import {
  declaration,
  element,
  expressionOf,
  INTEGERS,
  integer,
  Layout,
  ROW,
  STORE,
  variable,
  X,
} from "./expressions.js";
import { loopsOf } from "./loops.js";

/** Its functions add to `frame.target`, and leave a line's number in `frame.place` if they throw. */
export type CompiledSum = Pick<BoundProgram, "density" | "gradient" | "countedDensity" | "noGradientsBecause">;

/** The terms with equal ones gathered, and the constants' sum. */
function gathered(terms: Term[]): { nodes: Node[]; constant: number } {
  const counts = new Map<Node, number>();
  let constant = 0;
  for (const term of terms) {
    if (isNode(term)) counts.set(term, (counts.get(term) ?? 0) + 1);
    else constant += term;
  }
  const nodes = [...counts].map(([node, count]) => {
    building.origin = node.site.origin;
    return times(count, node) as Node;
  });
  return { nodes, constant };
}

function repeated(counter: string, count: number, body: Statement[]): Statement {
  return { kind: "for", place: 0, variable: counter, from: integer(1), to: integer(count), body };
}

function stored(position: Expression, value: Expression, place = 0): Statement {
  return { kind: "assignment", place, target: element(STORE, position), value };
}

function statementOf(batch: Batch, layout: Layout): Statement {
  const value = expressionOf(batch, layout);
  if (batch.isSummed) return { kind: "increment", place: batch.line, value };
  return stored(layout.integers(batch.nodes.map((node) => layout.positionOf(node))), value, batch.line);
}

function loopOf(rows: Row[], layout: Layout): Statement {
  const batches = batchesOf(rows);
  const statements = batches.map((batch) => statementOf(batch, layout));
  if (batches.length === 1) return rows.length === 1 ? statements[0] : repeated("row", rows.length, statements);
  // Batches that read each other take turns.
  const atTurn = (values: number[]): Expression =>
    element(layout.table(Int32Array.from(values), INTEGERS), variable("turn", INT), INT);
  const numbers = new Map(batches.map((batch, k) => [batch, k]));
  const which = atTurn(rows.map(({ batch }) => numbers.get(batch) as number));
  const among = (from: number, to: number): Statement => {
    if (to - from === 1) return statements[from];
    const middle = (from + to) >> 1;
    const condition = call("logical_lt", [which, integer(middle)], INT);
    return { kind: "if", place: 0, condition, yes: [among(from, middle)], no: [among(middle, to)] };
  };
  const row: Statement = { ...declaration("row", INT), value: atTurn(rows.map(({ index }) => index + 1)) };
  return repeated("turn", rows.length, [row, among(0, batches.length)]);
}

/** Declares the store, and puts in it the coordinates and the constants that are read from there. */
function opening(layout: Layout): Statement[] {
  const { constants, dimension, size } = layout;
  const lines: Statement[] = [declaration("store", VECTOR, size)];
  if (layout.storesCoordinates) lines.push(repeated("row", dimension, [stored(ROW, element(X, ROW))]));
  if (constants.size === 0) return size > dimension || layout.storesCoordinates ? lines : [];
  return [
    ...lines,
    repeated("row", constants.size, [
      stored(layout.integers([...constants.keys()]), layout.number([...constants.values()])),
    ]),
  ];
}

export function compileSum(terms: Term[], dimension: number, places: Record<number, string>): CompiledSum {
  const { nodes, constant } = gathered(terms);
  const layout = new Layout(dimension);
  const rows = rollUp([], nodes);
  // A batch's rows get neighbouring positions, which need no table.
  for (const batch of batchesOf(rows)) if (!batch.isSummed) for (const node of batch.nodes) layout.positionOf(node);
  const loops = loopsOf(rows).map((loop) => loopOf(loop, layout));
  const model: Statement[] = [{ kind: "increment", place: 0, value: literal(constant) }, ...opening(layout), ...loops];
  const parameters = [declaration("x", VECTOR, dimension)];
  const scope = newScope({ places: Object.assign([], places), data: layout.data, parameters, model });
  const { definitions, members } = printGraph(lowerDensity(scope.module.program, scope), scope);
  return load(scope, [...definitions, "return {", ...members, "};"], {
    ...layout.given,
    layout0: { at: 0, count: dimension },
  });
}
