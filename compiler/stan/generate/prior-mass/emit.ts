// A copy of the density that is cut down to its priors and constants, for runtime/prior-mass.
import type { OperandKind } from "../../runtime/prior-mass/prior-terms.js";
import {
  declarations,
  type Expression,
  hookCall,
  literal,
  mapBodies,
  type Program,
  type Statement,
} from "../../syntax/tree.js";
import { emitParameter } from "../declarations.js";
import { emit } from "../expressions.js";
import { findUnivariate } from "../library.js";
import { slice } from "../priors.js";
import { rewrite } from "../rewrites.js";
import type { Roles } from "../roles.js";
import { type Scope, variableName } from "../scope.js";
import { emitBlock } from "../statements.js";
import { Dependence } from "./dependence.js";
import { findHazard } from "./hazards.js";
import { sortTerms } from "./terms.js";

/** The member `priorTerms` of a `BoundProgram`. */
export function emitPriorTerms(program: Program, roles: Roles, scope: Scope): string[] {
  const dependence = new Dependence(program, roles);
  const sorted = findHazard(program, dependence) ?? sortTerms(program, dependence);
  if ("cause" in sorted) return [`priorTerms: ${JSON.stringify(sorted)},`];

  const sources: string[] = [];
  const kindOf = (operand: Expression): OperandKind =>
    dependence.areFixed([operand]) ? "fixed" : dependence.picksParameters(operand) ? "parameter" : "derived";
  /** Lists a declaration or a term, and returns its index. */
  const list = (place: number, name: string, operands: Expression[]): number => {
    const family = findUnivariate(name);
    const facts = { place, name, kinds: operands.map(kindOf), parents: dependence.parametersBehind(operands) };
    return sources.push(`{ ...${JSON.stringify(facts)}, family: ${family && scope.module.use(family.name)} }`) - 1;
  };
  const ends = ({ lower, upper }: { lower?: Expression; upper?: Expression } = {}): Expression[] => [
    lower ?? literal(-Infinity),
    upper ?? literal(Infinity),
  ];

  const parameters = declarations(program.parameters).flatMap((each, i) => {
    const bounds = ends(each.constraint);
    const values = [list(each.place, "", bounds), variableName(each.name), ...bounds.map((end) => emit(end, scope))];
    return [...emitParameter(each, `layout${i}`, scope), `note(${values.join(", ")});`];
  });
  const notesOf = (statement: Statement): Statement[] => [
    ...sorted.priors
      .filter((term) => term.statement === statement)
      .map(({ value, statement: { place } }) => {
        const { name, args, truncation } = rewrite(value);
        const operands = [...ends(truncation), ...args.slice(1)];
        return hookCall("note", [literal(list(place, name.replace(/_lpdf$/, ""), operands)), args[0], ...operands]);
      }),
    ...sorted.constants
      .filter((term) => term.statement === statement)
      .map(({ value, statement: { place } }) => hookCall("note", [literal(list(place, "", [])), value])),
  ];
  const withNotes = (block: Statement[]): Statement[] =>
    block.flatMap((statement) => [...notesOf(statement), mapBodies(statement, withNotes)]);
  const body = emitBlock(slice(withNotes(roles.statements)), scope);
  return ["priorTerms: {", `sources: [${sources.join(", ")}],`, "run(x, note) {", ...parameters, ...body, "},", "},"];
}
