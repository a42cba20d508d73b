// What may change the prior without showing among the terms of the target.
import type { Doubt } from "../../runtime/prior-mass/prior-terms.js";
import { contains, type Expression, everyStatement, type Program, readBy, type Statement } from "../../syntax/tree.js";
import { isDensityCall } from "../roles.js";
import type { Dependence } from "./dependence.js";
import { doubtfulConstraint } from "./ranges.js";

const touchesTarget = (part: Expression): boolean =>
  part.kind === "call" && (part.userDefined ? /_(lp|jacobian)$/.test(part.name) : part.name === "target");

const reads = (statement: Statement, test: (part: Expression) => boolean): boolean =>
  readBy(statement).some((expression) => contains(expression, test));

/** Whether it is a call of one of these functions, or passes one on. */
const invokes = (part: Expression, names: ReadonlySet<string>): boolean =>
  part.kind === "call" && [part, ...part.args].some((each) => "name" in each && names.has(each.name));

/** The program's own functions that may call `reject`, themselves or through others. */
function rejectingFunctions({ functions }: Program): Set<string> {
  const names = new Set<string>();
  const rejects = (each: Statement): boolean => each.kind === "reject" || reads(each, (part) => invokes(part, names));
  for (let before = -1; names.size > before; ) {
    before = names.size;
    for (const { name, body } of functions) if (everyStatement(body).some(rejects)) names.add(name);
  }
  return names;
}

export function findHazard(program: Program, dependence: Dependence): Doubt | undefined {
  const rejecting = rejectingFunctions(program);
  for (const statement of dependence.statements) {
    if (statement.kind === "block") continue;
    const { place } = statement;
    if (reads(statement, touchesTarget)) return { place, cause: "uses a function that reads or adds to the target" };
    const controls = dependence.controlsOf(statement);
    // A density that rejects is a likelihood of zero, which takes nothing from the prior.
    const mayReject = (part: Expression): boolean =>
      invokes(part, rejecting) && !dependence.areFixed([part, ...controls]) && !isDensityCall(part);
    if (statement.kind === "reject" ? !dependence.areFixed(controls) : reads(statement, mayReject)) {
      return { place, cause: "may reject some of the prior" };
    }
  }
  const constrained = doubtfulConstraint(program, dependence);
  return constrained && { place: constrained.place, cause: "has a constraint that may reject some of the prior" };
}
