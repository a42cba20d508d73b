// The distributions of vectors and matrices. Each is a chain of distributions of one number, given those before.
import { apply, choose, log, minus, negate, over, plus, provided, sqrt, sum, times } from "../terms/arithmetic.js";
import { type Law, law } from "../terms/laws.js";
import { refuse, type Term } from "../terms/term.js";
import { cholesky, dot, fromFactor, fromRows, inverseOf, logDeterminant, product, transposed } from "./matrices.js";
import { describeSize, dimsOf, grid, itemsOf, scalarOf, upTo, type Value, vectorOf } from "./values.js";

/** The node being defined. Its elements count from 0, the first index moving fastest. */
export interface Chain {
  /** An element's value in the data, if it has one. */
  given(element: number): number | undefined;
  /** Gives an element its law, and returns its value. */
  element(element: number, law: Law): Term;
  /** A random node that is none of the elements. */
  hidden(law: Law): Term;
  /** Adds to the log likelihood. */
  observe(term: Term): void;
}

/** Its values have the size of its first argument. */
export interface Multivariate {
  parameters: string[];
  define(args: Value[], chain: Chain): Value;
}

/** How far from 1 the sum of observed shares may be. */
const ROUNDING = 1e-6;

const lgamma = (x: Term): Term => apply("lgamma", x);

/** All the elements' values, or none. */
function wholeObservation(size: number, chain: Chain, name: string): number[] | undefined {
  const values = upTo(size).flatMap((k) => chain.given(k) ?? []);
  if (values.length > 0 && values.length < size) refuse(`a node of ${name} cannot be partly missing`);
  return values.length > 0 ? values : undefined;
}

/** The sum of the terms after each. */
function sumsAfter(terms: Term[]): Term[] {
  const sums: Term[] = terms.map(() => 0);
  for (let k = terms.length - 2; k >= 0; k--) sums[k] = plus(terms[k + 1], sums[k + 1]);
  return sums;
}

function factorFor(mean: Value, matrix: Value, what: string): Term[][] {
  const lower = cholesky(matrix, what);
  vectorOf(mean, lower.length, `with ${describeSize(dimsOf(matrix))} in ${what}, the mean`);
  return lower;
}

/** With precision L Lᵀ, the elements of Lᵀ(x − μ) are standard, and each involves only the later elements of x. */
function byPrecision([mean, precision, degrees]: Value[], chain: Chain): Value {
  const columns = transposed(factorFor(mean, precision, "the precision"));
  const mu = itemsOf(mean);
  const k = degrees === undefined ? undefined : scalarOf(degrees, "the degrees of freedom");
  const [values, offsets]: Term[][] = [[], []];
  let squares: Term = 0;
  for (let i = mu.length - 1; i >= 0; i--) {
    const scale = over(1, columns[i][i]);
    const center = minus(mu[i], times(scale, dot(offsets.slice(i + 1), columns[i].slice(i + 1))));
    if (k === undefined) values[i] = chain.element(i, law("normal", center, scale));
    else {
      const freedom = plus(k, mu.length - 1 - i);
      values[i] = chain.element(
        i,
        law("student_t", freedom, center, times(scale, sqrt(over(plus(k, squares), freedom)))),
      );
      squares = plus(squares, apply("square", over(minus(values[i], center), scale)));
    }
    offsets[i] = minus(values[i], mu[i]);
  }
  return grid(values);
}

function byCovariance([mean, covariance]: Value[], chain: Chain): Value {
  const standard: Term[] = [];
  const values = factorFor(mean, covariance, "the covariance").map((row, i) => {
    const center = plus(itemsOf(mean)[i], dot(standard, row));
    const value = chain.element(i, law("normal", center, row[i]));
    standard.push(over(minus(value, center), row[i]));
    return value;
  });
  return grid(values);
}

/** Each share is a beta fraction of what is left. As in JAGS, one whose concentration is 0 is itself 0. */
function dirichlet([concentrations]: Value[], chain: Chain): Value {
  const alpha = itemsOf(concentrations);
  const after = sumsAfter(alpha);
  const total = plus(alpha[0], after[0]);
  if (total === 0) refuse("the concentrations of ddirch are all 0");
  const observed = wholeObservation(alpha.length, chain, "ddirch");
  if (observed) {
    if (Math.abs((sum(observed) as number) - 1) > ROUNDING)
      refuse(`the observed shares sum to ${sum(observed)}, not to 1`);
    const terms = observed.map((x, k) =>
      alpha[k] === 0 ? provided(Number(x === 0)) : minus(times(minus(alpha[k], 1), log(x)), lgamma(alpha[k])),
    );
    chain.observe(sum([lgamma(total), ...terms]));
    return grid(observed);
  }
  let rest: Term = 1;
  const shares = alpha.map((each, k) => {
    const fraction = each === 0 ? 0 : after[k] === 0 ? 1 : chain.hidden(law("beta", each, after[k]));
    const share = times(rest, fraction);
    rest = times(rest, minus(1, fraction));
    return share;
  });
  return grid(shares);
}

