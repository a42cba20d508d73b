import { mean } from "../../math/statistics.js";
import type { Path } from "../../sampler/path.js";

/** The means of the halves of a chain in equilibrium are within this many sds. Those of a steady drift are 3.5 apart. */
const MAX_SHIFT = 2.2;

/** A point of the posterior, the log of its unnormalized density, and the gradient of that: its score. */
export interface Draw {
  x: Float64Array;
  height: number;
  score: Float64Array;
}

/** Where some draws lie. */
export interface Cloud {
  mean: Float64Array;
  sd: Float64Array;
  /** One over the sd of each score: about a coordinate's sd when all others are held. */
  heldSd: Float64Array;
}

/** The draw at x, which it keeps, unless x is impossible or its score is not finite. */
export function drawAt(path: Path, x: Float64Array): Draw | undefined {
  const height = path.logPosterior(x, true);
  const { score } = path;
  return height > -Infinity && score.every(Number.isFinite) ? { x, height, score: score.slice() } : undefined;
}

export function momentsOf(rows: readonly Float64Array[]): { mean: Float64Array; sd: Float64Array } {
  const mean = new Float64Array(rows[0].length);
  const squares = new Float64Array(mean.length);
  rows.forEach((row, i) => {
    for (let k = 0; k < mean.length; k++) {
      const gap = row[k] - mean[k];
      mean[k] += gap / (i + 1);
      squares[k] += gap * (row[k] - mean[k]);
    }
  });
  for (let k = 0; k < mean.length; k++) squares[k] = Math.sqrt(squares[k] / rows.length);
  return { mean, sd: squares };
}

const isUsable = (value: number): boolean => value > 0 && value < Infinity;

/** A spread that the draws do not show is taken from the other, or else is 1. */
export function cloudOf(draws: readonly Draw[]): Cloud {
  const { mean, sd } = momentsOf(draws.map(({ x }) => x));
  const heldSd = momentsOf(draws.map(({ score }) => score)).sd.map((spread) => 1 / spread);
  for (let k = 0; k < sd.length; k++) {
    if (!isUsable(sd[k])) sd[k] = isUsable(heldSd[k]) ? heldSd[k] : 1;
    if (!isUsable(heldSd[k])) heldSd[k] = sd[k];
  }
  return { mean, sd, heldSd };
}

/** The most by which x differs from a cloud's mean in any coordinate, in sds. */
export function farthestGap({ mean, sd }: Pick<Cloud, "mean" | "sd">, x: Float64Array): number {
  let farthest = 0;
  for (let k = 0; k < x.length; k++) farthest = Math.max(farthest, Math.abs(x[k] - mean[k]) / sd[k]);
  return farthest;
}

/** Whether the second half of a chain is higher than the first, or elsewhere. */
export function isOnItsWay(draws: readonly Draw[]): boolean {
  const halves = [draws.slice(0, draws.length >> 1), draws.slice(draws.length >> 1)];
  const [before, after] = halves.map((half) => ({
    ...momentsOf(half.map(({ x }) => x)),
    height: mean(half.map(({ height }) => height)),
  }));
  // In equilibrium the height has a standard deviation of about √(d/2).
  if (after.height - before.height > 3 * Math.sqrt(before.sd.length / 2)) return true;
  return before.mean.some(
    (was, k) =>
      before.sd[k] * after.sd[k] > 0 && Math.abs(after.mean[k] - was) > (MAX_SHIFT * (before.sd[k] + after.sd[k])) / 2,
  );
}

/** `count` of the items, evenly spaced and with the last among them. */
export function thin<T>(items: readonly T[], count: number): T[] {
  const kept = Math.min(count, items.length);
  return Array.from({ length: kept }, (_, i) => items[Math.floor(((i + 1) * items.length) / kept) - 1]);
}
