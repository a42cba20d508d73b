import type { Warning } from "../errors.js";
import { sum } from "../math/statistics.js";
import { limitingEffectiveness } from "../sampler/effectiveness.js";
import type { Tuning } from "../tuning/tuning.js";
import { binsOf } from "./histogram.js";
import { degreesOfFreedom } from "./interval.js";
import { DRAWS_AT, EVIDENCE_AT, effectiveTours, quantityAt, type Ratio, ratioOf } from "./moments.js";
import type { Estimate, QuantityEstimate } from "./quantity.js";
import { MIN_MODE_TOURS, rareModes } from "./rare-modes.js";
import type { TourSums } from "./sums.js";
import { paretoShape, type Tail } from "./tail.js";

const MIN_EFFECTIVE_TOURS = 50;
/** Healthy runs reach a fifth of TE∞ or more. */
const MIN_EFFECTIVENESS_SHARE = 0.1;
/** Above this Pareto shape there is no variance. It counts only if few tours give the variance that was measured. */
const MAX_SHAPE = 0.5;
const MIN_DEGREES = 60;
/** Tuning's error is itself rough, and its short ladders have not quite forgotten their start. */
const DISAGREEMENT_ERRORS = 4;
const DISAGREEMENT_SLACK = 0.15;
/** Annealing overrates Z by luck, seldom e⁵ times, and by steering with its own particles, as the dimension squared. */
const SEARCH_LUCK = 5;
const SEARCH_BIAS = 0.02;

export interface Findings {
  sums: TourSums;
  moments: Float64Array;
  tuning: Tuning;
  logEvidence: Estimate;
  quantities: QuantityEstimate[];
}

type Check = (findings: Findings) => Warning | undefined;

const round = (value: number): string => String(Number(value.toPrecision(3)));

function about(code: string, names: string[], message: (list: string) => string): Warning | undefined {
  if (names.length === 0) return undefined;
  const list = names.slice(0, 5).join(", ") + (names.length > 5 ? ` and ${names.length - 5} more` : "");
  return { code, message: message(list), quantities: names };
}

function isHeavy(tail: Tail, count: number, ratio: Ratio): boolean {
  return paretoShape(tail, count) > MAX_SHAPE && degreesOfFreedom(ratio) < MIN_DEGREES;
}

function hasHeavyVisits({ sums, moments }: Findings): boolean {
  return isHeavy(sums.visitTail, sums.arrivals, ratioOf(moments, EVIDENCE_AT, DRAWS_AT));
}

const unsettledTuning: Check = ({ tuning }) => {
  if (tuning.isSettled) return undefined;
  return {
    code: "tuning-unsettled",
    message:
      "Tuning ended before the levels and their affinities settled, so the tours may have missed part of the " +
      "posterior. Raise --max-rounds or --particles, and compare with another --seed.",
  };
};

const fewTours: Check = ({ moments }) => {
  const effective = effectiveTours(moments);
  if (effective >= MIN_EFFECTIVE_TOURS) return undefined;
  return {
    code: "few-effective-tours",
    message: `Only ${round(effective)} effective tours reached the posterior, too few for the intervals to hold. Run more tours.`,
  };
};

const lowEffectiveness: Check = ({ sums, moments, tuning }) => {
  const effectiveness = effectiveTours(moments) / sums.end;
  const limit = limitingEffectiveness(tuning.barrier[tuning.barrier.length - 1]);
  if (!(effectiveness < MIN_EFFECTIVENESS_SHARE * limit)) return undefined;
  return {
    code: "low-effectiveness",
    message:
      `Tour effectiveness is ${round(effectiveness)}, far below the ${round(limit)} that this path allows: ` +
      "exploration gets stuck at some levels. Lower --max-correlation or reparameterize, and compare with another --seed.",
  };
};

