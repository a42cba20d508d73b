import {
  apply,
  choose,
  list,
  log,
  minus,
  negate,
  over,
  pick,
  plus,
  ranked,
  reduce,
  sqrt,
  sum,
  times,
} from "../terms/arithmetic.js";
import { isNode, MAX_NODES, refuse, type Term } from "../terms/term.js";
import { ofDistributions, ofMultivariates } from "./densities.js";
import { elementwise, type LibraryFunction, whole } from "./function.js";
import { fromRows, inverseOf, logDeterminant, matrixProduct, rowsOf, transposed } from "./matrices.js";
import { dimsOf, grid, integersOf, itemsOf, scalarOf, upTo, type Value, vectorOf } from "./values.js";

const pooled = (each: (items: Term[]) => Value): LibraryFunction => ({
  arity: [1, Infinity],
  apply: (args) => each(args.flatMap(itemsOf)),
});

/** Pairs of a name here and Stan's. One name serves for both. */
function fromStan(count: number, pairs: string): Record<string, LibraryFunction> {
  const names = pairs.split(/,\s+/).map((pair) => pair.split(" "));
  return Object.fromEntries(
    names.map(([own, stan = own]) => [own, elementwise((...args) => apply(stan, ...args), count)]),
  );
}

/** The operations that often give an infinity at an edge. */
const UNBOUNDED = /^(log|log_inv_logit|logit|divide|lgamma)$/;

/** As in JAGS, 0 times an infinity is 0, which `y * log(p)` relies on. The test is left out where it is seldom needed. */
function multiply(a: Term, b: Term): Term {
  const unless = (factor: Term, other: Term, product: Term): Term =>
    (isNode(other) ? UNBOUNDED.test(other.op) : !Number.isFinite(other)) ? choose(factor, product, 0) : product;
  return unless(a, b, unless(b, a, apply("multiply", a, b)));
}

function checkedLength(length: number): number {
  return length <= MAX_NODES
    ? Math.max(0, length)
    : refuse(`a vector has ${length} elements, and the limit is ${MAX_NODES}`);
}

/** Unlike R's, it is empty if it would run backwards. */
function range(from: Value, to: Value): Value {
  const [first, last] = [from, to].flatMap((end) =>
    integersOf(scalarOf(end, "each end of a range"), "each end of a range"),
  );
  return grid(upTo(checkedLength(last - first + 1)).map((k) => first + k));
}

function repeat(value: Value, counts: Value): Value {
  const [items, repeats] = [itemsOf(value), integersOf(counts, "the count of rep")];
  if (repeats.length === 1)
    return grid(upTo(checkedLength(repeats[0] * items.length)).map((k) => items[k % items.length]));
  checkedLength(sum(vectorOf(counts, items.length, "the count of rep")) as number);
  return grid(items.flatMap((item, k) => upTo(repeats[k]).map(() => item)));
}

const mean = (items: Term[]): Term => over(sum(items), items.length);

function deviation(items: Term[]): Term {
  const center = mean(items);
  return sqrt(over(sum(items.map((item) => apply("square", minus(item, center)))), items.length - 1));
}

/** Ties are ranked in their order. */
function ranks(items: Term[]): Term[] {
  return items.map((item, i) =>
    sum(items.map((other, j) => (i === j ? 1 : apply(j < i ? "logical_lte" : "logical_lt", other, item)))),
  );
}

function order(items: Term[]): Term[] {
  const all = ranks(items);
  return all.map((_, k) => sum(all.map((rank, i) => times(i + 1, apply("logical_eq", rank, k + 1)))));
}

/** With a position, as in WinBUGS, it counts the elements that are at most that one. */
function rank([vector, position]: Value[]): Value {
  const items = itemsOf(vector);
  if (position === undefined) return grid(ranks(items));
  const pivot = pick(list(items), scalarOf(position, "the position"));
  return sum(items.map((item) => apply("logical_lte", item, pivot)));
}

/** Level beyond the two ends. */
function interpolate(at: Value, knots: Value, heights: Value): Value {
  const x = itemsOf(knots);
  const y = vectorOf(heights, x.length, "the third argument of interp.lin");
  const rise = (k: number): Term => {
    const share = over(minus(scalarOf(at, "the first argument of interp.lin"), x[k]), minus(x[k + 1], x[k]));
    return times(minus(y[k + 1], y[k]), apply("fmax", 0, apply("fmin", 1, share)));
  };
  return sum([y[0], ...upTo(x.length - 1).map(rise)]);
}

function innerProduct(a: Value, b: Value): Value {
  const [left, right] = [itemsOf(a), itemsOf(b)];
  if (left.length !== right.length) refuse(`the arguments of inprod have ${left.length} and ${right.length} elements`);
  return sum(left.map((each, k) => apply("multiply", each, right[k])));
}

export const FUNCTIONS = new Map<string, LibraryFunction>(
  Object.entries({
    ...ofDistributions(),
    ...ofMultivariates(),
    ...fromStan(
      1,
      `negate minus, ! logical_negation, abs, cos, cosh, exp, log, logit, sin, sinh, sqrt, step, tan, tanh, trunc,
      acos, acosh, asin, asinh, atan, atanh, arccos acos, arccosh acosh, arcsin asin, arcsinh asinh, arctan atan,
      arctanh atanh, icloglog inv_cloglog, ilogit inv_logit, loggam lgamma, phi Phi, probit inv_Phi`,
    ),
    ...fromStan(
      2,
      `+ add, - subtract, / divide, ^ pow, pow, && logical_and, || logical_or, < logical_lt, <= logical_lte,
      > logical_gt, >= logical_gte, == logical_eq, != logical_neq, equals logical_eq`,
    ),
    "*": elementwise(multiply),
    cloglog: elementwise((p) => log(negate(apply("log1m", p)))),
    ifelse: elementwise(choose),
    logfact: elementwise((x) => apply("lgamma", plus(x, 1))),
    round: elementwise((x) => apply("floor", plus(x, 0.5))),
    ...Object.fromEntries(["sum", "prod", "min", "max"].map((name) => [name, pooled((items) => reduce(name, items))])),
    c: pooled(grid),
    mean: whole((x) => mean(itemsOf(x))),
    sd: whole((x) => deviation(itemsOf(x))),
    length: whole((x) => itemsOf(x).length),
    dim: whole((x) => grid(dimsOf(x).length > 0 ? dimsOf(x) : [1])),
    sort: whole((x) => grid(itemsOf(x).map((_, k, items) => ranked(list(items), k + 1)))),
    ranked: whole((x, position) => ranked(list(itemsOf(x)), scalarOf(position, "the rank"))),
    rank: { arity: [1, 2], apply: rank },
    order: whole((x) => grid(order(itemsOf(x)))),
    ":": whole(range),
    rep: whole(repeat),
    inprod: whole(innerProduct),
    "interp.lin": whole(interpolate),
    "%*%": whole(matrixProduct),
    t: whole((x) => fromRows(transposed(rowsOf(x, dimsOf(x)[0] ?? 1)))),
    inverse: whole((x) => inverseOf(x, "the argument of inverse")),
    logdet: whole((x) => logDeterminant(x, "the argument of logdet")),
  }),
);

/** The functions that may stand on the left of `<-`, with their inverses. */
export const LINKS = new Map(Object.entries({ log: "exp", logit: "ilogit", probit: "phi", cloglog: "icloglog" }));
