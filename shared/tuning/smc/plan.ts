import { ModelError } from "../../errors.js";
import { logMeanExp, median } from "../../math/statistics.js";
import { rowsOf } from "../../math/vectors.js";
import type { Target } from "../../model/target.js";
import { type LevelKernel, scalesOf, startKernels } from "../../sampler/kernels/table.js";
import { Path, type PathShape } from "../../sampler/path.js";
import { ladderCount, type MethodSettings, needsPrior } from "../../sampler/settings.js";
import { type Fit, fitMixture } from "../fit/mixture.js";
import { type AnnealingStep, fewestParticles, hasOwnMoves, type PopulationState, type SearchPlan } from "./state.js";

/** Distances to better points single out basins in few dimensions only. */
const MAX_DESCENT_DIMENSION = 10;
/** With no reference to fit, the search has only to lay out a first grid. */
const GRID_PARTICLES = 192;
const PROBES_PER_PARTICLE = 8;
const PARTICLES_PER_DESCENT = 20;
const MAX_REFITS = 8;
/** A fitted reference with a barrier this low has nothing left to gain. */
const LOW_BARRIER = 0.25;
/** A refit must cut the barrier to this share of the last for another to follow. */
const PROGRESS = 0.7;
/** A mode with a smaller share of the draws gets a chain of its own. */
const RARE_SHARE = 0.05;
/** No proper posterior spreads this many times as far as a wide stand-in for the prior. */
const RUNAWAY = 1e25;

/** What the populations of one round found along their path. */
export interface Annealing {
  barrier: number;
  logEvidence: number;
  /** Each population's route, and which of them to lay the grid by. */
  routes: AnnealingStep[][];
  best: number;
}

export interface Search {
  plan: SearchPlan;
  refits: number;
  /** Set once the round from the prior is closed. */
  fromPrior?: Annealing;
  /** The barrier from the last fitted reference. */
  lastBarrier?: number;
}

/** The path on which to tune ladders and run tours. */
export interface SearchOutcome {
  path: PathShape;
  annealing: Annealing;
  modes: Fit["modes"];
  /** The log evidence by annealing from the prior, which no fit has influenced. */
  logEvidenceFromPrior: number;
}

function perPopulation(total: number, dimension: number, settings: MethodSettings): number {
  return Math.max(fewestParticles(dimension), Math.ceil(total / ladderCount(settings)));
}

export function startSearch(target: Target, settings: MethodSettings, scales: Float64Array): Search {
  const size = hasOwnMoves(target) ? sizeForGrid(settings) : sizeForModes(scales.length, settings);
  const path: PathShape = { reference: "prior" };
  return { plan: { path, ...size, kernels: startKernels(new Path(target, path), scales), rareModes: [] }, refits: 0 };
}

type SearchSize = Pick<SearchPlan, "particles" | "probes" | "descents" | "snapshots">;

function sizeForGrid(settings: MethodSettings): SearchSize {
  const particles = settings.particles ?? perPopulation(GRID_PARTICLES, 0, settings);
  return { particles, probes: particles, descents: 0, snapshots: 1 };
}

function sizeForModes(dimension: number, settings: MethodSettings): SearchSize {
  // Nearly as many particles as the run will have effective tours, where the dimension allows: a mode that tours
  // from the prior would reach is then reached by particles too.
  const effort = Math.min(1, Math.max(0.5, 0.1 / settings.precision));
  const total = Math.max(384, Math.min(1024, (effort * 8192) / dimension));
  const particles = settings.particles ?? perPopulation(total, dimension, settings);
  if (dimension > MAX_DESCENT_DIMENSION) return { particles, probes: particles, descents: 0, snapshots: 3 };
  const descents = Math.ceil(particles / PARTICLES_PER_DESCENT);
  return { particles, probes: PROBES_PER_PARTICLE * particles, descents, snapshots: 3 };
}

