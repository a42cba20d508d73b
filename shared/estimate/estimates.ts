import type { Warning } from "../errors.js";
import { criticalValue, limitingEffectiveness } from "../sampler/effectiveness.js";
import type { MethodSettings } from "../sampler/settings.js";
import type { SearchReach, Tuning } from "../tuning/tuning.js";
import { estimateEvidence, estimateEvidencePath } from "./evidence.js";
import { binsOf } from "./histogram.js";
import { type KeptDraws, keptDraws } from "./kept-draws.js";
import { estimateModes, type ModeEstimate } from "./modes.js";
import { effectiveTours, sumsOfQuantity } from "./moments.js";
import { type Estimate, estimateQuantity, type QuantityEstimate } from "./quantity.js";
import { emptySums, momentsOf, type TourSums } from "./sums.js";
import { warningsOf } from "./warnings.js";

/** The part of a result that is a function of model, data, settings and seed. */
export interface Estimates {
  logEvidence: Estimate;
  /** The same with a normalized prior, where a Stan program's lacks a constant that is known. */
  normalizedLogEvidence?: Estimate;
  quantities: Record<string, QuantityEstimate>;
  /** Heaviest first. Absent where tuning could not tell modes apart, and in runs of format 1. */
  modes?: ModeEstimate[];
  /** How far the search for modes looked. Absent if none ran. */
  search?: SearchReach;
  /** K, TE, TE∞, and the precision δ that they reach. */
  tours: { count: number; effectiveness: number; limit: number; precision: number };
  /**
   * N, Λ, where the path starts, the rounds of tuning, and how often tours had it done again (absent in runs of format
   * 1).
   */
  tuning: { levels: number; barrier: number; reference: "prior" | "fitted"; rounds: number; repairs?: number };
  /**
   * `criticalPath` counts those that must wait on one another, given unlimited workers, and `gradients` those of tuning
   * and tours that gave gradients too (absent in results of release 0.1.0).
   */
  evaluations: { tuning: number; tours: number; longestTour: number; criticalPath: number; gradients?: number };
  /** Absent before the first tour, and in results of release 0.1.0. */
  draws?: KeptDraws;
  warnings: Warning[];
  /** log Z(β) at every level, if asked for. */
  evidencePath?: (Estimate & { beta: number })[];
}

function shifted({ mean, mcse, interval }: Estimate, by: number): Estimate {
  return { mean: mean + by, mcse, interval: [interval[0] + by, interval[1] + by] };
}

/** `tours` must start at tour 0. What they cannot tell is NaN. */
export function estimate(tours: TourSums | undefined, tuning: Tuning, settings: MethodSettings): Estimates {
  const sums = tours ?? emptySums(tuning, 0, 0);
  if (sums.start !== 0) throw new Error(`Estimates need the tours from 0 on, but these start at ${sums.start}.`);
  const { confidence } = settings;
  const { schedule, search, logPriorMass } = tuning;
  const moments = momentsOf(sums);
  const effective = effectiveTours(moments);
  const levels = schedule.betas.length - 1;
  const barrier = tuning.barrier[levels];
  const quantities = tuning.pilots.map((pilot, q) =>
    estimateQuantity(sumsOfQuantity(moments, q), pilot, binsOf(sums.histograms[q]), confidence),
  );
  const logEvidence = estimateEvidence(moments, schedule, confidence);
  const modes = estimateModes(sums, moments, tuning, quantities, confidence);
  return {
    logEvidence,
    ...(logPriorMass !== undefined && { normalizedLogEvidence: shifted(logEvidence, -logPriorMass) }),
    quantities: Object.fromEntries(tuning.quantityNames.map((name, q) => [name, quantities[q]])),
    ...(modes && { modes }),
    ...(search && { search }),
    tours: {
      count: sums.end,
      effectiveness: effective / sums.end,
      limit: limitingEffectiveness(barrier),
      precision: effective > 0 ? (2 * criticalValue(confidence)) / Math.sqrt(effective) : Number.NaN,
    },
    tuning: { levels, barrier, reference: tuning.reference, rounds: tuning.rounds, repairs: tuning.repairs },
    evaluations: {
      tuning: tuning.evaluations,
      tours: sums.evaluations,
      longestTour: sums.longestTour,
      // Tours do not depend on one another: unlimited workers would run a later wave's alongside the first.
      criticalPath: tuning.criticalPath + sums.longestTour,
      gradients: (tuning.gradients ?? 0) + sums.gradients,
    },
    ...(sums.end > 0 && { draws: keptDraws(sums, settings.draws) }),
    warnings: [...tuning.warnings, ...warningsOf({ sums, moments, tuning, logEvidence, quantities })],
    ...(settings.evidencePath && { evidencePath: estimateEvidencePath(moments, sums.levels, schedule, confidence) }),
  };
}
