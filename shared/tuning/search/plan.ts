import { ModelError } from "../../errors.js";
import { logMeanExp, median } from "../../math/statistics.js";
import { rowsOf } from "../../math/vectors.js";
import type { Target } from "../../model/target.js";
import type { PathShape } from "../../sampler/path.js";
import { ladderCount, type MethodSettings, needsPrior } from "../../sampler/settings.js";
import { type Fit, fitMixture } from "../fit/mixture.js";
import { WIDTH_PER_DEVIATION } from "../kernels.js";
import { fewestParticles, hasOwnMoves, type IslandState, type SearchPlan, type Waypoint } from "./state.js";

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

/** What the islands of one round found along their path. */
export interface Passage {
  barrier: number;
  logEvidence: number;
  /** Each island's route, and which of them to lay the grid by. */
  routes: Waypoint[][];
  best: number;
}

export interface Search {
  plan: SearchPlan;
  refits: number;
  /** Set once the round from the prior is closed. */
  fromPrior?: Passage;
  /** The barrier from the last fitted reference. */
  lastBarrier?: number;
}

/** The path on which to tune ladders and run tours. */
export interface SearchOutcome {
  path: PathShape;
  passage: Passage;
  modes: Fit["modes"];
  /** The log evidence by annealing from the prior, which no fit has influenced. */
  logEvidenceFromPrior: number;
}

function perIsland(total: number, dimension: number, settings: MethodSettings): number {
  return Math.max(fewestParticles(dimension), Math.ceil(total / ladderCount(settings)));
}

export function startSearch(target: Target, settings: MethodSettings, widths: Float64Array): Search {
  const size = hasOwnMoves(target) ? sizeForGrid(settings) : sizeForModes(widths.length, settings);
  return { plan: { path: { reference: "prior" }, ...size, widths, rareModes: [] }, refits: 0 };
}

type SearchSize = Pick<SearchPlan, "particles" | "probes" | "descents" | "snapshots">;

function sizeForGrid(settings: MethodSettings): SearchSize {
  const particles = settings.particles ?? perIsland(GRID_PARTICLES, 0, settings);
  return { particles, probes: particles, descents: 0, snapshots: 1 };
}

function sizeForModes(dimension: number, settings: MethodSettings): SearchSize {
  // Nearly as many particles as the run will have effective tours, where the dimension allows: a mode that tours
  // from the prior would reach is then reached by particles too.
  const effort = Math.min(1, Math.max(0.5, 0.1 / settings.precision));
  const total = Math.max(384, Math.min(1024, (effort * 8192) / dimension));
  const particles = settings.particles ?? perIsland(total, dimension, settings);
  if (dimension > MAX_DESCENT_DIMENSION) return { particles, probes: particles, descents: 0, snapshots: 3 };
  const descents = Math.ceil(particles / PARTICLES_PER_DESCENT);
  return { particles, probes: PROBES_PER_PARTICLE * particles, descents, snapshots: 3 };
}

/** Fits a reference to what the islands found, then plans another search from it or chooses the path. */
export function closeSearch(
  target: Target,
  settings: MethodSettings,
  search: Search,
  islands: IslandState[],
): Search | SearchOutcome {
  const passage = passageOf(islands);
  const fromPrior = search.fromPrior ?? passage;
  const logEvidenceFromPrior = fromPrior.logEvidence;
  if (hasOwnMoves(target)) return { path: { reference: "prior" }, passage, modes: [], logEvidenceFromPrior };

  const dimension = target.coordinates.length;
  const pool = (matrices: Float64Array[]): Float64Array[] => matrices.flatMap((matrix) => rowsOf(matrix, dimension));
  const draws = pool(islands.flatMap((island) => island.posterior));
  if (target.prior === "stand-in") refuseRunaway(target, draws);
  const { widths } = islands[passage.best];
  const extras = pool(islands.flatMap((island) => island.extras));
  const deviations = widths.map((width) => width / WIDTH_PER_DEVIATION);
  const fit = fitMixture(draws, extras, target.coordinates, deviations);

  const priorShare = priorShareFor(target, fromPrior.barrier);
  const isFirst = search.fromPrior === undefined;
  const isImproving = passage.barrier > LOW_BARRIER && passage.barrier < PROGRESS * (search.lastBarrier ?? Infinity);
  if (isFirst || (isImproving && search.refits < MAX_REFITS)) {
    const plan = planFromFit(fit, priorShare, widths, settings);
    return { plan, refits: search.refits + 1, fromPrior, ...(isFirst ? {} : { lastBarrier: passage.barrier }) };
  }
  // A sweep costs about the same on both paths, so the lower barrier is the cheaper.
  const mayUseFit = !needsPrior(settings) && target.prior !== "unnormalized";
  const useFit = mayUseFit && passage.barrier < fromPrior.barrier;
  return {
    path: { reference: useFit ? "fitted" : "prior", mixture: fit.mixture, priorShare },
    passage: useFit ? passage : fromPrior,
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
  widths: Float64Array,
  settings: MethodSettings,
): SearchPlan {
  const total = Math.min(2048, Math.max(512, 24 * modes.length, 12 * widths.length));
  const particles = perIsland(total, widths.length, settings);
  return {
    path: { reference: "fitted", mixture, priorShare },
    particles,
    probes: particles,
    descents: 0,
    snapshots: 3,
    widths,
    rareModes: modes.flatMap(({ anchor, share }, k) =>
      share < RARE_SHARE ? [{ anchor, logWeight: Math.log(mixture.weights[k]) }] : [],
    ),
  };
}

function passageOf(islands: IslandState[]): Passage {
  const logEvidences = islands.map((island) => island.logEvidence);
  return {
    barrier: median(islands.map((island) => island.barrier)),
    logEvidence: logMeanExp(logEvidences),
    routes: islands.map((island) => island.route),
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
