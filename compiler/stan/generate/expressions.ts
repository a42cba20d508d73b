import { isSingle } from "../syntax/read-expression.js";
import { contains, type Expression, type Index, isFlat, isScalar, type Type } from "../syntax/tree.js";
import { counted, countedWrite, invoke, type Scope, variableName } from "./scope.js";
import { userFunction } from "./user-function.js";

/** Whether working it out draws random numbers, or reads or adds to the target. */
export function hasEffects(expression: Expression): boolean {
  return contains(expression, (part) => part.kind === "call" && /^target$|_(rng|lp|jacobian)$/.test(part.name));
}

/** Whether the value is the same at every evaluation. */
export function isConstant(expression: Expression, { constants }: Scope): boolean {
  const varies = (part: Expression): boolean =>
    part.kind === "variable" && part.type.kind !== "function" && !constants?.has(part.name);
  return constants !== undefined && !contains(expression, varies) && !hasEffects(expression);
}

/** A variable that lives as long as the data. */
export function cacheName(key: string, { module }: Scope): string {
  const name = module.caches.get(key) ?? module.fresh("cache");
  module.caches.set(key, name);
  return name;
}

/** Worked out when first reached rather than in advance, since a condition may guard it. */
export function cached(code: string, scope: Scope): string {
  return `(${cacheName(code, scope)} ??= ${invoke(scope, "values.keep", code)})`;
}

export function uncached(scope: Scope): Scope {
  return { ...scope, constants: undefined, counted: false };
}

export function emitIndices(indices: Index[], scope: Scope): string {
  const one = (index: Index): string => {
    if ("at" in index) return emit(index.at, scope);
    return `{ ${Object.entries(index)
      .map(([end, value]) => `${end}: ${emit(value, scope)}`)
      .join(", ")} }`;
  };
  return `[${indices.map(one).join(", ")}]`;
}

export interface Indexed {
  code: string;
  type: Type;
  rest: Index[];
}

/** Steps into arrays of containers by single indices, leaving at least `spare` indices. */
export function descend(base: Expression, indices: Index[], spare: number, scope: Scope): Indexed {
  let [code, type, rest] = [emit(base, scope), base.type, indices];
  while (rest.length > spare && isSingle(rest[0]) && type.kind === "array" && !isFlat(type)) {
    [code, type, rest] = [invoke(scope, "indexing.item", code, emit(rest[0].at, scope)), type.element, rest.slice(1)];
  }
  return { code, type, rest };
}

function emitIndexed(base: Expression, indices: Index[], scope: Scope): string {
  const { code, type, rest } = descend(base, indices, 0, scope);
  if (rest.length === 0) return code;
  if (!rest.every(isSingle))
    return countedWrite(scope, invoke(scope, "indexing.select", code, emitIndices(rest, scope)));
  const access = isFlat(type) ? "indexing.element" : rest.length === 2 ? "indexing.entry" : "indexing.matrixRow";
  const read = invoke(scope, access, code, ...rest.map(({ at }) => emit(at, scope)));
  return access === "indexing.matrixRow" ? countedWrite(scope, read) : counted(scope, 1, read);
}

function emitList(items: Expression[], type: Type, scope: Scope): string {
  const codes = items.map((item) => emit(item, scope));
  if (type.kind === "matrix") return invoke(scope, "values.stackRows", `[${codes.join(", ")}]`);
  if (!isFlat(type)) return `[${codes.join(", ")}]`;
  if (codes.length > 16) return invoke(scope, "values.flatten", `[${codes.join(", ")}]`);
  // Such lists are common in ODE systems, where a function of any number of arguments would be slow.
  const names = codes.map((_, i) => `a${i}`);
  const stores = names.map((name, i) => `out[${i}] = ${name};`);
  const body = [`const out = ${invoke(scope, "pool.take", names.length)};`, ...stores, "return out;"];
  return `${scope.module.helper("list", names, body)}(${codes.join(", ")})`;
}

export function emitCondition(expression: Expression, scope: Scope): string {
  return `${emit(expression, scope)} !== 0`;
}

/** JavaScript for an expression, which needs no parentheses around it. */
export function emit(expression: Expression, scope: Scope): string {
  if (expression.kind === "call" && expression.hook) {
    return `${expression.name}(${expression.args.map((arg) => emit(arg, scope)).join(", ")})`;
  }
  const costly = (part: Expression): boolean =>
    part.kind === "call"
      ? part.name !== "minus" || !isScalar(part.type)
      : part.kind !== "variable" && !isScalar(part.type);
  if (isConstant(expression, scope) && contains(expression, costly))
    return cached(emit(expression, uncached(scope)), scope);
  switch (expression.kind) {
    case "number":
      return expression.value < 0 ? `(${expression.value})` : String(expression.value);
    case "variable": {
      const { name, type } = expression;
      return type.kind === "function" ? userFunction(name, type.parameters, scope) : variableName(name);
    }
    case "conditional":
      return `(${emitCondition(expression.condition, scope)} ? ${emit(expression.yes, scope)} : ${emit(expression.no, scope)})`;
    case "index":
      return emitIndexed(expression.base, expression.indices, scope);
    case "part":
      return `${emit(expression.base, scope)}[${expression.position}]`;
    case "list":
      return emitList(expression.items, expression.type, scope);
    case "call":
      return scope.module.emitCall(expression, scope);
  }
}
