import { ANY, type ArgumentRange, type Univariate } from "../runtime/distributions/univariate.js";
import { TRANSCENDENTAL } from "../runtime/target/work.js";
import { type Call, type Expression, isScalar, literal } from "../syntax/tree.js";
import { findUnivariate } from "./library.js";
import { Loop } from "./loop.js";
import { counted, FRAME, invoke, quoted, type Scope } from "./scope.js";

/** A check, or a term of a sum. Its code refers to the arguments that it needs by `local`. */
interface Piece {
  needs: string[];
  check?: string;
  term?: string;
  /** The operations in the term, for the counted copy. */
  work?: number;
}

/** The distributions whose terms in the variate need no logarithm or exponential. */
const ARITHMETIC = new Set(["normal", "std_normal", "double_exponential", "exponential", "uniform"]);
/** A term of these that joins the variate to the parameters needs several log gamma functions. */
const GAMMA_RATIO = /neg_binomial|beta_binomial/;
/** A tail area is a series or a continued fraction. */
export const TAIL_WORK = 5 * TRANSCENDENTAL;

type Arguments = Map<string, Expression>;

function local(name: string): string {
  return `_${name}`;
}

/** The test of an argument, and the call that rejects the point if it fails. */
export function argumentCheck(label: string, name: string, { min, max, text }: ArgumentRange) {
  const what = quoted(`${label}: ${name === "y" ? "the variate" : name}`);
  return {
    test: (value: string): string =>
      max === Infinity ? `${value} >= ${min}` : `${value} >= ${min} && ${value} <= ${max}`,
    failure: (value: string, scope: Scope): string => {
      const refuse = invoke(scope, "univariate.outside", what, "value", quoted(text), name === "y");
      return `${scope.module.helper("refuse", ["value"], [`${refuse};`])}(${value})`;
    },
  };
}

function check(label: string, name: string, range: ArgumentRange, scope: Scope): Piece {
  const { test, failure } = argumentCheck(label, name, range);
  return { needs: [name], check: `if (!(${test(local(name))})) ${failure(local(name), scope)};` };
}

function statements(pieces: Piece[], total: string): string[] {
  const terms = pieces.flatMap(({ term }) => term ?? []);
  return [
    ...pieces.flatMap((piece) => piece.check ?? []),
    ...(terms.length > 0 ? [`${total} += ${terms.join(" + ")};`] : []),
  ];
}

/** Sums the pieces over the elements of the arguments. Those that need only scalars are worked out once and multiplied. */
function emitSum(pieces: Piece[], args: Arguments, scope: Scope): string {
  const loop = new Loop(scope);
  const once = ({ needs }: Piece): boolean => needs.every((name) => isScalar((args.get(name) as Expression).type));
  const all = pieces.map((piece) => ({ ...piece, term: piece.term && counted(scope, piece.work ?? 1, piece.term) }));
  const define = (scalars: boolean): string[] =>
    [...args]
      .filter(([, arg]) => isScalar(arg.type) === scalars)
      .map(([name, arg]) => `const ${local(name)} = ${loop.element(arg)};`);
  const head = [...define(true), "let each = 0;", ...statements(all.filter(once), "each")];
  const elements = define(false);
  if (elements.length === 0) return loop.close("density", [...head, "return each;"]);
  const repeated = all.filter((piece) => !once(piece));
  return loop.close("density", [
    "if (n === 0) return 0;",
    ...head,
    "let total = 0;",
    "for (let i = 0; i < n; i++) {",
    ...elements,
    ...statements(repeated, "total"),
    "}",
    "return total + n * each;",
  ]);
}

export interface Family {
  name: string;
  /** Such as `lpdf` or `rng`. */
  suffix: string;
  code: string;
  value: Univariate;
  parameters: string[];
}

/** The operations in a term of a log density. */
export function termWork({ name }: Family, key: string): number {
  if (key.startsWith("y") && ARITHMETIC.has(name)) return 3;
  return TRANSCENDENTAL * (key.includes(" ") ? (GAMMA_RATIO.test(name) ? 6 : 1.5) : 1);
}

