import { quickDot } from "../../../math/vectors.js";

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
  const correlation = (lagged - level) / (quickDot(values, values) - level);
  return correlation > 0 ? Math.min(MAX_INFLATION, (1 + correlation) / Math.max(1e-9, 1 - correlation)) : 1;
}

export interface Regression {
  response: Float64Array;
  /** The first `forced` are always taken. */
  candidates: Float64Array[];
  forced: number;
  /** See `inflationOf`. */
  inflation: number;
  /** A term must also lower the mean square by this much. */
  leastGain: number;
  leastNew?: number;
}

/**
 * Stepwise least squares, by sweeping the Gram matrix (Goodnight 1979). Gives every candidate's coefficient, most of
 * them 0.
 */
export function selectTerms({
  response,
  candidates,
  forced,
  inflation,
  leastGain,
  leastNew = LEAST_NEW,
}: Regression): Float64Array {
  const columns = [...candidates, response];
  const last = candidates.length;
  const gram = columns.map(() => columns.map(() => Number.NaN));
  for (let i = 0; i <= last; i++)
    for (let j = 0; j <= i; j++) gram[i][j] = gram[j][i] = quickDot(columns[i], columns[j]);
  const squares = gram.map((row, i) => row[i]);
  const isChosen = columns.map(() => false);
  /** What a term would take from the sum of squares, or what a chosen one does. */
  const worthOf = (i: number): number =>
    isChosen[i] || gram[i][i] > leastNew * squares[i] ? gram[i][last] ** 2 / gram[i][i] : 0;
  const isWanted = (worth: number, left: number): boolean =>
    worth > (MIN_T_SQUARED * inflation * Math.max(0, left)) / response.length && worth > leastGain * response.length;
  /** Sweeping a second time undoes the first. */
  const sweep = (pivot: number): void => {
    const row = gram[pivot];
    const diagonal = row[pivot];
    row[pivot] = 1;
    for (let j = 0; j <= last; j++) row[j] /= diagonal;
    for (const other of gram) {
      if (other === row) continue;
      const factor = other[pivot];
      other[pivot] = 0;
      for (let j = 0; j <= last; j++) other[j] -= factor * row[j];
    }
    isChosen[pivot] = !isChosen[pivot];
  };

  for (let i = 0; i < forced; i++) if (gram[i][i] > leastNew * squares[i]) sweep(i);
  for (let turn = 0; turn < 2 * last; turn++) {
    let [best, worst] = [-1, -1];
    for (let i = forced; i < last; i++) {
      if (isChosen[i] && (worst < 0 || worthOf(i) < worthOf(worst))) worst = i;
      if (!isChosen[i] && (best < 0 || worthOf(i) > worthOf(best))) best = i;
    }
    const left = gram[last][last];
    if (worst >= 0 && !isWanted(worthOf(worst), left)) sweep(worst);
    else if (best >= 0 && isWanted(worthOf(best), left - worthOf(best))) sweep(best);
    else break;
  }
  return Float64Array.from(candidates, (_, i) => (isChosen[i] ? gram[i][last] : 0));
}
