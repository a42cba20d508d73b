import { contains, type Expression, everyStatement, hookCall, mapBodies, type Statement } from "../syntax/tree.js";
import { hasEffects } from "./expressions.js";
import { isDensityCall, type Roles } from "./roles.js";
import type { Scope } from "./scope.js";

/** What stands left of `~` or `|`, or is sliced by `reduce_sum`, if it is made of data. */
function observationOf(term: Expression, roles: Roles): Expression | undefined {
  if (term.kind !== "call") return undefined;
  const at = /_(lu?p[dm]f|lc?cdf)$/.test(term.name) ? 0 : term.name.startsWith("reduce_sum") ? 1 : -1;
  const variate = term.args[at];
  return variate && roles.isObservation(variate) && !hasEffects(variate) ? variate : undefined;
}

export function hasObservations(roles: Roles): boolean {
  return everyStatement(roles.statements).some(
    (each) => "value" in each && each.value && contains(each.value, (part) => !!observationOf(part, roles)),
  );
}

/** Has each term of the target report its observations to the trace. One written by hand reports all its data. */
export function withObserving(block: Statement[], roles: Roles, scope: Scope): Statement[] {
  return block.flatMap((statement) => {
    const observed = roles
      .terms(statement)
      .flatMap<Expression>((term) => observationOf(term, roles) ?? (isDensityCall(term) ? [] : roles.dataBehind(term)));
    const inner = mapBodies(statement, (body) => withObserving(body, roles, scope));
    return observed.length > 0 ? [inner, hookCall(scope.module.use("trace.observe"), observed)] : inner;
  });
}