const heavyVisits: Check = (findings) => {
  if (!hasHeavyVisits(findings)) return undefined;
  const shape = paretoShape(findings.sums.visitTail, findings.sums.arrivals);
  return {
    code: "heavy-tailed-visits",
    message:
      `A few tours stay at the posterior far longer than the rest (Pareto shape ${round(shape)}), so every interval ` +
      "may be too narrow. Lower --max-correlation or reparameterize, and see whether a tighter --precision moves the answer.",
  };
};

const heavyQuantities: Check = (findings) => {
  const { sums, moments, tuning } = findings;
  const names = tuning.quantityNames.filter((_, q) =>
    isHeavy(sums.tails[q], sums.arrivals, ratioOf(moments, quantityAt(q), EVIDENCE_AT)),
  );
  return about(
    "heavy-tailed-quantity",
    names,
    (list) =>
      `A few tours carry much of the sum of ${list}, so the mean, sd and interval are unreliable. Either the variance ` +
      "does not exist (use the quantiles, or estimate a logarithm), or tours stick in a tail (tighten --precision).",
  );
};

const disagreement: Check = ({ tuning, logEvidence }) => {
  const { mean, error, fromPrior = -Infinity } = tuning.logEvidence;
  const allowed = DISAGREEMENT_ERRORS * Math.hypot(error, logEvidence.mcse) + DISAGREEMENT_SLACK;
  const laddersDisagree = Math.abs(mean - logEvidence.mean) > allowed;
  const allowedExcess = SEARCH_LUCK + SEARCH_BIAS * tuning.dimension ** 2;
  if (!laddersDisagree && !(fromPrior - logEvidence.interval[1] > allowedExcess)) return undefined;
  return {
    code: "evidence-disagreement",
    message:
      `Tuning put the log evidence at ${(laddersDisagree ? mean : fromPrior).toFixed(2)} and the tours at ` +
      `${logEvidence.mean.toFixed(2)}: one of them missed part of the posterior. Do not rely on this run; raise ` +
      "--particles, or try --reference prior and another --seed.",
  };
};

const rareMode: Check = ({ sums, moments, tuning }) => {
  const rare = rareModes(sums, moments, tuning);
  if (rare.length === 0) return undefined;
  const share = sum(rare.map((mode) => sums.modes.visits[mode])) / moments[EVIDENCE_AT];
  return {
    code: "rare-mode",
    message:
      `Fewer than ${MIN_MODE_TOURS} tours reached ${rare.length === 1 ? "one separate mode" : `each of ${rare.length} separate modes`} ` +
      `(${round(100 * share)}% of the visits), so that weight is poorly known, and it bears on the means. Tighten --precision.`,
  };
};

const constantQuantities: Check = ({ sums, tuning }) => {
  const names = tuning.quantityNames.filter((_, q) => {
    const bins = binsOf(sums.histograms[q]);
    return !tuning.pilots[q].isFixed && bins.length === 1 && bins[0].lower === bins[0].upper;
  });
  return about(
    "constant-quantity",
    names,
    (list) =>
      `The same value came at every visit for: ${list}. Unless the model fixes it, other values are merely too rare for this ` +
      "many tours; a tighter --precision looks further.",
  );
};

const nonFiniteQuantities: Check = ({ sums, tuning, quantities }) =>
  about(
    "non-finite-quantity",
    tuning.quantityNames.filter((_, q) => sums.arrivals > 0 && !Number.isFinite(quantities[q].mcse)),
    (list) =>
      `There is no estimate for: ${list}. At some visits it was NaN, infinite or too large to sum. Check how it is computed.`,
  );

const CHECKS = [
  unsettledTuning,
  fewTours,
  disagreement,
  heavyVisits,
  lowEffectiveness,
  rareMode,
  heavyQuantities,
  nonFiniteQuantities,
  constantQuantities,
];

export function warningsOf(findings: Findings): Warning[] {
  return CHECKS.flatMap((check) => check(findings) ?? []);
}
