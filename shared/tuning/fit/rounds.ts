import { logSumExp } from "../../math/special.js";
import { quantileOfSorted, sorted } from "../../math/statistics.js";
import type { Target } from "../../model/target.js";
import { scalesOf } from "../../sampler/kernels/table.js";
import type { PathShape } from "../../sampler/path.js";
import { Mixture } from "../../sampler/references/mixture.js";
import { type MethodSettings, needsPrior } from "../../sampler/settings.js";
import { MAX_MODES, type WeighedPeak } from "../search/catalogue.js";
import type { Landmark } from "../search/landmarks.js";
import { type Annealing, annealingOf, finalKernels, planFromFit } from "../smc/annealing.js";
import type { PopulationPlan, PopulationState } from "../smc/population.js";
import { type Sample, unpackSamples } from "../smc/samples.js";
import type { ChainPlan } from "./chain.js";
import { assignToPeaks, type Fit, fitMixture, mixtureOfPeaks, pointsNeeded } from "./mixture.js";

const MAX_REFITS = 8;
/** A fitted reference with a barrier this low has nothing left to gain. */
const LOW_BARRIER = 0.25;
/** Each component makes a refit dearer, so it raises the barrier that is worth one by this much, up to a limit. */
const REFIT_BARRIER = { perComponent: 0.01, most: 1 };
/** A refit must cut the barrier to this share of the last for another to follow. */
const PROGRESS = 0.7;
/** The updates of one coordinate that all chains together may make, and the least share of a peak that gets one. */
const CHAIN_UPDATES = 150_000;
const LEAST_CHAIN_SHARE = 2e-4;
/** Fresh populations from the prior are sent at most this often. */
const MAX_FRESH_ROUNDS = 4;
/**
 * A fresh particle has landed off the fit if the posterior is this many nats above the fit there, and as many again
 * above what it is at all but OFF_FIT_SHARE of the particles from the fit. More than that share of them fail the fit.
 */
const OFF_FIT = 3;
const OFF_FIT_SHARE = 0.01;
/** A population whose own evidence is this many nats too low has ended in a mode of no weight. */
const NEGLIGIBLE_POPULATION = 12;
/**
 * Jumps on the prior's path go to this many peaks at most, since each adds to the time of every jump. Where the modes
 * are too many to list, jumps between some of them do little, and fewer peaks are kept.
 */
const JUMP_PEAKS = { usual: 64, overfull: 12 };

/** What is known when the fitting starts. */
export interface Groundwork {
  fromPrior: Annealing;
  /** How a fresh population from the prior is annealed. */
  priorPlan: PopulationPlan;
  peaks: WeighedPeak[];
  funnelTops: Landmark[];
  /** Draws of the chains, and fresh particles that landed off a fit; packed. */
  extras: Float64Array[];
}

/** A round that anneals from a fit, to fit again, and from the prior, to test the fit on what it has never seen. */
export interface FitRound extends Groundwork {
  plan: PopulationPlan;
  refits: number;
  /** The barrier from the fit before. */
  lastBarrier: number;
  /** The rounds with fresh populations so far, and whether this is one. */
  freshRounds: number;
  hasFresh: boolean;
}

/** The path on which to tune ladders and run tours. */
export interface ChosenPath {
  path: PathShape;
  annealing: Annealing;
  modes: Fit["modes"];
  /** False if fresh populations from the prior were still landing off the fit at the end. */
  coversFresh: boolean;
}

/** Chains for the peaks that need a fit and lack the draws for one, heaviest first, and for what tours have found. */
export function planChains(target: Target, { fromPrior, peaks }: Groundwork, hints: Float64Array[]): ChainPlan[] {
  const dimension = target.coordinates.length;
  const kernels = finalKernels(fromPrior);
  const counts = peaks.map(() => 0);
  if (peaks.length > 0)
    for (const { peak } of assignToPeaks(peaks, unpackSamples(fromPrior.posterior, dimension))) counts[peak]++;
  const draws = Math.ceil(1.2 * pointsNeeded(dimension));
  const least = peaks.length > 0 ? peaks[0].weighing.logMass + Math.log(LEAST_CHAIN_SHARE) : 0;
  const needy = peaks.filter(({ weighing }, p) => !weighing.isRegular && weighing.logMass > least && counts[p] < draws);
  return [
    ...hints.map((start): ChainPlan => ({ start, path: { reference: "prior" }, kernels, draws })),
    ...needy.slice(0, Math.ceil(CHAIN_UPDATES / (draws * dimension))).map(
      ({ x, weighing: { mixture } }): ChainPlan => ({
        start: x,
        path: { reference: "fitted", mixture },
        kernels,
        draws,
      }),
    ),
  ];
}

function fitTo(
  target: Target,
  { peaks, extras, fromPrior, priorPlan }: Groundwork,
  annealing: Annealing,
  trustsNormals: boolean,
): Fit {
  const dimension = target.coordinates.length;
  const evidence = {
    peaks,
    draws: unpackSamples(annealing.posterior, dimension),
    logEvidence: annealing.logEvidence,
    extras: unpackSamples(extras, dimension),
    knowsPeaks: annealing !== fromPrior,
    trustsNormals,
    fallbackScale:
      scalesOf(finalKernels(annealing)) ?? scalesOf(priorPlan.kernels) ?? new Float64Array(dimension).fill(1),
  };
  return fitMixture(evidence, target.coordinates);
}

