/** The most values in the draws of one run, whatever their number. */
export const MAX_DRAWN_VALUES = 1_000_000;

/**
 * A visit to the target: a uniform key, the tour and the visit's number in it, then the quantities.
 * The visits with the lowest keys are a simple random sample of all, however the tours were grouped.
 */
export type Draw = Float64Array;
export const DRAW_HEAD = 3;

export function drawLimit(wanted: number, quantities: number): number {
  return Math.min(wanted, Math.floor(MAX_DRAWN_VALUES / quantities));
}

/**
 * Among this many tours, a visit with a higher key is left out. A tour makes two visits on average, so about four
 * times the limit pass; late batches then store next to none.
 */
export function keyThreshold(limit: number, tours: number): number {
  return (2 * limit) / tours;
}

/** The draws that may still be among the sample once `tours` tours are done, by key. */
export function pruneDraws(draws: Draw[], limit: number, tours: number): Draw[] {
  const threshold = keyThreshold(limit, tours);
  return draws
    .filter((draw) => draw[0] < threshold)
    .sort((a, b) => a[0] - b[0])
    .slice(0, limit);
}
