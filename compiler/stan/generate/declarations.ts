import {
  type Constraint,
  type Declaration,
  type Expression,
  isFlat,
  isScalar,
  type Sizes,
  type Type,
} from "../syntax/tree.js";
import { emit, isConstant } from "./expressions.js";
import { findStructure } from "./library.js";
import { elementwise } from "./operations.js";
import { countedWrite, invoke, quoted, type Scope, unsupported, variableName } from "./scope.js";

export function emitShape({ dims, leaf }: Sizes, scope: Scope): string {
  const parts = Array.isArray(leaf) ? `[${leaf.map((part) => emitShape(part, scope)).join(", ")}]` : quoted(leaf);
  return `{ dims: [${dims.map((dim) => emit(dim, scope)).join(", ")}], leaf: ${parts} }`;
}

/** Whether the value is a new container that nothing else refers to. */
export function isFresh(value: Expression, scope: Scope): boolean {
  if (value.kind !== "call" || value.userDefined || isConstant(value, scope)) return false;
  return value.name === "multiply" || elementwise(value, scope) !== undefined;
}

function initialValue({ type, sizes, value }: Declaration, scope: Scope): string {
  if (isScalar(type)) return value ? emit(value, scope) : "NaN";
  const length = isFlat(type) ? emit(sizes.dims[0], scope) : undefined;
  if (length && value && isFresh(value, scope)) return invoke(scope, "assignment.adopt", length, emit(value, scope));
  const blank = length
    ? invoke(scope, "values.filled", length, "NaN")
    : invoke(scope, "values.declare", emitShape(sizes, scope));
  return value ? invoke(scope, "assignment.assign", blank, emit(value, scope)) : blank;
}

export function emitDeclaration(declaration: Declaration, scope: Scope): string {
  const value = initialValue(declaration, scope);
  return `let ${variableName(declaration.name)} = ${isScalar(declaration.type) ? value : countedWrite(scope, value)};`;
}

export function emitStructure(name: string, scope: Scope): string {
  const found = findStructure(name);
  if (!found) throw unsupported(scope, `the type ${name}`);
  return scope.module.use(found.name);
}

function emitBounds({ lower, upper }: Constraint, scope: Scope): [string, string] {
  return [lower ? emit(lower, scope) : "-Infinity", upper ? emit(upper, scope) : "Infinity"];
}

/** Checks a variable that is not a parameter against its declaration. */
export function emitCheck(name: string, code: string, type: Type, constraint: Constraint, scope: Scope): string[] {
  const { lower, upper, structure, parts } = constraint;
  if (type.kind === "tuple") {
    return (parts ?? []).flatMap((part, i) =>
      emitCheck(`${name}.${i + 1}`, `${code}[${i}]`, type.parts[i], part, scope),
    );
  }
  if (parts && type.kind === "array") {
    const item = scope.module.fresh("item");
    return [`for (const ${item} of ${code}) {`, ...emitCheck(`${name}[…]`, item, type.element, constraint, scope), "}"];
  }
  if (structure) {
    return [
      `${invoke(scope, "parameters.checkStructure", quoted(name), code, emitStructure(structure, scope), quoted(structure))};`,
    ];
  }
  return lower || upper
    ? [`${invoke(scope, "constraints.checkBounds", quoted(name), code, ...emitBounds(constraint, scope))};`]
    : [];
}

/** The argument of `layOut` for one parameter. */
export function emitLayout({ name, sizes, constraint }: Declaration, scope: Scope): string {
  const { lower, upper, structure, parts } = constraint;
  if (parts) throw unsupported(scope, "a parameter that is a tuple");
  const linear = !lower && !upper && (!structure || structure.startsWith("sum_to_zero"));
  const fields = `name: ${quoted(name)}, shape: ${emitShape(sizes, scope)}, linear: ${linear}, bounded: ${Boolean(lower && upper)}`;
  return `{ ${fields}${structure ? `, structure: ${emitStructure(structure, scope)}` : ""} }`;
}

function constrained({ type, constraint }: Declaration, layout: string, scope: Scope): string {
  const { lower, upper, offset, multiplier, structure } = constraint;
  if (structure) return invoke(scope, "parameters.readStructured", "x", layout, emitStructure(structure, scope));
  const u = `x[${layout}.at]`;
  if (!(lower || upper || offset || multiplier))
    return isScalar(type) ? u : invoke(scope, "parameters.readFree", "x", layout);
  const transform = upper ? "parameters.between" : lower ? "parameters.above" : "parameters.shifted";
  const args =
    lower || upper
      ? emitBounds(constraint, scope)
      : [offset ? emit(offset, scope) : 0, multiplier ? emit(multiplier, scope) : 1];
  if (isScalar(type)) return invoke(scope, transform, u, ...(lower && !upper ? args.slice(0, 1) : args));
  return invoke(scope, "parameters.readEach", "x", layout, scope.module.use(transform), ...args);
}

/** Reads a parameter from the coordinates x, adding its log Jacobian to the target. */
export function emitParameter(declaration: Declaration, layout: string, scope: Scope): string[] {
  const name = variableName(declaration.name);
  const read = `const ${name} = ${constrained(declaration, layout, scope)};`;
  if (!scope.traced) return [read];
  return [read, `${invoke(scope, "trace.parameter", layout, name, ...emitBounds(declaration.constraint, scope))};`];
}