/**
 * The barrier of the prior's path. Annealing does not see the barrier to a mode that it misses, but its evidence then
 * falls short, and that counts instead.
 */
function priorBarrier({ fromPrior, peaks }: Groundwork, logEvidence = peaks[0]?.weighing.logMass ?? -Infinity): number {
  return fromPrior.barrier + Math.max(0, logEvidence - fromPrior.logEvidence);
}

/**
 * The nearer the prior is to the posterior, the less its share wastes and the more it helps: it is exact where a
 * fit is not, as in the neck of a hierarchical model.
 */
function fittedPath({ prior }: Target, { mixture }: Fit, barrier: number): PathShape {
  const priorShare = prior === "unnormalized" ? 0 : Math.max(0.04, Math.min(0.5, 0.8 * Math.exp(-1.5 * barrier)));
  return { reference: "fitted", mixture, priorShare };
}

export function startFitting(target: Target, settings: MethodSettings, groundwork: Groundwork): FitRound {
  const { fromPrior, peaks } = groundwork;
  const fit = fitTo(target, groundwork, fromPrior, true);
  // If the peaks' own normals were all that the draws called for, those draws have been the test already.
  const hasFresh = fit.mixture.components.some(
    (shape) => !peaks.some(({ weighing }) => weighing.mixture.components.includes(shape)),
  );
  const plan = planFromFit(
    target,
    settings,
    fittedPath(target, fit, priorBarrier(groundwork)),
    finalKernels(fromPrior),
  );
  return { ...groundwork, plan, refits: 0, lastBarrier: Infinity, freshRounds: Number(hasFresh), hasFresh };
}

/** The prior's path, with the heaviest peaks' normals to propose jumps: it may be that annealing misses one of those. */
export function priorPathWithJumps({ peaks, fromPrior }: Groundwork): ChosenPath {
  const { mixture, modes } = mixtureOfPeaks(
    peaks.slice(0, JUMP_PEAKS[peaks.length < MAX_MODES ? "usual" : "overfull"]),
  );
  return { path: { reference: "prior", mixture }, annealing: fromPrior, modes, coversFresh: true };
}

/** Fits again to what a round found, then plans another round or chooses the path. */
export function closeFitRound(
  target: Target,
  settings: MethodSettings,
  round: FitRound,
  fromFit: PopulationState[],
  fresh: PopulationState[],
): FitRound | ChosenPath {
  const annealing = annealingOf(fromFit);
  const offFit = landedOffFit(target, round.plan.path, annealing, fresh);
  const next = { ...round, extras: [...round.extras, ...offFit.map(({ x, height }) => Float64Array.of(...x, height))] };
  const fit = fitTo(target, next, annealing, annealing.barrier <= LOW_BARRIER);
  const barrier = priorBarrier(round, annealing.logEvidence);
  const path = fittedPath(target, fit, barrier);

  const hasFresh = offFit.length > 0 && round.freshRounds < MAX_FRESH_ROUNDS;
  const worthRefit = Math.min(REFIT_BARRIER.most, LOW_BARRIER + REFIT_BARRIER.perComponent * (fit.modes.length - 1));
  const isImproving = annealing.barrier > worthRefit && annealing.barrier < PROGRESS * round.lastBarrier;
  if (hasFresh || (isImproving && round.refits < MAX_REFITS)) {
    const plan = planFromFit(target, settings, path, finalKernels(annealing));
    return {
      ...next,
      plan,
      refits: round.refits + 1,
      lastBarrier: annealing.barrier,
      freshRounds: round.freshRounds + Number(hasFresh),
      hasFresh,
    };
  }
  const chosen = { modes: fit.modes, coversFresh: offFit.length === 0 };
  // A user's kernel is written for the prior's path. Otherwise a sweep costs about the same on both paths.
  const mayUseFit = !needsPrior(settings) && target.prior !== "unnormalized" && target.explore === undefined;
  if (mayUseFit && annealing.barrier < barrier) return { ...chosen, path, annealing };
  return { ...chosen, path: { ...path, reference: "prior" }, annealing: round.fromPrior };
}

/** The fresh particles that the fit has too little density for; none if they are no more than chance would give. */
function landedOffFit(target: Target, path: PathShape, fromFit: Annealing, fresh: PopulationState[]): Sample[] {
  if (fresh.length === 0 || path.mixture === undefined) return [];
  const dimension = target.coordinates.length;
  const mixture = new Mixture(path.mixture);
  const priorShare = path.priorShare ?? 0;
  const excess = ({ x, height }: Sample): number =>
    height -
    fromFit.logEvidence -
    logSumExp([Math.log1p(-priorShare) + mixture.logDensity(x), Math.log(priorShare) + target.logPrior(x)]);
  const usual = quantileOfSorted(sorted(unpackSamples(fromFit.posterior, dimension).map(excess)), 1 - OFF_FIT_SHARE);
  const counted = fresh.filter(({ logEvidence }) => logEvidence > fromFit.logEvidence - NEGLIGIBLE_POPULATION);
  const samples = unpackSamples(
    counted.flatMap(({ posterior }) => posterior),
    dimension,
  );
  const off = samples.filter((sample) => excess(sample) > OFF_FIT + Math.max(0, usual));
  return off.length > OFF_FIT_SHARE * samples.length ? off : [];
}
