// The derivatives of the densities of vectors, matrices and categories, against finite differences.
import { expect, it } from "vitest";
import { flatten, keep, Matrix, type Value } from "../../../compiler/stan/runtime/core/values.js";
import * as categorical from "../../../compiler/stan/runtime/distributions/categorical.js";
import { hmm_marginal } from "../../../compiler/stan/runtime/distributions/hidden-markov.js";
import * as multivariate from "../../../compiler/stan/runtime/distributions/multivariate.js";
import { derivative, expectSlope } from "../../support/differences.js";

const DENSITIES = { ...categorical, ...multivariate, hmm_marginal };

/** An argument, and the directions in which it may move, each as changes to the numbers at some positions. */
interface Argument {
  value: Value;
  directions: [position: number, change: number][][];
}

const vector = (...numbers: number[]): Float64Array => Float64Array.from(numbers);
const matrix = (...rows: number[][]): Matrix => new Matrix(rows.length, rows[0].length, vector(...rows.flat()));
const positions = (value: Value): number[] => [...flatten(value).keys()];

function moving(value: Value, direction: (k: number) => Argument["directions"][number] | false): Argument {
  return { value, directions: positions(value).flatMap((k) => [direction(k)].filter((each) => each !== false)) };
}

const fixed = (value: Value): Argument => ({ value, directions: [] });
const free = (value: Value): Argument => moving(value, (k) => [[k, 1]]);
/** Each run of three numbers keeps its sum. */
const simplexes = (value: Value): Argument =>
  moving(
    value,
    (k) =>
      k % 3 > 0 && [
        [k, 1],
        [k - 1, -1],
      ],
  );
const triangle = (value: Matrix): Argument => moving(value, (k) => k % 3 <= k / 3 && [[k, 1]]);
const mirror = (k: number): number => 3 * (k % 3) + Math.floor(k / 3);
const symmetric = (value: Matrix): Argument =>
  moving(
    value,
    (k) =>
      k <= mirror(k) && [
        [k, 1],
        [mirror(k), 1],
      ],
  );
const offDiagonal = (value: Matrix): Argument =>
  moving(
    value,
    (k) =>
      k < mirror(k) && [
        [k, 1],
        [mirror(k), 1],
      ],
  );

const V = vector(0.3, -1.2, 2);
const W = vector(-0.5, 0.1, 0.7);
const P = vector(0.2, 0.5, 0.3);
const Q = vector(0.6, 0.1, 0.3);
const SHAPES = vector(0.7, 2.5, 14);
const CUTS = vector(-1, 0.5);
const ORDER = vector(2, 3, 1);
const COUNTS = vector(4, 0, 21);
const A = matrix([2, 0.6, -0.3], [0.6, 1, 0.2], [-0.3, 0.2, 0.5]);
const C = matrix([1, 0.4, -0.3], [0.4, 1, 0.2], [-0.3, 0.2, 1]);
const L = matrix([0.9, 0, 0], [0.6, 0.8, 0], [-0.3, 0.2, 0.5]);
const M = matrix([1.4, 0, 0], [-0.2, 0.7, 0], [0.5, 0.9, 1.1]);
const WIDE = matrix([0.3, -1, 0.8], [1.5, 0.2, -0.4]);
const TALL = matrix([0.3, -1], [0.8, 1.5], [0.2, -0.4]);
const STEPS = matrix([0.7, 0.2, 0.1], [0.3, 0.3, 0.4], [0.1, 0.5, 0.4]);
const LOG_OMEGA = matrix([-1, -0.2, -3, -0.5], [-0.4, -2, -1, -1.5], [-2, -0.7, -0.1, -4]);

