// When a mode's component is good enough. Each round runs chains in the last fit's coordinates, and fits their draws.
import { effectiveToursNeeded } from "../../sampler/effectiveness.js";
import { QUARTER_TURN } from "../../sampler/kernels/hamiltonian/trajectory.js";
import type { MethodSettings } from "../../sampler/settings.js";
import { levelsFor } from "../nrpt/grid.js";
import { type Cloud, type Draw, farthestGap, thin } from "./draws.js";
import type { ModeFit } from "./fit/component.js";

const DRAWS = { first: 256, most: 4096, perParent: 2.5 };
/** The draws of a round hold no more numbers than this, unless the model is dense. */
const MOST_NUMBERS = 2e6;
const MAX_ROUNDS = 10;
/** The chains are still on their way if a round moves a mean by so many sds, or multiplies an sd by this. */
const DRIFT = { mean: 1.5, sd: 2.5 };
const UNTRIED = { factor: 2, margin: 0.6 };
/** The share of the tours' cost that another round is expected to save: what the last one did, within these. */
const SAVING = { least: 0.04, most: 0.3 };
/** The upper bound of a log mass is taken to be no more than this above it. */
const MOST_OVERSHOOT = 10;
/** A mode keeps this many draws once its fit is final, for the ladders' starts and the checks. */
const KEPT_DRAWS = 64;

/** A mode as far as chains have explored it. */
export interface Explored {
  cloud: Cloud;
  draws: Draw[];
  stepSize: number;
  /** The climbs of the search that led to it; infinite if it was known before the search. */
  hits: number;
  /** The rounds of chains in fitted coordinates, and those of them that did not drift. */
  rounds: number;
  steadyRounds: number;
  fit?: ModeFit;
  isFinal?: boolean;
  isDrifting?: boolean;
}

/** The gap between the bounds is the integral of the variance of V along the path, and Λ is about that of its sd / √π. */
export function barrierOf({ logMass }: ModeFit): number {
  return Math.min(50, Math.sqrt(Math.max(0, logMass.upper - logMass.lower) / Math.PI));
}

/** Halfway between the bounds while they are close. A poor fit's lower bound is by far the looser. */
export function logMassOf({ logMass: { lower, upper } }: ModeFit): number {
  const gap = Math.max(0, upper - lower);
  return upper - (gap < Infinity ? gap / (2 + gap / MOST_OVERSHOOT) : 0);
}

/** The draws of a mode's next round. They double while nothing drifts. */
export function nextDraws({ fit, steadyRounds, cloud }: Explored): number {
  const grown = Math.min(DRAWS.first * 2 ** steadyRounds, DRAWS.most, MOST_NUMBERS / cloud.mean.length);
  return Math.ceil(Math.max(grown, DRAWS.perParent * (fit?.mostParents ?? 0)));
}

/** The trajectories of all the tours, with perfect kernels: K = K·TE × (1 + 2Λ) tours of 2N steps. */
function tourTrajectories(fit: ModeFit, settings: MethodSettings): number {
  const barrier = barrierOf(fit);
  return effectiveToursNeeded(settings) * (1 + 2.5 * barrier) * 2 * levelsFor(barrier, settings, true);
}

/** A mode with the fit to its latest draws. It takes `leastRounds` at least. */
export function withFit(mode: Explored, latest: ModeFit, settings: MethodSettings, leastRounds: number): Explored {
  const last = mode.fit;
  if (!last) return { ...mode, fit: latest };
  const { center: mean, scale: sd } = last.shape;
  const isDrifting =
    farthestGap({ mean, sd }, mode.cloud.mean) > DRIFT.mean || mode.cloud.sd.some((now, k) => now > DRIFT.sd * sd[k]);
  // The lower bound owes nothing to the chains, so it shows a fit that their draws have misled.
  const isWorse = last.logMass.lower - latest.logMass.lower > 2 + Math.abs(last.logMass.upper - last.logMass.lower);
  const fit = isWorse && !isDrifting ? last : latest;
  const next = {
    ...mode,
    fit,
    isDrifting,
    rounds: mode.rounds + 1,
    steadyRounds: mode.steadyRounds + Number(!isDrifting),
  };

  const tours = tourTrajectories(fit, settings);
  // Part of a high barrier is noise in the fit, which more draws take away.
  const least = SAVING.least + SAVING.most * (1 - 1 / (1 + barrierOf(fit)));
  const saving = Math.min(SAVING.most, Math.max(least, 1 - tours / tourTrajectories(last, settings)));
  // A draw also costs its part in the fit, which is about as much as four gradients.
  const steps = QUARTER_TURN / mode.stepSize + 1;
  const pays = saving * tours * steps > nextDraws(next) * (steps + 4) && nextDraws(next) > mode.draws.length;
  // Chains in a much poorer map have not shown how good this one is.
  const isUntried = barrierOf(last) > UNTRIED.factor * barrierOf(fit) + UNTRIED.margin;
  const isFinal = next.rounds >= MAX_ROUNDS || (next.rounds >= leastRounds && !isDrifting && !isUntried && !pays);
  return isFinal ? finalized(next) : next;
}

export function finalized(mode: Explored): Explored {
  return { ...mode, isFinal: true, draws: thin(mode.draws, KEPT_DRAWS) };
}
