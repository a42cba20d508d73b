// What each variable and statement of a density may depend on, through values and through the flow of control. Where
// `Roles` gives a good guess, this errs on one side only: what it calls fixed is fixed.
import {
  assignedBy,
  children,
  contains,
  type Declaration,
  declaredNames,
  type Expression,
  everyStatement,
  isJump,
  type Program,
  readBy,
  type Statement,
  type Type,
} from "../../syntax/tree.js";
import type { Roles } from "../roles.js";

export type Assignment = Extract<Statement, { kind: "assignment" }> | (Declaration & { value: Expression });

export const isSize = (part: Expression): boolean =>
  part.kind === "call" && !part.userDefined && /^(size|rows|cols|dims|num_elements)$/.test(part.name);

const isInteger = (type: Type): boolean => type.kind === "int" || (type.kind === "array" && isInteger(type.element));

/** The indices and counts by which an expression picks among numbers. */
function integersIn(expression: Expression): Expression[] {
  return isInteger(expression.type) ? [expression] : children(expression).flatMap(integersIn);
}

function append<T>(lists: Map<string, T[]>, name: string, items: T[]): void {
  lists.set(name, [...(lists.get(name) ?? []), ...items]);
}

/** The conditions under which a loop is left, or a turn cut short. */
function exitsOf(body: Statement[]): Expression[] {
  return everyStatement(body).flatMap((each) =>
    each.kind === "if" && everyStatement([each]).some(isJump) ? [each.condition] : [],
  );
}

export class Dependence {
  /** Those of the transformed parameters and the model, at any depth, in the order of the text. */
  readonly statements: Statement[];
  private readonly parameters: Set<string>;
  /** The variables whose sizes Stan holds to the data. */
  private readonly sizedByData: Set<string>;
  private readonly inputs = new Map<string, Expression[]>();
  private readonly assignments = new Map<string, Assignment[]>();
  private readonly controls = new Map<Statement, Expression[]>();

  constructor(
    program: Program,
    private readonly roles: Roles,
  ) {
    this.statements = everyStatement(roles.statements);
    this.parameters = declaredNames(program.parameters);
    this.sizedByData = declaredNames([...program.parameters, ...program.transformedParameters]);
    this.walk(roles.statements, []);
  }

  private walk(block: Statement[], controls: Expression[]): void {
    for (const statement of block) {
      this.controls.set(statement, controls);
      for (const name of assignedBy(statement)) {
        append(this.inputs, name, [...readBy(statement), ...controls]);
        if ("value" in statement && statement.value) append(this.assignments, name, [statement as Assignment]);
      }
      if ("variable" in statement) append(this.inputs, statement.variable, readBy(statement));
      if (statement.kind === "block") this.walk(statement.body, controls);
      else if (statement.kind === "if")
        this.walk([...statement.yes, ...statement.no], [...controls, statement.condition]);
      else if ("body" in statement) {
        const isOverParameter = statement.kind === "foreach" && this.roles.isParameter(statement.over);
        const turns = isOverParameter ? integersIn(statement.over) : readBy(statement);
        this.walk(statement.body, [...controls, ...turns, ...exitsOf(statement.body)]);
      }
    }
  }

  private namesIn(expression: Expression): string[] {
    if (expression.kind === "variable") return [expression.name];
    const parts = children(expression);
    if (isSize(expression) && parts[0].kind === "variable" && this.sizedByData.has(parts[0].name)) return [];
    return parts.flatMap((part) => this.namesIn(part));
  }

  private namesBehind(expressions: Expression[]): string[] {
    const found = new Set(expressions.flatMap((each) => this.namesIn(each)));
    for (const name of found) {
      for (const input of this.inputs.get(name) ?? []) for (const other of this.namesIn(input)) found.add(other);
    }
    return [...found];
  }

  /** What decides whether a statement runs, and how often. */
  controlsOf(statement: Statement): Expression[] {
    return this.controls.get(statement) ?? [];
  }

  assignmentsTo(name: string): Assignment[] {
    return this.assignments.get(name) ?? [];
  }

  parametersBehind(expressions: Expression[]): string[] {
    return this.namesBehind(expressions).filter((name) => this.parameters.has(name));
  }

  /** Whether they depend on the data alone. */
  areFixed(expressions: Expression[]): boolean {
    return this.parametersBehind(expressions).length === 0;
  }

  /** Whether each of its numbers is one of a parameter's, and always the same one. */
  picksParameters(expression: Expression): boolean {
    return this.roles.isParameter(expression) && this.areFixed(integersIn(expression));
  }

  /** Whether some part passes the test, of the expression or of what gives its variables their values. */
  isBuiltOn(expression: Expression, test: (part: Expression) => boolean): boolean {
    const values = this.namesBehind([expression]).flatMap((name) => this.assignmentsTo(name).map(({ value }) => value));
    return [expression, ...values].some((each) => contains(each, test));
  }
}
