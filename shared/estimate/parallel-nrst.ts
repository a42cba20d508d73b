import type { Target } from "../model/target.js";
import { effectiveToursNeeded, limitingEffectiveness } from "../sampler/effectiveness.js";
import type { MethodSettings } from "../sampler/settings.js";
import { finishWork } from "../sampler/work.js";
import type { Tuning } from "../tuning/tuning.js";
import { type BatchState, openBatch } from "./batch.js";
import { effectiveTours } from "./moments.js";
import { mergeSums, momentsOf, type TourSums } from "./sums.js";

/** A wave aims this far past K_min, so that noise in TE seldom calls for another. */
export const WAVE_MARGIN = 1.04;
/** One freak tour can sink the measured TE, so a wave adds at most this many times what a sound TE would ask. */
const MAX_GROWTH = 8;

/**
 * Real kernels fall short of the limiting TE, on a fitted path by up to a fifth, and a second wave costs a Map. So the
 * first is up to this share longer, as far as the added tours cost no more than PADDING_COST of what tuning did.
 */
const MOST_PADDING = 0.25;
const PADDING_COST = 0.04;

/** K_min: the tours that reach the settings' precision at this tour effectiveness. */
export function minimumTours(effectiveness: number, settings: MethodSettings): number {
  return Math.ceil(effectiveToursNeeded(settings) / effectiveness);
}

/**
 * The number of tours to reach next; no more than `sums.end` once the precision is reached.
 * Ask only at the end of a wave, never within one: the waves' ends must not depend on how they were cut up.
 */
export function toursNeeded(sums: TourSums | undefined, tuning: Tuning, settings: MethodSettings): number {
  const { barrier, evaluations, tourEvaluations } = tuning;
  const trial = minimumTours(limitingEffectiveness(barrier[barrier.length - 1]), settings);
  if (sums === undefined || sums.end === 0) {
    return trial + Math.floor(Math.min(MOST_PADDING * trial, (PADDING_COST * evaluations) / tourEvaluations));
  }
  const needed = minimumTours(effectiveTours(momentsOf(sums)) / sums.end, settings);
  return needed <= sums.end
    ? needed
    : Math.min(Math.ceil(WAVE_MARGIN * needed), MAX_GROWTH * Math.max(trial, sums.end));
}

/**
 * The paper's ParallelNRST: run K_min independent tours and keep their sums. We add waves until K_min holds for the TE
 * that the tours themselves show. This form runs on one thread; a stored run goes through the same waves in
 * run/steps/reduce.ts, which cuts each into batches for the workers, and gets the same bits.
 * It ends early at a tour that overruns the `limit` on steps (see overrun.ts).
 */
export function parallelNrst(target: Target, settings: MethodSettings, tuning: Tuning, limit?: number): BatchState {
  const wave = (start: number, end: number): BatchState =>
    finishWork(openBatch(target, settings, tuning, { start, end, limit }));
  let { sums, overrun } = wave(0, toursNeeded(undefined, tuning, settings));
  while (!overrun) {
    const end = toursNeeded(sums, tuning, settings);
    if (end <= sums.end) break;
    const next = wave(sums.end, end);
    sums = mergeSums(sums, next.sums);
    overrun = next.overrun;
  }
  return { sums, overrun };
}
