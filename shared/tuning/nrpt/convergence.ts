import { mean, sum, variance } from "../../math/statistics.js";
import { effectiveToursNeeded } from "../../sampler/effectiveness.js";
import type { MethodSettings } from "../../sampler/settings.js";
import { levelsFor } from "./grid.js";
import type { Measurement } from "./measure.js";

/** Beyond these the tours would be too few at one end of the grid for their own diagnostics to be believed. */
const MAX_EVIDENCE_ERROR = 0.3;
const MAX_EVIDENCE_DRIFT = 1;
const MAX_REJECTION = 0.75;
/** Real kernels reach about this share of the TE that perfect ones would. */
const REAL_SHARE = 0.4;

/** The figures of a round that the next is compared with. */
export interface RoundSummary {
  /** c(1) and Λ. */
  affinity: number;
  barrier: number;
  logEvidence: number;
}

export function summarize({ affinities, rates, logEvidence }: Measurement): RoundSummary {
  return { affinity: affinities[rates.length], barrier: sum(rates), logEvidence: logEvidence.mean };
}

/** The paper's four indicators. That of c(1) is absolute: a relative one depends on the likelihood's constant. */
export function meetsPaperRule(now: Measurement, last: RoundSummary | undefined, settings: MethodSettings): boolean {
  if (last === undefined) return false;
  const { affinity, barrier } = summarize(now);
  const rate = mean(now.rates);
  const asymmetry = mean(now.rejections.map(({ up, down }) => Math.abs(up - down)));
  // Where next to nothing is rejected the relative indicators are 0/0, and any grid will do.
  const isEven =
    barrier < 1e-3 ||
    (Math.sqrt(variance(now.rates)) < settings.rejectionTolerance * rate &&
      Math.abs(barrier - last.barrier) < settings.barrierTolerance * last.barrier &&
      (settings.affinity === "median" || asymmetry < settings.asymmetryTolerance * rate));
  return isEven && Math.abs(affinity - last.affinity) < settings.affinityTolerance;
}

/** Whether the affinities and the grid are good enough for tours to travel the whole path. */
export function isSettled(now: Measurement, last: RoundSummary | undefined, settings: MethodSettings): boolean {
  const { logEvidence, rates } = now;
  return (
    logEvidence.error < MAX_EVIDENCE_ERROR &&
    (last === undefined || Math.abs(logEvidence.mean - last.logEvidence) < MAX_EVIDENCE_DRIFT) &&
    (settings.levels !== undefined || rates.every((rate) => rate < MAX_REJECTION))
  );
}

/** Exploration steps for one effective tour, under perfect kernels: 2N/TE. */
function stepsPerEffectiveTour(rates: number[]): number {
  return 2 * rates.length * (1 + 2 * sum(rates.map((rate) => rate / (1 - Math.min(rate, 0.999)))));
}

/** Whether another round, twice as long as this, would cost more evaluations than it saves in tours. */
export function isInProportion(now: Measurement, settings: MethodSettings, isHamiltonian = false): boolean {
  const { rates, potentials, evaluations, logEvidence } = now;
  const barrier = sum(rates);
  const levels = levelsFor(barrier, settings, isHamiltonian);
  const steps = stepsPerEffectiveTour(rates);
  const evenSteps = stepsPerEffectiveTour(Array.from({ length: levels }, () => barrier / levels));
  const stepEvaluations = evaluations / (potentials[0].length * rates.length);
  const tourEvaluations = (effectiveToursNeeded(settings) * steps * stepEvaluations) / REAL_SHARE;
  // An error e in the affinities tilts the levels' weights and costs a share of about e²; doubling halves that.
  const savedShare = logEvidence.error ** 2 / 2 + Math.max(0, 1 - evenSteps / steps) / 2;
  return tourEvaluations * savedShare < 2 * evaluations;
}
