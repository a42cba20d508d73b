import { dot, times } from "../../math/vectors.js";

/** A term is taken if its t statistic, squared, is above this. Noise passes once in 400 tries. */
const MIN_T_SQUARED = 9;
/** A candidate with less than this share of its square left, beside the chosen ones, would get a wild coefficient. */
const LEAST_NEW = 1e-3;
const MAX_INFLATION = 20;

/** The factor by which successive values' likeness inflates the variance of a mean of them, if it decays geometrically. */
export function inflationOf(values: Float64Array): number {
  let total = 0;
  let lagged = 0;
  for (let t = 0; t < values.length; t++) total += values[t];
  for (let t = 1; t < values.length; t++) lagged += values[t] * values[t - 1];
  const level = (total * total) / values.length;
  const correlation = (lagged - level) / (dot(values, values) - level);
  return correlation > 0 ? Math.min(MAX_INFLATION, (1 + correlation) / Math.max(1e-9, 1 - correlation)) : 1;
}

export interface Regression {
  response: Float64Array;
  weights?: Float64Array;
  /** The first `forced` are always taken. */
  candidates: Float64Array[];
  forced: number;
  /** See `inflationOf`. */
  inflation: number;
  /** A term must also lower the mean weighted square by this much. */
  leastGain: number;
}

/** Least squares with forward selection, by sweeping the Gram matrix. Gives every candidate's coefficient, most of them 0. */
export function selectTerms({ response, weights, candidates, forced, inflation, leastGain }: Regression): Float64Array {
  const columns = [...candidates, response];
  const last = candidates.length;
  const gram = columns.map(() => new Float64Array(columns.length));
  columns.forEach((column, i) => {
    const weighted = weights ? times(column, weights) : column;
    for (let j = 0; j <= i; j++) gram[i][j] = gram[j][i] = dot(weighted, columns[j]);
  });
  const squares = gram.map((row, i) => row[i]);
  const isChosen = columns.map(() => false);
  const gainOf = (i: number): number =>
    !isChosen[i] && gram[i][i] > LEAST_NEW * squares[i] ? gram[i][last] ** 2 / gram[i][i] : 0;
  const choose = (pivot: number): void => {
    const row = gram[pivot];
    const diagonal = row[pivot];
    for (let j = 0; j <= last; j++) row[j] /= diagonal;
    for (const other of gram) {
      const factor = other[pivot];
      if (other !== row) for (let j = 0; j <= last; j++) other[j] -= factor * row[j];
    }
    isChosen[pivot] = true;
  };

  for (let i = 0; i < forced; i++) if (gainOf(i) > 0) choose(i);
  for (;;) {
    let best = 0;
    for (let i = 1; i < last; i++) if (gainOf(i) > gainOf(best)) best = i;
    const gain = gainOf(best);
    const noise = (inflation * Math.max(0, gram[last][last] - gain)) / response.length;
    if (!(gain > MIN_T_SQUARED * noise && gain > leastGain * response.length)) break;
    choose(best);
  }
  return Float64Array.from(candidates, (_, i) => (isChosen[i] ? gram[i][last] : 0));
}
