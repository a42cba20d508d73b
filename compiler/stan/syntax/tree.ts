export type Type =
  | { kind: "int" | "real" | "vector" | "row_vector" | "matrix" | "void" }
  | { kind: "array"; element: Type }
  | { kind: "tuple"; parts: Type[] }
  | { kind: "function"; parameters: Type[] };

export const INT: Type = { kind: "int" };
export const REAL: Type = { kind: "real" };
export const VECTOR: Type = { kind: "vector" };
export const MATRIX: Type = { kind: "matrix" };

/** A list of positions is an `at` whose expression is an array. */
export type Index = { at: Expression } | { from?: Expression; to?: Expression };

export interface Bounds {
  lower?: Expression;
  upper?: Expression;
}

/** Operators are calls too, under the names that Stan's library gives them. */
export interface Call {
  kind: "call";
  name: string;
  args: Expression[];
  type: Type;
  userDefined?: boolean;
  truncation?: Bounds;
  /** Set if the name is JavaScript that the generator added, to be called with the arguments as they are. */
  hook?: true;
}

export interface Variable {
  kind: "variable";
  name: string;
  type: Type;
}

/** `promoted` is the type that an argument is passed as, which picks among overloads. */
export type Expression = { promoted?: Type } & (
  | Call
  | { kind: "number"; value: number; type: Type }
  | Variable
  | { kind: "conditional"; condition: Expression; yes: Expression; no: Expression; type: Type }
  | { kind: "index"; base: Expression; indices: Index[]; type: Type }
  | { kind: "part"; base: Expression; position: number; type: Type }
  /** An array, row vector, matrix or tuple written out. */
  | { kind: "list"; items: Expression[]; type: Type }
);

/** The sizes of a declared type: those of its arrays, then those of its vector or matrix. */
export interface Sizes {
  dims: Expression[];
  leaf: "int" | "real" | "matrix" | Sizes[];
}

export interface Constraint extends Bounds {
  offset?: Expression;
  multiplier?: Expression;
  /** The name of a type such as `simplex`. */
  structure?: string;
  parts?: Constraint[];
}

export interface Declaration {
  kind: "declaration";
  place: number;
  name: string;
  type: Type;
  sizes: Sizes;
  constraint: Constraint;
  value?: Expression;
}

/** `place` is the statement's position in `Program.places`. */
export type Statement =
  | Declaration
  | { kind: "block"; body: Statement[] }
  | ({ place: number } & (
      | { kind: "assignment"; target: Expression; value: Expression }
      | { kind: "increment" | "evaluation"; value: Expression }
      | { kind: "return"; value?: Expression }
      | { kind: "break" | "continue" }
      | { kind: "reject" | "fatal_error"; message: (string | Expression)[] }
      | { kind: "if"; condition: Expression; yes: Statement[]; no: Statement[] }
      | { kind: "while"; condition: Expression; body: Statement[] }
      | { kind: "for"; variable: string; from: Expression; to: Expression; body: Statement[] }
      | { kind: "foreach"; variable: string; over: Expression; body: Statement[] }
    ));

export interface UserFunction {
  name: string;
  parameters: { name: string; type: Type }[];
  body: Statement[];
}

export interface Program {
  /** Each statement's file, line and text, as a message shows them. */
  places: string[];
  functions: UserFunction[];
  data: Statement[];
  transformedData: Statement[];
  parameters: Statement[];
  transformedParameters: Statement[];
  model: Statement[];
  generatedQuantities: Statement[];
}

export function call(name: string, args: Expression[], type: Type): Call {
  return { kind: "call", name, args, type };
}

export function hookCall(name: string, args: Expression[]): Statement {
  return { kind: "evaluation", place: 0, value: { ...call(name, args, { kind: "void" }), hook: true } };
}

export function literal(value: number): Expression {
  return { kind: "number", value, type: REAL };
}

export function isScalar(type: Type): boolean {
  return type.kind === "int" || type.kind === "real";
}

/** Whether values of the type are held as one Float64Array. */
export function isFlat(type: Type): boolean {
  return type.kind === "vector" || type.kind === "row_vector" || (type.kind === "array" && isScalar(type.element));
}

export function declarations(block: Statement[]): Declaration[] {
  return block.filter((statement) => statement.kind === "declaration");
}

export function children(expression: Expression): Expression[] {
  switch (expression.kind) {
    case "call":
      return [...expression.args, ...Object.values(expression.truncation ?? {})];
    case "conditional":
      return [expression.condition, expression.yes, expression.no];
    case "index":
      return [expression.base, ...expression.indices.flatMap((index) => Object.values(index))];
    case "part":
      return [expression.base];
    case "list":
      return expression.items;
    default:
      return [];
  }
}

/** Whether the expression, or any part of it, passes the test. */
export function contains(expression: Expression, test: (part: Expression) => boolean): boolean {
  return test(expression) || children(expression).some((child) => contains(child, test));
}

export function variablesIn(expression: Expression): Variable[] {
  return expression.kind === "variable" ? [expression] : children(expression).flatMap(variablesIn);
}

function root(target: Expression): string[] {
  if (target.kind === "list") return target.items.flatMap(root);
  return "base" in target ? root(target.base) : target.kind === "variable" ? [target.name] : [];
}

/** The variables that a statement itself declares or assigns. */
export function assignedBy(statement: Statement): string[] {
  if (statement.kind === "declaration") return [statement.name];
  return statement.kind === "assignment" ? root(statement.target) : [];
}

/** The statements of a block, and all those inside them. */
export function everyStatement(block: Statement[]): Statement[] {
  return block.flatMap((each) => [
    each,
    ...everyStatement(each.kind === "if" ? [...each.yes, ...each.no] : "body" in each ? each.body : []),
  ]);
}

/** The statement with its blocks, if it has any, changed. */
export function mapBodies(statement: Statement, change: (body: Statement[]) => Statement[]): Statement {
  if (statement.kind === "if") return { ...statement, yes: change(statement.yes), no: change(statement.no) };
  return "body" in statement ? { ...statement, body: change(statement.body) } : statement;
}

/** The expressions that a statement itself works out. */
export function readBy(statement: Statement): Expression[] {
  if (statement.kind === "declaration") return [...statement.sizes.dims, ...(statement.value ? [statement.value] : [])];
  if (statement.kind === "assignment") return [statement.target, statement.value];
  if ("value" in statement) return statement.value ? [statement.value] : [];
  if (statement.kind === "for") return [statement.from, statement.to];
  if (statement.kind === "foreach") return [statement.over];
  return "condition" in statement ? [statement.condition] : [];
}

export function declaredNames(block: Statement[]): Set<string> {
  return new Set(declarations(block).map(({ name }) => name));
}

export function isJump({ kind }: Statement): boolean {
  return kind === "break" || kind === "continue";
}
