import { criticalValue } from "../sampler/effectiveness.js";
import type { Schedule } from "../sampler/schedule.js";
import { intervalOffsets, standardError } from "./interval.js";
import { DRAWS_AT, EVIDENCE_AT, ratioOf } from "./moments.js";
import type { Estimate } from "./quantity.js";
import type { LevelCounts } from "./sums.js";

const UNKNOWN: Estimate = { mean: Number.NaN, mcse: Number.NaN, interval: [Number.NaN, Number.NaN] };

/**
 * A tour visits level i 2·p_i/p_0 = 2·Z(β_i)·exp(c_i − c_0) times on average, whatever the affinities. Dividing by
 * the draws from the reference rather than by the tours counts its impossible part, in the error too.
 */
function logEvidenceAt({ affinities }: Schedule, level: number, visitsPerDraw: number): number {
  return Math.log(visitsPerDraw / 2) - (affinities[level] - affinities[0]);
}

export function estimateEvidence(moments: Float64Array, schedule: Schedule, confidence: number): Estimate {
  const ratio = ratioOf(moments, EVIDENCE_AT, DRAWS_AT);
  if (!(ratio.value > 0)) return UNKNOWN;
  const mean = logEvidenceAt(schedule, schedule.betas.length - 1, ratio.value);
  const [below, above] = intervalOffsets(ratio, confidence).map((offset) => offset / ratio.value);
  // When all K tours agree exactly, a different one may still come once in K.
  const unseen = 1 / ratio.denominator;
  const least = criticalValue(confidence) * unseen;
  return {
    mean,
    mcse: Math.max(unseen, standardError(ratio) / ratio.value),
    interval: [
      mean + Math.min(-least, below > -0.5 ? Math.log1p(below) : 2 * below),
      mean + Math.max(least, Math.log1p(above)),
    ],
  };
}

/** log Z(β) at each level below the top, by the normal approximation. At β = 0 it is 0 by definition. */
export function estimateEvidencePath(
  moments: Float64Array,
  { visits, squaredVisits, visitsByDraws }: LevelCounts,
  schedule: Schedule,
  confidence: number,
): (Estimate & { beta: number })[] {
  const top = schedule.betas.length - 1;
  return Array.from(schedule.betas, (beta, level) => {
    if (level === 0) return { beta, mean: 0, mcse: 0, interval: [0, 0] };
    if (level === top) return { beta, ...estimateEvidence(moments, schedule, confidence) };
    if (visits[level] === 0) return { beta, ...UNKNOWN };
    const rate = visits[level] / moments[DRAWS_AT];
    const second = squaredVisits[level] - 2 * rate * visitsByDraws[level] + rate ** 2 * moments[DRAWS_AT + 1];
    const mean = logEvidenceAt(schedule, level, rate);
    const mcse = Math.sqrt(Math.max(0, second)) / visits[level];
    const half = criticalValue(confidence) * mcse;
    return { beta, mean, mcse, interval: [mean - half, mean + half] };
  });
}