function emitDensity({ args, truncation }: Call, family: Family, checks: Piece[], scope: Scope): string {
  const { name, code, value, parameters } = family;
  const named: Arguments = new Map(["y", ...parameters].map((each, i) => [each, args[i]]));
  const pieces = [check(name, "y", value.domains.y, scope), ...checks];
  for (const key of Object.keys(value.terms)) {
    const needs = key.split(" ").filter(Boolean);
    const compute = scope.module.constant("term", `${code}.terms[${quoted(key)}]`);
    pieces.push({ needs, term: `${compute}(${needs.map(local).join(", ")})`, work: termWork(family, key) });
  }
  if (truncation) {
    named.set("lower", truncation.lower ?? literal(-Infinity)).set("upper", truncation.upper ?? literal(Infinity));
    const needs = ["lower", "upper", ...parameters];
    pieces.push({ needs, work: TAIL_WORK, term: invoke(scope, "univariate.truncation", code, ...needs.map(local)) });
    pieces.push({ needs: ["y", "lower", "upper"], term: "(_y >= _lower && _y <= _upper ? 0 : -Infinity)" });
  }
  if (!scope.traced) return emitSum(pieces, named, scope);
  const needs = ["y", ...parameters];
  pieces.push({
    needs,
    term: invoke(scope, "trace.univariate", quoted(name), code, truncation !== undefined, ...needs.map(local)),
  });
  return invoke(scope, "trace.densityValue", emitSum(pieces, named, scope));
}

function emitTail(
  { args }: Call,
  upper: boolean,
  { name, code, parameters }: Family,
  checks: Piece[],
  scope: Scope,
): string {
  const needs = ["y", ...parameters];
  const term = invoke(scope, "univariate.logTail", code, upper, ...needs.map(local));
  const pieces: Piece[] = [check(name, "y", ANY, scope), ...checks, { needs, term, work: TAIL_WORK }];
  if (scope.traced) pieces.push({ needs, term: invoke(scope, "trace.tail", quoted(name), ...parameters.map(local)) });
  return emitSum(pieces, new Map(needs.map((each, i) => [each, args[i]])), scope);
}

function emitDraw({ args, type }: Call, { code, parameters }: Family, checks: Piece[], scope: Scope): string {
  const loop = new Loop(scope);
  const steps = [
    ...parameters.map((name, i) => `const ${local(name)} = ${loop.element(args[i])};`),
    ...statements(checks, ""),
  ];
  const draw = `${code}.draw(${[`${FRAME}.random`, ...parameters.map(local)].join(", ")})`;
  return isScalar(type) ? loop.close("draw", [...steps, `return ${draw};`]) : loop.collect(draw, steps);
}

/** The distribution of one number that a call names, if the runtime has that function of it. */
export function findFamily(call: Call, scope: Scope): Family | undefined {
  const [, name, suffix] = /^(.*)_(lpdf|lpmf|lcdf|lccdf|cdf|rng)$/.exec(call.name) ?? [];
  const found = findUnivariate(name);
  if (!found) return undefined;
  const { value } = found;
  const parameters = Object.keys(value.domains).slice(1);
  if (call.args.length !== parameters.length + Number(suffix !== "rng")) return undefined;
  if (suffix === "rng" ? !value.draw : !value.logTail && (call.truncation || suffix.endsWith("cdf"))) return undefined;
  return { name, suffix, code: scope.module.use(found.name), value, parameters };
}

/** A density, tail area or draw of a distribution of one number, if the call is one that the runtime has. */
export function emitUnivariate(call: Call, scope: Scope): string | undefined {
  const family = findFamily(call, scope);
  if (!family) return undefined;
  const { name, suffix, value, parameters } = family;
  const checks = parameters.map((each) => check(name, each, value.domains[each], scope));
  if (suffix === "rng") return emitDraw(call, family, checks, scope);
  if (!suffix.endsWith("cdf")) return emitDensity(call, family, checks, scope);
  const logArea = emitTail(call, suffix === "lccdf", family, checks, scope);
  if (suffix !== "cdf") return logArea;
  return scope.traced ? invoke(scope, "trace.watch", quoted("exp"), "Math.exp", logArea) : `Math.exp(${logArea})`;
}
