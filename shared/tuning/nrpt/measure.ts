import { mean, sum, variance } from "../../math/statistics.js";
import { concatenate } from "../../math/vectors.js";
import type { MethodSettings } from "../../sampler/settings.js";
import { affinitiesBy, balanced, medianSlope, type Potentials, rejectionsOf, steppingStone } from "./affinities.js";
import type { LadderPlan, LadderState } from "./ladder.js";

/** With few ladders each is cut into stretches, so that this many estimates show the noise. */
const MIN_GROUPS = 8;

/** What one round of ladders shows about its grid. */
export interface Measurement {
  potentials: Potentials;
  affinities: Float64Array;
  rejections: { up: number; down: number }[];
  /** The mean of each pair of rejection rates, r_i, and their running sum, Λ(β_i). */
  rates: number[];
  barrier: Float64Array;
  /** The share of the reference's draws that are possible. */
  possibleShare: number;
  logEvidence: { mean: number; error: number };
  evaluations: number;
}

export function measure({ betas, scans }: LadderPlan, ladders: LadderState[], settings: MethodSettings): Measurement {
  const potentials = Array.from(betas, (_, level) => concatenate(ladders.map(({ after }) => after[level])));
  const meanRule = settings.tuning === "paper" ? steppingStone : balanced;
  const freeEnergies = affinitiesBy(meanRule, betas, potentials);
  const affinities = settings.affinity === "mean" ? freeEnergies : affinitiesBy(medianSlope, betas, potentials);
  const rejections = rejectionsOf(betas, affinities, potentials);
  const rates = rejections.map(({ up, down }) => (up + down) / 2);
  const barrier = new Float64Array(betas.length);
  rates.forEach((rate, i) => {
    barrier[i + 1] = barrier[i] + rate;
  });

  const samples = scans * ladders.length;
  const groups = Math.min(samples, Math.max(MIN_GROUPS, ladders.length));
  const estimates = Array.from({ length: groups }, (_, g) => {
    const [from, to] = [g, g + 1].map((edge) => Math.floor((edge * samples) / groups));
    const group = potentials.map((values) => values.subarray(from, to));
    return affinitiesBy(meanRule, betas, group)[rates.length];
  });
  const possibleShare = samples / sum(ladders.map(({ draws }) => draws));
  const drift = mean(estimates) - freeEnergies[rates.length];
  const error = Math.sqrt((variance(estimates) + drift ** 2) / (groups - 1) + (1 - possibleShare) / samples);
  return {
    potentials,
    affinities,
    rejections,
    rates,
    barrier,
    possibleShare,
    logEvidence: { mean: Math.log(possibleShare) - freeEnergies[rates.length], error },
    evaluations: sum(ladders.map(({ evaluations }) => evaluations)),
  };
}
