// A BUGS program as it is written. It is plain data, since a model's bundle holds it until the data are known.

/** An index that is left empty, as in `x[, 1]`, is null. */
export interface Reference {
  kind: "reference";
  name: string;
  indices?: (Expression | null)[];
}

/** Operators are calls too, named by their signs. */
export interface Call {
  kind: "call";
  name: string;
  args: Expression[];
  isParenthesized?: true;
}

export type Expression = { kind: "number"; value: number } | Reference | Call;

/** `T(lower, upper)` or `I(lower, upper)`. */
export interface Limits {
  sign: "T" | "I";
  lower: Expression | null;
  upper: Expression | null;
}

export interface Assignment {
  kind: "assignment";
  line: number;
  target: Reference;
  link?: string;
  value: Expression;
}

export interface Sampling {
  kind: "sampling";
  line: number;
  target: Reference;
  distribution: string;
  args: Expression[];
  limits: Limits | null;
}

export type Relation = Assignment | Sampling;

export type Statement = Relation | { kind: "for"; line: number; counter: string; over: Expression; body: Statement[] };

export interface Declaration {
  line: number;
  name: string;
  dims: Expression[];
}

export interface Blocks {
  declarations: Declaration[];
  data: Statement[];
  model: Statement[];
}

export interface Program extends Blocks {
  name: string;
  /** By line number: the file, the line and its text, as a message shows them. */
  places: Record<number, string>;
}

export function everyStatement(block: Statement[]): Statement[] {
  return block.flatMap((each) => [each, ...(each.kind === "for" ? everyStatement(each.body) : [])]);
}

/** An expression and all those inside it. */
export function partsOf(expression: Expression | null | undefined): Expression[] {
  if (!expression) return [];
  const inner = expression.kind === "call" ? expression.args : expression.kind === "reference" && expression.indices;
  return [expression, ...(inner || []).flatMap(partsOf)];
}

/** The expressions in a statement, but not those in a loop's body. */
export function expressionsIn(statement: Statement): Expression[] {
  if (statement.kind === "for") return partsOf(statement.over);
  if (statement.kind === "assignment") return [statement.target, statement.value].flatMap(partsOf);
  const { target, args, limits } = statement;
  return [target, ...args, limits?.lower, limits?.upper].flatMap(partsOf);
}
