import { fromUpperWord, upperWord } from "../math/binary.js";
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

/** Adds ascending magnitudes, such as another tail. */
export function addTail(into: Tail, other: Float64Array): void {
  // Each newcomer that is kept pushes out the least of the tail.
  let entering = 0;
  while (entering < Math.min(other.length, KEPT) && other[other.length - 1 - entering] > into[entering]) entering++;
  let own = entering;
  for (let at = 0, next = other.length - entering; next < other.length; at++) {
    into[at] = own < KEPT && into[own] < other[next] ? into[own++] : other[next++];
  }
}

/** Adds the magnitudes of the first `count` values, which it overwrites. */
export function addMagnitudes(tail: Tail, values: Float64Array, count: number): void {
  let large = 0;
  for (let i = 0; i < count; i++) {
    const magnitude = Math.abs(values[i]);
    if (magnitude > tail[0]) values[large++] = magnitude;
  }
  if (large > 0) addTail(tail, values.subarray(0, large).sort());
}

/** The bits of a double's upper word that a rank leaves out. Eight of the fraction stay, so ranks are 0.4% apart at most. */
const DROPPED_BITS = 12;

/** A magnitude's place on a scale that is about logarithmic. */
export function rankOf(magnitude: number): number {
  return upperWord(magnitude) >>> DROPPED_BITS;
}

export function magnitudeOfRank(rank: number): number {
  return fromUpperWord(rank << DROPPED_BITS);
}

/** Rounds a tail down to ranks, which take a byte to store. That keeps their order, so it commutes with merging. */
export function coarsenTail(tail: Tail): void {
  for (let i = 0; i < tail.length; i++) tail[i] = magnitudeOfRank(rankOf(tail[i]));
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
