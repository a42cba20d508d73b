// Stan does not tell prior from likelihood. This tells them apart by what stands left of `~` or `|`.
import {
  assignedBy,
  type Call,
  declaredNames,
  type Expression,
  everyStatement,
  type Program,
  type Statement,
  type Variable,
  variablesIn,
} from "../syntax/tree.js";

/** Functions whose result is some of their first argument's numbers. */
const SELECTING = /^(to_(vector|row_vector|array_1d|matrix)|transpose|col|row|head|tail|segment)$/;

/** The terms that an expression adds up. One that it subtracts is left whole, under a minus sign. */
export function termsOf(sum: Expression): Expression[] {
  if (sum.kind !== "call" || sum.userDefined) return [sum];
  if (sum.name === "add") return sum.args.flatMap(termsOf);
  return sum.name === "subtract" ? [...termsOf(sum.args[0]), { ...sum, name: "minus", args: [sum.args[1]] }] : [sum];
}

export function isDensityCall(term: Expression): term is Call {
  return term.kind === "call" && /_lu?p[dm]f$/.test(term.name);
}

export class Roles {
  /** The transformed parameters, then the model. */
  readonly statements: Statement[];
  private readonly data: Set<string>;
  private readonly parameters: Set<string>;
  /** The variables of loops over a parameter's elements. */
  private readonly aliases = new Set<string>();
  /** For each variable, those that are read to give it a value. */
  private readonly inputs = new Map<string, Variable[]>();
  /** Variables that are added to the target, as brms's `lprior` is. */
  private readonly totals = new Set<string>();

  constructor(program: Program) {
    this.data = declaredNames([...program.data, ...program.transformedData]);
    this.parameters = declaredNames(program.parameters);
    this.statements = [...program.transformedParameters, ...program.model];
    for (const statement of everyStatement(this.statements)) {
      if (statement.kind === "foreach") {
        this.addInputs(statement.variable, statement.over);
        if (this.isParameter(statement.over)) this.aliases.add(statement.variable);
      } else if (statement.kind === "increment") {
        for (const term of termsOf(statement.value)) if (term.kind === "variable") this.totals.add(term.name);
      } else if ("value" in statement && statement.value) {
        for (const name of assignedBy(statement)) this.addInputs(name, statement.value);
      }
    }
  }

  private addInputs(name: string, value: Expression): void {
    this.inputs.set(name, [...(this.inputs.get(name) ?? []), ...variablesIn(value)]);
  }

  /** The variables that an expression reads, directly or through others. */
  private sources(expression: Expression): Variable[] {
    const found = new Map(variablesIn(expression).map((each) => [each.name, each]));
    for (const name of found.keys()) for (const input of this.inputs.get(name) ?? []) found.set(input.name, input);
    return [...found.values()];
  }

  parametersBehind(expression: Expression): string[] {
    return this.sources(expression).flatMap(({ name }) => (this.parameters.has(name) ? name : []));
  }

  /** Single integers are left out: they are sizes and switches. */
  dataBehind(expression: Expression): Variable[] {
    return this.sources(expression).filter(({ name, type }) => this.data.has(name) && type.kind !== "int");
  }

  /** Whether each of its numbers is one of a parameter's. */
  isParameter(variate: Expression): boolean {
    if (variate.kind === "variable") return this.parameters.has(variate.name) || this.aliases.has(variate.name);
    if (variate.kind === "index") return this.isParameter(variate.base);
    if (variate.kind === "list") return variate.items.every((item) => this.isParameter(item));
    return variate.kind === "call" && SELECTING.test(variate.name) && this.isParameter(variate.args[0]);
  }

  isObservation(variate: Expression): boolean {
    if (variate.kind === "variable" && this.data.has(variate.name)) return true;
    return !this.isParameter(variate) && this.dataBehind(variate).length > 0;
  }

  /** The terms that a statement adds to the target, at once or by way of a total. An `_lp` call counts as one. */
  terms(statement: Statement): Expression[] {
    if (!("value" in statement) || !statement.value) return [];
    const isAssignment = statement.kind === "assignment" || statement.kind === "declaration";
    if (isAssignment && !assignedBy(statement).some((name) => this.totals.has(name))) return [];
    return termsOf(statement.value).filter((term) => term.kind !== "variable" || !this.totals.has(term.name));
  }
}
