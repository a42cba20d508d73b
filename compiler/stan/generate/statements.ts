import { isSingle } from "../syntax/read-expression.js";
import { contains, type Expression, isFlat, isScalar, REAL, type Statement } from "../syntax/tree.js";
import { emitDeclaration, isFresh } from "./declarations.js";
import { descend, emit, emitCondition, emitIndices, uncached } from "./expressions.js";
import { counted, countedWrite, FRAME, invoke, quoted, type Scope, variableName } from "./scope.js";

/** Operations counted for returning a container: they pay for an ODE solver's work on each derivative. */
const RETURN_WORK = 50;

export function markPlace(place: number): string {
  return `${FRAME}.place = ${place};`;
}

function store(target: Expression, value: string, scope: Scope): string[] {
  if (target.kind === "list") {
    const tuple = scope.module.fresh("tuple");
    return [`const ${tuple} = ${value};`, ...target.items.flatMap((item, i) => store(item, `${tuple}[${i}]`, scope))];
  }
  if (target.kind !== "index") {
    const place = emit(target, uncached(scope));
    return [`${place} = ${isScalar(target.type) ? value : invoke(scope, "assignment.assign", place, value)};`];
  }
  const { code, type, rest } = descend(target.base, target.indices, 1, scope);
  if (!isScalar(target.type) || !rest.every(isSingle)) {
    return [`${invoke(scope, "indexing.put", code, emitIndices(rest, scope), value)};`];
  }
  const set = isFlat(type) ? "indexing.setElement" : "indexing.setEntry";
  return [`${invoke(scope, set, code, ...rest.map(({ at }) => emit(at, scope)), value)};`];
}

function emitAssignment(target: Expression, value: Expression, scope: Scope): string[] {
  const isAssigned = (part: Expression): boolean =>
    part.kind === "variable" && contains(target, (each) => each.kind === "variable" && each.name === part.name);
  // In `a[2:3] = a[1:2]` the value may share storage with the variable.
  const mayOverlap = !isScalar(value.type) && !isFresh(value, scope) && contains(value, isAssigned);
  const code = isScalar(value.type) ? emit(value, scope) : countedWrite(scope, emit(value, scope));
  return store(target, mayOverlap ? invoke(scope, "values.copy", code) : code, scope);
}

function emitIncrement(value: Expression, scope: Scope): string {
  const term = isScalar(value.type) ? emit(value, scope) : invoke(scope, "reductions.sum", emit(value, scope));
  // The term is worked out first, because that may itself add to the target.
  return `{ const term = ${scope.traced ? invoke(scope, "trace.increment", term) : term}; ${FRAME}.target += term; }`;
}

/** `setup` runs once. Each turn then hands back the arrays that the turn before took from the pool. */
function emitLoop(setup: string[], header: string, first: string[], body: Statement[], scope: Scope): string[] {
  const top = scope.module.fresh("top");
  const start = [`const ${top} = ${FRAME}.top;`, `${header} {`, `${FRAME}.top = ${top};`];
  return ["{", ...setup, ...start, ...first, ...emitBlock(body, scope), "}", "}"];
}

function emitWhile(condition: Expression, body: Statement[], scope: Scope): string[] {
  const turn = scope.module.fresh("turn");
  scope.module.mayGiveUp ||= !scope.once;
  const count = scope.once ? [] : [`${invoke(scope, "frame.countIteration", turn)};`];
  const first = [markPlace(scope.place), `if (!(${emitCondition(condition, scope)})) break;`, ...count];
  return emitLoop([], `for (let ${turn} = 0; ; ${turn}++)`, first, body, scope);
}

function emitStatement(statement: Exclude<Statement, { kind: "block" }>, scope: Scope): string[] {
  switch (statement.kind) {
    case "declaration":
      return [emitDeclaration(statement, scope)];
    case "assignment":
      return emitAssignment(statement.target, statement.value, scope);
    case "increment":
      return [emitIncrement(statement.value, scope)];
    case "evaluation":
      return [`${emit(statement.value, scope)};`];
    case "return": {
      const result = statement.value ? emit(statement.value, scope) : "undefined";
      const work = isScalar(statement.value?.type ?? REAL) ? 2 : RETURN_WORK;
      return [`{ const result = ${counted(scope, work, result)}; ${FRAME}.place = caller; return result; }`];
    }
    case "break":
    case "continue":
      return [`${statement.kind};`];
    case "reject":
    case "fatal_error": {
      const parts = statement.message.map((part) =>
        typeof part === "string" ? quoted(part) : invoke(scope, "display.display", emit(part, scope)),
      );
      return [`${invoke(scope, statement.kind === "reject" ? "frame.reject" : "frame.fail", parts.join(" + "))};`];
    }
    case "if": {
      const otherwise = statement.no.length > 0 ? ["} else {", ...emitBlock(statement.no, scope)] : [];
      return [
        `if (${emitCondition(statement.condition, scope)}) {`,
        ...emitBlock(statement.yes, scope),
        ...otherwise,
        "}",
      ];
    }
    case "while":
      return emitWhile(statement.condition, statement.body, scope);
    case "for": {
      // As in Stan, the upper limit is worked out on every turn.
      const name = variableName(statement.variable);
      const header = `for (let ${name} = ${emit(statement.from, scope)}; ${name} <= ${emit(statement.to, scope)}; ${name}++)`;
      return emitLoop([], header, [], statement.body, scope);
    }
    case "foreach": {
      const { variable, over, body } = statement;
      const list = scope.module.fresh("items");
      const items =
        over.type.kind === "matrix" ? invoke(scope, "containers.to_vector", emit(over, scope)) : emit(over, scope);
      return emitLoop(
        [`const ${list} = ${items};`],
        `for (const ${variableName(variable)} of ${list})`,
        [],
        body,
        scope,
      );
    }
  }
}

export function emitBlock(statements: Statement[], scope: Scope): string[] {
  return statements.flatMap((statement) => {
    if (statement.kind === "block") return ["{", ...emitBlock(statement.body, scope), "}"];
    if (statement.kind === "evaluation" && "hook" in statement.value) return [`${emit(statement.value, scope)};`];
    const counting = scope.counted ? [`${counted(scope, 1, "0")};`] : [];
    return [markPlace(statement.place), ...counting, ...emitStatement(statement, { ...scope, place: statement.place })];
  });
}
