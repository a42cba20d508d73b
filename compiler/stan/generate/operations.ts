import { SATURATING } from "../runtime/target/trace.js";
import { TRANSCENDENTAL } from "../runtime/target/work.js";
import { type Call, isScalar } from "../syntax/tree.js";
import { findScalarFunction } from "./library.js";
import { counted, invoke, quoted, type Scope } from "./scope.js";

/** Writes a function of numbers, given the code of its arguments. */
export type Operation = (...args: string[]) => string;

const infix =
  (sign: string): Operation =>
  (a, b) =>
    `(${a} ${sign} ${b})`;
const comparison =
  (sign: string): Operation =>
  (a, b) =>
    `(${a} ${sign} ${b} ? 1 : 0)`;

const NATIVE =
  "abs acos acosh asin asinh atan atan2 atanh cbrt ceil cos cosh exp expm1 floor hypot log log10 log1p log2 " +
  "sin sinh sqrt tan tanh trunc";

const IN_PLACE = new Map<string, Operation>([
  ...NATIVE.split(" ").map((name): [string, Operation] => [name, (...args) => `Math.${name}(${args.join(", ")})`]),
  ...Object.entries<Operation>({
    add: infix("+"),
    subtract: infix("-"),
    multiply: infix("*"),
    elt_multiply: infix("*"),
    divide: infix("/"),
    elt_divide: infix("/"),
    fmod: infix("%"),
    logical_eq: comparison("==="),
    logical_neq: comparison("!=="),
    logical_lt: comparison("<"),
    logical_lte: comparison("<="),
    logical_gt: comparison(">"),
    logical_gte: comparison(">="),
    logical_and: (a, b) => `(${a} !== 0 && ${b} !== 0 ? 1 : 0)`,
    logical_or: (a, b) => `(${a} !== 0 || ${b} !== 0 ? 1 : 0)`,
    logical_negation: (a) => `(${a} === 0 ? 1 : 0)`,
    minus: (a) => `(0 - ${a})`,
    plus: (a) => a,
    fma: (a, b, c) => `(${a} * ${b} + ${c})`,
    pi: () => "Math.PI",
    e: () => "Math.E",
    sqrt2: () => "Math.SQRT2",
    machine_precision: () => "Number.EPSILON",
    not_a_number: () => "NaN",
    positive_infinity: () => "Infinity",
    negative_infinity: () => "(-Infinity)",
  }),
]);

function plainOperation({ name, args, type }: Call, scope: Scope): Operation | undefined {
  const [first, second] = args;
  if (name === "multiply" && !isScalar(first.type) && !isScalar(second.type)) return undefined;
  if (name === "divide" && !isScalar(first.type) && !isScalar(second.type)) return undefined;
  if (name.endsWith("divide") && type.kind === "int") return (a, b) => invoke(scope, "scalar.divide", a, b);
  if ((name === "min" || name === "max") && second) return (a, b) => `Math.${name}(${a}, ${b})`;
  if ((name === "log2" || name === "log10") && !first) return () => `Math.LN${name.slice(3)}`;
  if (name === "pow") {
    const squared = second.kind === "number" && second.value === 2;
    return squared ? (a) => invoke(scope, "scalar.square", a) : (a, b) => `Math.pow(${a}, ${b})`;
  }
  const found = findScalarFunction(name);
  const inLibrary = found?.value.length === args.length;
  return IN_PLACE.get(name) ?? (inLibrary ? (...codes) => invoke(scope, found.name, ...codes) : undefined);
}

const ARITHMETIC =
  /^(add|subtract|(elt_)?(multiply|divide)|minus|plus|logical_.*|f?(abs|min|max)|fma|square|sqrt|inv|pi)$/;

export function workOf({ name, args }: Call): number {
  const isSquare = name === "pow" && args[1].kind === "number" && args[1].value === 2;
  return isSquare || ARITHMETIC.test(name) ? 1 : TRANSCENDENTAL;
}

/** The function of numbers that a call applies, to its arguments or to each of their elements, if it is such a call. */
export function elementwise(call: Call, scope: Scope): Operation | undefined {
  const operation = call.userDefined ? undefined : plainOperation(call, scope);
  if (operation && scope.counted) return (...codes) => counted(scope, workOf(call), operation(...codes));
  if (!operation || !scope.traced || call.type.kind === "int") return operation;
  const names = call.args.map((_, i) => `a${i}`);
  // Most results are of no interest, and a trace of many rows must not take long.
  const watched = scope.module.helper("watched", names, [
    `const result = ${operation(...names)};`,
    `if (${invoke(scope, "trace.isOrdinary", "result", SATURATING.test(call.name))}) return result;`,
    `return ${invoke(scope, "trace.watch", quoted(call.name), "() => result", ...names)};`,
  ]);
  return (...codes) => `${watched}(${codes.join(", ")})`;
}