/** Fits a reference to what the populations found, then plans another search from it or chooses the path. */
export function closeSearch(
  target: Target,
  settings: MethodSettings,
  search: Search,
  populations: PopulationState[],
): Search | SearchOutcome {
  const annealing = annealingOf(populations);
  const fromPrior = search.fromPrior ?? annealing;
  const logEvidenceFromPrior = fromPrior.logEvidence;
  if (hasOwnMoves(target)) return { path: { reference: "prior" }, annealing, modes: [], logEvidenceFromPrior };

  const dimension = target.coordinates.length;
  const pool = (matrices: Float64Array[]): Float64Array[] => matrices.flatMap((matrix) => rowsOf(matrix, dimension));
  const draws = pool(populations.flatMap((population) => population.posterior));
  if (target.prior === "stand-in") refuseRunaway(target, draws);
  const { kernels } = populations[annealing.best];
  const extras = pool(populations.flatMap((population) => population.extras));
  const deviations = scalesOf(kernels) as Float64Array;
  const fit = fitMixture(draws, extras, target.coordinates, deviations);

  const priorShare = priorShareFor(target, fromPrior.barrier);
  const isFirst = search.fromPrior === undefined;
  const isImproving =
    annealing.barrier > LOW_BARRIER && annealing.barrier < PROGRESS * (search.lastBarrier ?? Infinity);
  if (isFirst || (isImproving && search.refits < MAX_REFITS)) {
    const plan = planFromFit(fit, priorShare, kernels, settings);
    return { plan, refits: search.refits + 1, fromPrior, ...(isFirst ? {} : { lastBarrier: annealing.barrier }) };
  }
  // A sweep costs about the same on both paths, so the lower barrier is the cheaper.
  const mayUseFit = !needsPrior(settings) && target.prior !== "unnormalized";
  const useFit = mayUseFit && annealing.barrier < fromPrior.barrier;
  return {
    path: { reference: useFit ? "fitted" : "prior", mixture: fit.mixture, priorShare },
    annealing: useFit ? annealing : fromPrior,
    modes: fit.modes,
    logEvidenceFromPrior,
  };
}

/**
 * The nearer the prior is to the posterior, the less its share wastes and the more it helps: it is exact where a
 * fit is not, as in the neck of a hierarchical model.
 */
function priorShareFor({ prior }: Target, barrier: number): number {
  return prior === "unnormalized" ? 0 : Math.max(0.04, Math.min(0.5, 0.8 * Math.exp(-1.5 * barrier)));
}

function planFromFit(
  { mixture, modes }: Fit,
  priorShare: number,
  kernels: LevelKernel[],
  settings: MethodSettings,
): SearchPlan {
  const dimension = modes[0].anchor.length;
  const total = Math.min(2048, Math.max(512, 24 * modes.length, 12 * dimension));
  const particles = perPopulation(total, dimension, settings);
  return {
    path: { reference: "fitted", mixture, priorShare },
    particles,
    probes: particles,
    descents: 0,
    snapshots: 3,
    kernels,
    rareModes: modes.flatMap(({ anchor, share }, k) =>
      share < RARE_SHARE ? [{ anchor, logWeight: Math.log(mixture.weights[k]) }] : [],
    ),
  };
}

function annealingOf(populations: PopulationState[]): Annealing {
  const logEvidences = populations.map((population) => population.logEvidence);
  return {
    barrier: median(populations.map((population) => population.barrier)),
    logEvidence: logMeanExp(logEvidences),
    routes: populations.map((population) => population.route),
    best: logEvidences.indexOf(Math.max(...logEvidences)),
  };
}

function refuseRunaway({ coordinates }: Target, draws: Float64Array[]): void {
  const names = coordinates.filter((_, k) => median(draws.map((x) => Math.abs(x[k]))) > RUNAWAY).map((c) => c.name);
  if (names.length === 0) return;
  throw new ModelError(
    `The posterior seems improper: ${names.slice(0, 10).join(", ")} drifted past ${RUNAWAY} with nothing to hold ` +
      "it back. Give each such parameter a proper prior.",
  );
}
