import { sum } from "../math/statistics.js";
import { hillsOf } from "../tuning/modes/cells.js";
import type { Tuning } from "../tuning/tuning.js";
import { EVIDENCE_AT, effectiveTours } from "./moments.js";
import { countedPartition, type TourSums } from "./sums.js";

/** With fewer tours than this in a mode, the error of its weight is itself poorly known. */
export const MIN_MODE_TOURS = 10;
/** A weight that is due this many tours, and got so few, was misjudged by tuning or by the tours. */
const DUE_TOURS = 40;
/**
 * A mode bears on a mean if leaving it out would move that mean by this many standard errors. A 95% interval that is off
 * by so much covers 83% of the time.
 */
const BEARING_ERRORS = 1;

interface Part {
  share: number;
  top: Float64Array;
  deviations: Float64Array;
}

function spreadOf(parts: Part[], k: number): { mean: number; sd: number } {
  const total = (term: (part: Part) => number): number => parts.reduce((t, part) => t + part.share * term(part), 0);
  const share = total(() => 1);
  const mean = total(({ top }) => top[k]) / share;
  return { mean, sd: Math.sqrt(total(({ top, deviations }) => (top[k] - mean) ** 2 + deviations[k] ** 2) / share) };
}

/**
 * The modes that few tours reached, and that matter all the same: by their weight, or by lying so far from the rest that
 * they move a parameter's mean. Places come from tuning's fit, since the tours may never have been there.
 */
export function rareModes(sums: TourSums, moments: Float64Array, tuning: Tuning): number[] {
  const { mixture, modes, dimension } = tuning;
  const { tours, visits } = sums.modes;
  const seldom = [...tours.keys()].filter((mode) => tours[mode] < MIN_MODE_TOURS);
  if (!mixture || sums.arrivals === 0 || tours.length < 2 || seldom.length === 0) return [];
  const { cells, isPartial } = countedPartition(tuning);
  // The mixture then holds a few modes of very many alike, and its shares are not their weights.
  if (isPartial && tuning.reference === "prior") return [];
  const effective = effectiveTours(moments);
  const parts = hillsOf(mixture, modes, cells).map((hill) => ({
    share: hill.share,
    top: hill.top,
    deviations: hill.deviations(),
  }));
  return seldom.filter((mode) => {
    const own = parts.filter((_, index) => cells[index].mode === mode);
    const rest = parts.filter((_, index) => cells[index].mode !== mode);
    const weight = Math.max(visits[mode] / moments[EVIDENCE_AT], sum(own.map(({ share }) => share)));
    if (weight * effective >= DUE_TOURS) return true;
    return Array.from({ length: dimension }).some((_, k) => {
      const { mean, sd } = spreadOf(rest, k);
      return weight * Math.abs(spreadOf(own, k).mean - mean) > (BEARING_ERRORS * sd) / Math.sqrt(effective);
    });
  });
}