/** Each count is binomial among the trials that are left. The observed ones go first. */
function multinomial([weights, size]: Value[], chain: Chain): Value {
  const p = itemsOf(weights);
  const trials = scalarOf(size, "the number of trials");
  const [seen, missing] = [true, false].map((is) =>
    upTo(p.length).filter((k) => (chain.given(k) !== undefined) === is),
  );
  if (missing.length === 0) {
    const counts = seen.map((k) => chain.given(k) as number);
    const total = sum(counts);
    if (counts.some((x) => !Number.isInteger(x) || x < 0))
      refuse("the counts of dmulti must be whole numbers, at least 0");
    if (typeof trials === "number" && trials !== total)
      refuse(`the counts sum to ${total}, but there are ${trials} trials`);
    const terms = counts.map((x, k) => minus(times(x, log(p[k])), lgamma(x + 1)));
    const isWhole = provided(apply("logical_eq", trials, total));
    chain.observe(sum([...terms, lgamma(plus(total, 1)), times(negate(total), log(sum(p))), isWhole]));
    return grid(counts);
  }
  const order = [...seen, ...missing];
  const after = sumsAfter(order.map((k) => p[k]));
  const counts: Term[] = [];
  let left = trials;
  for (const [turn, k] of order.entries()) {
    const chance = choose(apply("logical_eq", p[k], 0), 0, over(p[k], plus(p[k], after[turn])));
    counts[k] = turn === order.length - 1 ? left : chain.element(k, law("binomial", left, chance));
    left = minus(left, counts[k]);
  }
  return grid(counts);
}

/** By Bartlett's decomposition. The first argument is the inverse of the scale. */
function wishart([rate, degrees]: Value[], chain: Chain): Value {
  const k = scalarOf(degrees, "the degrees of freedom");
  const scale = cholesky(inverseOf(rate, "the matrix of dwish"), "the matrix of dwish");
  const side = scale.length;
  if (typeof k === "number" && !(k > side - 1))
    refuse(`dwish needs more than ${side - 1} degrees of freedom, but has ${k}`);
  const shapes = upTo(side).map((i) => times(0.5, minus(k, i)));
  const observed = wholeObservation(side * side, chain, "dwish");
  if (!observed) {
    const entry = (i: number, j: number): Term =>
      j > i ? 0 : j < i ? chain.hidden(law("normal", 0, 1)) : sqrt(chain.hidden(law("gamma", shapes[i], 0.5)));
    const bartlett = upTo(side).map((i) => upTo(side).map((j) => entry(i, j)));
    return fromRows(fromFactor(product(scale, bartlett)));
  }
  const value = grid(observed, [side, side]);
  chain.observe(
    sum([
      times(times(0.5, minus(k, side + 1)), logDeterminant(value, "the observed matrix")),
      times(shapes[0], minus(logDeterminant(rate, "the matrix of dwish"), side * Math.LN2)),
      times(-0.5, dot(itemsOf(rate), observed)),
      negate(sum([((side * (side - 1)) / 4) * Math.log(Math.PI), ...shapes.map(lgamma)])),
      provided(apply("logical_gt", k, side - 1)),
    ]),
  );
  return value;
}

const DIRICHLET: Multivariate = { parameters: ["alpha[]"], define: dirichlet };

export const MULTIVARIATE = new Map<string, Multivariate>(
  Object.entries({
    ddirch: DIRICHLET,
    ddirich: DIRICHLET,
    dmnorm: { parameters: ["mu[]", "precision[,]"], define: byPrecision },
    "dmnorm.vcov": { parameters: ["mu[]", "covariance[,]"], define: byCovariance },
    dmt: { parameters: ["mu[]", "precision[,]", "k"], define: byPrecision },
    dmulti: { parameters: ["p[]", "n"], define: multinomial },
    dwish: { parameters: ["R[,]", "k"], define: wishart },
  }),
);
