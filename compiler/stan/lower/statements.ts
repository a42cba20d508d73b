import { findFamily } from "../generate/densities.js";
import { rewrite } from "../generate/rewrites.js";
import { invoke, quoted } from "../generate/scope.js";
import { VOID } from "../graph/builder.js";
import { CONSTANT, type Node, type Operation, VARYING } from "../graph/graph.js";
import * as op from "../graph/operations.js";
import {
  assignedBy,
  call,
  type Expression,
  everyStatement,
  INT,
  isScalar,
  REAL,
  type Statement,
  VECTOR,
} from "../syntax/tree.js";
import { lowerAssignment, lowerDeclaration } from "./assignments.js";
import type { Context } from "./context.js";
import { addDensity } from "./densities.js";
import { isJump } from "./functions.js";
import { lowerRegression } from "./regression.js";
import { scalar } from "./scalars.js";
import { dimsOf, elementType, isDense, itemOf, loop, loopOver, settled, write } from "./storage.js";
import { logDensity } from "./sums.js";

/** The values of an activation's `jump`. */
const JUMPS = { none: 0, continue: 1, break: 2, return: 3 };

const COUNT_TURN: Operation = {
  code: ([turn], scope) => `${invoke(scope, "frame.countIteration", turn)};`,
  mayFail: true,
};

function lowerIncrement(written: Expression, context: Context): void {
  const value = written.kind === "call" ? rewrite(written) : written;
  const sum = logDensity(context);
  const isOpen =
    value.kind === "call" && !value.userDefined && !context.readsTarget && context.levelOf(value) > CONSTANT;
  if (isOpen && value.name === "add" && isScalar(value.type)) {
    for (const term of value.args) lowerIncrement(term, context);
  } else if (isOpen && value.name === "sum") lowerIncrement(value.args[0], context);
  else if (isDense(value.type)) {
    const view = context.view(value);
    loopOver(view.dims, [], context, (i) => sum.add(view.at(i)));
  } else if (!isScalar(value.type)) sum.add(context.value(call("sum", [value], REAL)));
  else {
    const family = isOpen && findFamily(value, context.scope);
    const regression = family && lowerRegression(value, context);
    if (family && !regression && family.suffix !== "cdf") addDensity(value, family, sum, context);
    else sum.add(regression || context.value(value));
  }
}

function lowerFailure(kind: "reject" | "fatal_error", message: (string | Expression)[], context: Context): void {
  const shown = message.filter((part) => typeof part !== "string");
  const code: Operation["code"] = (names, scope) => {
    const parts = message.map((part) =>
      typeof part === "string" ? quoted(part) : invoke(scope, "display.display", names[shown.indexOf(part)]),
    );
    return `${invoke(scope, kind === "reject" ? "frame.reject" : "frame.fail", parts.join(" + "))};`;
  };
  context.graph.add(
    { code, mayFail: true },
    shown.map((part) => context.value(part)),
    VOID,
  );
  context.graph.noteRejection();
}

/** The variables that some statements may write, among those declared before them. */
function writesOf(statements: Statement[], { activation }: Context): Node[] {
  const all = everyStatement(statements);
  const assigned = all.flatMap(assignedBy).flatMap((name) => activation.variables.get(name)?.root ?? []);
  const control = all.some(isJump) ? [activation.jump, activation.result?.variable] : [];
  return [...assigned, ...control.filter((each) => each !== undefined)];
}

/** Whether a statement may leave the block that holds it. */
function mayJump(statement: Statement): boolean {
  if (statement.kind === "if") return [...statement.yes, ...statement.no].some(mayJump);
  if (statement.kind === "block") return statement.body.some(mayJump);
  return "body" in statement ? everyStatement(statement.body).some(({ kind }) => kind === "return") : isJump(statement);
}

function jumpIs(value: number, context: Context): Node {
  const { graph, activation } = context;
  return scalar("logical_eq", [graph.add(op.READ, [activation.jump as Node], INT), graph.number(value)], context, INT);
}

/** A loop that tests a condition before each turn. `turn` counts from 0. */
function lowerRepetition(
  body: Statement[],
  context: Context,
  test: (turn: Node) => Node,
  enter: (turn: Node) => void,
): void {
  const { graph, activation } = context;
  const { place } = graph;
  const jump = body.some(mayJump) ? activation.jump : undefined;
  const endJump = (value: number): void => {
    if (jump) graph.branch(jumpIs(value, context), [jump], () => write(jump, graph.number(JUMPS.none), context));
  };
  const turns = graph.add(op.CELL, [graph.number(0)], INT);
  const truth = (turn: Node): Node => scalar("logical_neq", [test(turn), graph.number(0)], context, INT);
  const goes = graph.add(op.CELL, [truth(graph.number(0))], INT);
  graph.repeat(goes, [turns, ...writesOf(body, context)], () => {
    const turn = graph.add(op.READ, [turns], INT);
    enter(turn);
    context.run(body);
    graph.place = place;
    endJump(JUMPS.continue);
    const next = scalar("add", [turn, graph.number(1)], context, INT);
    write(turns, next, context);
    const retest = (): void => write(goes, truth(next), context);
    if (jump) graph.branch(jumpIs(JUMPS.none, context), [goes], retest, () => write(goes, graph.number(0), context));
    else retest();
  });
  endJump(JUMPS.break);
}

