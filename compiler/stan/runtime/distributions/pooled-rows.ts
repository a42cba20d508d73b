// The distinct rows of a likelihood's data, with their sufficient statistics. See lower/pooling.ts.
import { inverseLogit } from "../../../../shared/math/log-scale.js";
import { log1pExp } from "../../../../shared/math/special.js";
import * as sums from "./sums.js";

/** With a larger share of distinct rows, the quicker sums of single trials win. */
const MOST_DISTINCT = 0.6;

interface Pooled {
  count: number;
  predictors: Float64Array[];
  /** For each distinct row: the sums of the trials and of the outcomes, and their ratio. */
  trials: Float64Array;
  totals: Float64Array;
  means: Float64Array;
  /** The root of the sum of the outcomes' squared distances from their means. */
  scatter: number;
}

/** Numbers the distinct values from 0, in the order in which they come. */
function codesOf(count: number, valueAt: (row: number) => number): [codes: Int32Array, distinct: number] {
  const known = new Map<number, number>();
  const codes = new Int32Array(count);
  for (let row = 0; row < count; row++) {
    const value = valueAt(row);
    codes[row] = known.get(value) ?? known.set(value, known.size).size - 1;
  }
  return [codes, known.size];
}

function groupsOf(count: number, predictors: number[][]): [groups: Int32Array, distinct: number] {
  let groups: Int32Array = new Int32Array(count);
  let distinct = Math.min(count, 1);
  for (const column of predictors) {
    const [codes, values] = codesOf(count, (row) => column[row]);
    const before = groups;
    [groups, distinct] = codesOf(count, (row) => before[row] * values + codes[row]);
    if (distinct > MOST_DISTINCT * count) return [groups.map((_, row) => row), count];
  }
  return [groups, distinct];
}

export class PooledRows {
  /** An entry for each row. A predictor may have more, which are ignored. */
  readonly outcomes: number[] = [];
  readonly trials: number[] = [];
  readonly predictors: number[][];
  private result?: Pooled;

  constructor(width: number) {
    this.predictors = Array.from({ length: width }, () => []);
  }

  /** To be asked for once all the rows are in. */
  get pooled(): Pooled {
    this.result ??= this.pool();
    return this.result;
  }

  private pool(): Pooled {
    const { outcomes } = this;
    const [groups, count] = groupsOf(outcomes.length, this.predictors);
    const byGroup = (column: number[], isSummed: boolean): Float64Array => {
      const out = new Float64Array(count);
      for (let row = 0; row < groups.length; row++) out[groups[row]] = column[row] + (isSummed ? out[groups[row]] : 0);
      return out;
    };
    const [trials, totals] = [byGroup(this.trials, true), byGroup(outcomes, true)];
    const means = totals.map((total, group) => total / trials[group]);
    const squares = outcomes.reduce((sum, outcome, row) => sum + (outcome - means[groups[row]]) ** 2, 0);
    const predictors = this.predictors.map((column) => byGroup(column, false));
    for (const list of [outcomes, this.trials, ...this.predictors]) list.length = 0;
    return { count, predictors, trials, totals, means, scatter: Math.sqrt(squares) };
  }
}

const singles = new WeakMap<Float64Array, boolean>();

function areSingle(trials: Float64Array): boolean {
  if (!singles.has(trials))
    singles.set(
      trials,
      trials.every((each) => each === 1),
    );
  return singles.get(trials) as boolean;
}

export function bernoulli(y: Float64Array, trials: Float64Array, theta: Float64Array, slopes?: Float64Array): number {
  return areSingle(trials) ? sums.bernoulli(y, theta, slopes) : sums.binomial(y, trials, theta, slopes);
}

export function bernoulli_logit(
  y: Float64Array,
  trials: Float64Array,
  alpha: Float64Array,
  slopes?: Float64Array,
): number {
  if (areSingle(trials)) return sums.bernoulli_logit(y, alpha, slopes);
  let total = sums.binomial_logit(y, trials, alpha, slopes);
  if (Number.isFinite(total)) return total;
  // Infinite log odds are legal here, though not for a binomial.
  total = 0;
  for (let i = 0; i < alpha.length; i++) {
    if (y[i] > 0) total -= y[i] * log1pExp(-alpha[i]);
    if (y[i] < trials[i]) total -= (trials[i] - y[i]) * log1pExp(alpha[i]);
    if (slopes) slopes[i] = y[i] - trials[i] * inverseLogit(alpha[i]);
  }
  return total;
}
