import { frame } from "../../compiler/stan/runtime/core/frame.js";
import { asColumn, Matrix } from "../../compiler/stan/runtime/core/values.js";
import { SUMMED } from "../../compiler/stan/runtime/distributions/sums.js";
import { multiply } from "../../compiler/stan/runtime/library/matrices.js";
import type { Likelihood } from "../../compiler/stan/runtime/simd/memory.js";
import * as plain from "../../compiler/stan/runtime/simd/plain.js";
import * as wide from "../../compiler/stan/runtime/simd/wide.js";
import { randomStream } from "../../shared/math/random.js";
import type { Family } from "../../shared/model/families/family.js";
import * as table from "../../shared/model/families/table.js";

/** The same work done both ways. */
export interface Contest {
  plain(): unknown;
  simd(): unknown;
}

export const LENGTHS = [2, 4, 8, 30, 100, 1000, 10_000];
export const SHAPES = [
  [8, 4],
  [8, 8],
  [32, 2],
  [30, 10],
  [1000, 1],
  [1000, 3],
  [50, 500],
  [10_000, 50],
  [1000, 20],
];

const random = randomStream(1, "simd");
const draws = (length: number, draw: () => number): Float64Array => Float64Array.from({ length }, draw);
const logOdds = (): number => 2 * random.normal();
const share = (): number => random.uniform();

function likelihood(name: Likelihood, family: Family, draw: () => number): (length: number) => Contest {
  const byRows = plain.likelihood(family, SUMMED[name]);
  return (length) => {
    const y = draws(length, () => random.integer(name.startsWith("bernoulli") ? 2 : 10));
    const trials = name.startsWith("binomial") ? draws(length, () => 9 + random.integer(5)) : undefined;
    const [x, slopes] = [draws(length, draw), new Float64Array(length)];
    return { plain: () => byRows(y, trials, x, slopes), simd: () => wide.likelihood(name, y, trials, x, slopes) };
  };
}

function elementwise(name: "exps" | "logs", byRows: typeof plain.exp, draw: () => number): (length: number) => Contest {
  return (length) => {
    const [x, out] = [draws(length, draw), new Float64Array(length)];
    return { plain: () => byRows(x, out), simd: () => wide.map(name, x, out) };
  };
}

export const ROW_KERNELS: Record<string, (length: number) => Contest> = {
  bernoulli_logit: likelihood("bernoulli_logit", table.bernoulli_logit, logOdds),
  binomial_logit: likelihood("binomial_logit", table.binomial_logit, logOdds),
  poisson_log: likelihood("poisson_log", table.poisson_log, logOdds),
  bernoulli: likelihood("bernoulli", table.bernoulli, share),
  binomial: likelihood("binomial", table.binomial, share),
  poisson: likelihood("poisson", table.poisson, () => 5 * random.exponential()),
  exp: elementwise("exps", plain.exp, logOdds),
  log: elementwise("logs", plain.log, share),
};

function operands(rows: number, cols: number): [Matrix, Float64Array, Float64Array] {
  return [new Matrix(rows, cols, draws(rows * cols, logOdds)), draws(rows, logOdds), draws(cols, logOdds)];
}

export const PRODUCTS: Record<string, (rows: number, cols: number) => Contest> = {
  "X b": (rows, cols) => {
    const [x, out, b] = operands(rows, cols);
    const byRows = (): Matrix => {
      frame.top = 0;
      return multiply(x, asColumn(b));
    };
    return { plain: byRows, simd: () => wide.times(x, b, out) };
  },
  "X' v": (rows, cols) => {
    const [x, v, into] = operands(rows, cols);
    return { plain: () => plain.addTransposedTimes(x, v, into), simd: () => wide.addTransposedTimes(x, v, into) };
  },
};
