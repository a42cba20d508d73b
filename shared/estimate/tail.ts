import { countAtMost } from "../math/statistics.js";

const KEPT = 128;
/** The tail is the top twentieth of the tours that reached the target, within these counts. */
const TAIL_SHARE = 0.05;
const MIN_TAIL = 30;

/** The largest magnitudes seen, ascending, padded with zeros below. */
export type Tail = Float64Array;

export function newTail(): Tail {
  return new Float64Array(KEPT);
}

export function addMagnitude(tail: Tail, magnitude: number): void {
  if (!(magnitude > tail[0])) return;
  const at = countAtMost(tail, magnitude) - 1;
  tail.copyWithin(0, 1, at + 1);
  tail[at] = magnitude;
}

export function addTail(into: Tail, other: Tail): void {
  for (let i = other.length - 1; i >= 0 && other[i] > into[0]; i--) addMagnitude(into, other[i]);
}

/**
 * The Pareto shape k of the tail of `count` magnitudes: moments of order 1/k and above do not exist.
 * It is the lesser of Hill's estimate, which overrates light tails, and the moment estimate of Dekkers, Einmahl
 * and de Haan (1989), which is noisier but tells a heavy tail from a distant second mode.
 */
export function paretoShape(tail: Tail, count: number): number {
  const size = Math.min(KEPT - 1, Math.max(MIN_TAIL, Math.floor(TAIL_SHARE * count)));
  const threshold = tail[KEPT - 1 - size];
  if (count < 4 * size || !(threshold > 0)) return 0;
  let hill = 0;
  let second = 0;
  for (const magnitude of tail.subarray(KEPT - size)) {
    hill += Math.log(magnitude / threshold) / size;
    second += Math.log(magnitude / threshold) ** 2 / size;
  }
  if (hill === 0) return 0;
  const moment = hill + 1 - 0.5 / Math.max(1e-9, 1 - hill ** 2 / second);
  return Math.min(hill, moment + 1 / Math.sqrt(size));
}