/** As in Stan, the upper limit is worked out on every turn. */
function lowerFor(from: Node, to: Expression, body: Statement[], context: Context, enter: (index: Node) => void): void {
  const { graph, activation } = context;
  const all = everyStatement(body);
  const assigned = new Set(all.flatMap(assignedBy));
  const leaves = (statement: Statement): boolean =>
    statement.kind === "if"
      ? [...statement.yes, ...statement.no].some(leaves)
      : statement.kind === "block"
        ? statement.body.some(leaves)
        : statement.kind !== "continue" && mayJump(statement);
  if (body.some(leaves) || context.namesIn(to).some((name) => assigned.has(name))) {
    const indexAt = (turn: Node): Node => scalar("add", [from, turn], context, INT);
    const test = (turn: Node): Node => scalar("logical_lte", [indexAt(turn), context.value(to)], context, INT);
    lowerRepetition(body, context, test, (turn) => enter(indexAt(turn)));
    return;
  }
  loop(from, context.value(to), writesOf(body, context), context, (index) => {
    enter(index);
    context.run(body);
    if (body.some(mayJump)) write(activation.jump as Node, graph.number(JUMPS.none), context);
  });
}

function lowerStatement(statement: Exclude<Statement, { kind: "block" | "declaration" }>, context: Context): void {
  const { graph, activation } = context;
  switch (statement.kind) {
    case "assignment":
      lowerAssignment(statement.target, statement.value, context);
      break;
    case "increment":
      lowerIncrement(statement.value, context);
      break;
    case "evaluation":
      context.value(statement.value);
      break;
    case "return":
    case "break":
    case "continue":
      if (statement.kind === "return" && statement.value) activation.result?.give(context.value(statement.value));
      write(activation.jump as Node, graph.number(JUMPS[statement.kind]), context);
      break;
    case "reject":
    case "fatal_error":
      lowerFailure(statement.kind, statement.message, context);
      break;
    case "if": {
      const bodies = [statement.yes, statement.no].map((body) => () => context.run(body));
      graph.branch(context.value(statement.condition), writesOf([statement], context), ...bodies);
      break;
    }
    case "while":
      lowerRepetition(
        statement.body,
        context,
        () => context.value(statement.condition),
        (turn) => graph.add(COUNT_TURN, [turn], VOID, VARYING),
      );
      break;
    case "for":
      lowerFor(context.value(statement.from), statement.to, statement.body, context, (index) =>
        activation.variables.set(statement.variable, index),
      );
      break;
    case "foreach": {
      const { over, variable, body } = statement;
      const list = settled(
        context.value(over.type.kind === "matrix" ? call("to_vector", [over], VECTOR) : over),
        context,
      );
      lowerFor(graph.number(1), context.hold(dimsOf(list, context)[0]), body, context, (index) =>
        activation.variables.set(variable, itemOf(list, index, elementType(list.type), context)),
      );
      break;
    }
  }
}

/** Whether the statements after a declaration do more to it than give it whole values, in their own block. */
function needsStorage(name: string, rest: Statement[]): boolean {
  const isWhole = (statement: Statement): boolean =>
    statement.kind === "assignment" && statement.target.kind === "variable";
  const others = rest.some(mayJump) ? rest : rest.filter((statement) => !isWhole(statement));
  return everyStatement(others).some((statement) => assignedBy(statement).includes(name));
}

export function lowerBlock(statements: Statement[], context: Context): void {
  for (const [position, statement] of statements.entries()) {
    const rest = statements.slice(position + 1);
    if (statement.kind === "block") lowerBlock(statement.body, context);
    else {
      context.graph.place = statement.place;
      if (statement.kind === "declaration") lowerDeclaration(statement, needsStorage(statement.name, rest), context);
      else lowerStatement(statement, context);
    }
    if (rest.length === 0 || !mayJump(statement)) continue;
    context.graph.branch(jumpIs(JUMPS.none, context), writesOf(rest, context), () => lowerBlock(rest, context));
    return;
  }
}
