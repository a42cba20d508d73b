// A copy of the density that is cut down to its priors, for runtime/target/starts.ts. It hands each prior's variate and
// arguments to `note`, and works out nothing that those do not need, so its cost does not grow with the data.
import {
  assignedBy,
  type Call,
  declarations,
  everyStatement,
  hookCall,
  isJump,
  literal,
  mapBodies,
  type Program,
  readBy,
  type Statement,
  variablesIn,
} from "../syntax/tree.js";
import { emitParameter } from "./declarations.js";
import { emit } from "./expressions.js";
import { findUnivariate } from "./library.js";
import { rewrite } from "./rewrites.js";
import { isDensityCall, type Roles } from "./roles.js";
import { quoted, type Scope, variableName } from "./scope.js";
import { emitBlock } from "./statements.js";

/** Keeps the calls of hooks, and what gives a value to the variables that they need: a backward slice. */
export function slice(statements: Statement[]): Statement[] {
  const needed = new Set<string>();
  const matters = (statement: Statement): boolean =>
    (statement.kind === "evaluation" && "hook" in statement.value) ||
    assignedBy(statement).some((name) => needed.has(name));
  const keep = (block: Statement[]): Statement[] =>
    block.flatMap((statement) => {
      const inner = everyStatement([statement]);
      const isLoop = "body" in statement && statement.kind !== "block";
      if (!inner.some(matters) && (isLoop || !inner.some(isJump))) return [];
      for (const { name } of readBy(statement).flatMap(variablesIn)) needed.add(name);
      return mapBodies(statement, keep);
    });
  for (;;) {
    const before = needed.size;
    const kept = keep(statements);
    if (needed.size === before) return kept;
  }
}

/** The members of a `BoundProgram` that describe its priors. */
export function emitPriors(program: Program, roles: Roles, scope: Scope): string[] {
  const distributions: string[] = [];
  const unclear = new Set<string>();
  const note = (written: Call): Statement => {
    const { name, args, truncation, userDefined } = rewrite(written);
    const family = userDefined ? undefined : findUnivariate(name.replace(/_lpdf$/, ""));
    const index = distributions.push(
      `{ name: ${quoted(userDefined ? "" : name)}, family: ${family && scope.module.use(family.name)} }`,
    );
    const bounds = [truncation?.lower ?? literal(-Infinity), truncation?.upper ?? literal(Infinity)];
    return hookCall("note", [literal(index - 1), args[0], ...bounds, ...(userDefined ? [] : args.slice(1))]);
  };
  /** `sometimes` says that the parameters decide whether the block runs. */
  const withNotes = (block: Statement[], sometimes: boolean): Statement[] =>
    block.flatMap((statement) => {
      const notes = roles.terms(statement).flatMap((term) => {
        const variate = isDensityCall(term) ? term.args[0] : undefined;
        if (variate && roles.isParameter(variate) && !sometimes) return note(term as Call);
        const hidden = variate ?? (statement.kind === "evaluation" ? term : undefined);
        if (hidden && !(variate && roles.isObservation(variate))) {
          for (const name of roles.parametersBehind(hidden)) unclear.add(name);
        }
        return [];
      });
      const varies = "condition" in statement && roles.parametersBehind(statement.condition).length > 0;
      return [...notes, mapBodies(statement, (body) => withNotes(body, sometimes || varies))];
    });
  const body = emitBlock(slice(withNotes(roles.statements, false)), scope);
  const parameters = declarations(program.parameters).flatMap((each, i) => {
    const { lower, upper, offset, multiplier } = each.constraint;
    const transform = [
      lower ?? literal(-Infinity),
      upper ?? literal(Infinity),
      offset ?? literal(0),
      multiplier ?? literal(1),
    ].map((part) => emit(part, scope));
    return [...emitParameter(each, `layout${i}`, scope), `note(${i}, ${variableName(each.name)}, ${transform});`];
  });
  return [
    `distributions: [${distributions.join(", ")}],`,
    `unclear: ${JSON.stringify([...unclear])},`,
    "priors(x, note) {",
    ...parameters,
    ...body,
    "},",
  ];
}