const CASES: [keyof typeof DENSITIES, ...Argument[]][] = [
  ["categorical_lpmf", fixed(vector(2, 3, 2)), simplexes(P)],
  ["categorical_logit_lpmf", fixed(vector(2, 3, 2)), free(V)],
  ["categorical_logit_lpmf", fixed(2), free(V)],
  ["categorical_logit_glm_lpmf", fixed(ORDER), free(TALL), free(V), free(WIDE)],
  ["categorical_logit_glm_lpmf", fixed(ORDER), free(matrix([0.3, -1])), free(V), free(WIDE)],
  ["ordered_logistic_lpmf", fixed(ORDER), free(V), free(CUTS)],
  ["ordered_logistic_lpmf", fixed(ORDER), free(0.3), free([CUTS, vector(0, 1), vector(-2, 3)])],
  ["ordered_probit_lpmf", fixed(ORDER), free(V), free(CUTS)],
  ["ordered_probit_lpmf", fixed(2), free(45), free(CUTS)],
  ["multinomial_lpmf", fixed(COUNTS), simplexes(P)],
  ["multinomial_logit_lpmf", fixed(COUNTS), free(V)],
  ["dirichlet_multinomial_lpmf", fixed(COUNTS), free(SHAPES)],
  ["poisson_binomial_lpmf", fixed(vector(0, 2, 3)), free(P)],
  ["dirichlet_lpdf", simplexes(P), free(SHAPES)],
  ["dirichlet_lpdf", simplexes([P, Q]), free(SHAPES)],
  ["multi_normal_cholesky_lpdf", free(V), free(W), triangle(L)],
  ["multi_normal_cholesky_lpdf", free([V, P]), free(W), triangle(L)],
  ["multi_student_t_cholesky_lpdf", free(V), free(3.5), free([W, P]), triangle(L)],
  ["multi_gp_cholesky_lpdf", free(WIDE), triangle(L), free(vector(0.7, 2.5))],
  ["lkj_corr_lpdf", offDiagonal(C), free(2.5)],
  ["lkj_corr_cholesky_lpdf", triangle(L), free(2.5)],
  ["wishart_lpdf", symmetric(A), free(4.5), symmetric(C)],
  ["inv_wishart_lpdf", symmetric(A), free(4.5), symmetric(C)],
  ["wishart_cholesky_lpdf", triangle(L), free(4.5), triangle(M)],
  ["inv_wishart_cholesky_lpdf", triangle(L), free(4.5), triangle(M)],
  ["hmm_marginal", free(LOG_OMEGA), simplexes(STEPS), simplexes(P)],
];

/** A value of the same shape, with these numbers. */
function reshaped(value: Value, numbers: Float64Array): Value {
  if (typeof value === "number") return numbers[0];
  if (value instanceof Matrix) return new Matrix(value.rows, value.cols, numbers);
  if (!Array.isArray(value)) return numbers;
  const length = numbers.length / value.length;
  return value.map((_, i) => numbers.subarray(i * length, (i + 1) * length));
}

it("covers every density", () => {
  const names = Object.keys(DENSITIES).filter((name) => !name.endsWith("_rng"));
  expect(new Set(CASES.map(([name]) => name))).toEqual(new Set(names));
});

it.each(CASES)("%s adds its derivatives to the adjoints, and keeps its value", (name, ...args) => {
  const density = DENSITIES[name] as (...args: (Value | undefined)[]) => number;
  const values = args.map(({ value }) => value);
  const [weight, held] = [-1.5, 0.25];
  const fresh = (): Float64Array[] => values.map((value) => vector(...flatten(value)).fill(held));
  const adjointOf = (i: number, numbers: Float64Array): Value =>
    typeof values[i] === "number" ? numbers : reshaped(values[i], numbers);
  const together = fresh();
  expect(density(...values, weight, ...together.map((each, i) => adjointOf(i, each)))).toBe(density(...values));
  for (const [i, { value, directions }] of args.entries()) {
    const alone = fresh()[i];
    density(...values, weight, ...values.map((_, j) => (j === i ? adjointOf(i, alone) : undefined)));
    expect(alone).toEqual(together[i]);
    for (const direction of directions) {
      const along = (step: number): number => {
        const numbers = keep(flatten(value));
        for (const [k, change] of direction) numbers[k] += step * change;
        return weight * density(...values.with(i, reshaped(value, numbers)));
      };
      const actual = direction.reduce((total, [k, change]) => total + change * (alone[k] - held), 0);
      expectSlope(actual, derivative(along, 0), `argument ${i} along ${direction}`);
    }
  }
});
