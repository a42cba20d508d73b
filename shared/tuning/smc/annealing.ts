import { ModelError } from "../../errors.js";
import { logMeanExp, median } from "../../math/statistics.js";
import type { Target } from "../../model/target.js";
import { type LevelKernel, startKernels } from "../../sampler/kernels/table.js";
import { Path, type PathShape } from "../../sampler/path.js";
import { type MethodSettings, populationCount } from "../../sampler/settings.js";
import { type AnnealingStep, fewestParticles, type PopulationPlan, type PopulationState } from "./population.js";
import { unpackSamples } from "./samples.js";

/** Particles from the prior, over all populations. They need not find every mode: the search does that. */
const PRIOR_PARTICLES = 192;
/** Particles from a fit: enough for the next fit, and to weigh each of its components. */
const FIT_PARTICLES = { least: 512, most: 2048, perComponent: 24, perCoordinate: 12 };
const SNAPSHOTS = 3;
/** No proper posterior spreads this many times as far as a wide stand-in for the prior. */
const RUNAWAY = 1e25;

/** What the populations of one round found along their path. */
export interface Annealing {
  barrier: number;
  logEvidence: number;
  /** Each population's route, and which of them has the highest evidence. */
  routes: AnnealingStep[][];
  best: number;
  /** Their draws of the posterior, packed. */
  posterior: Float64Array[];
}

function perPopulation(total: number, dimension: number, settings: MethodSettings): number {
  return Math.max(fewestParticles(dimension), Math.ceil(total / populationCount(settings)));
}

export function planFromPrior(target: Target, settings: MethodSettings, scales: Float64Array): PopulationPlan {
  const path: PathShape = { reference: "prior" };
  const hasOwnMoves = (target.explore ?? target.potentialChange) !== undefined;
  return {
    path,
    particles: settings.particles ?? perPopulation(PRIOR_PARTICLES, hasOwnMoves ? 0 : scales.length, settings),
    snapshots: SNAPSHOTS,
    kernels: startKernels(new Path(target, path), scales),
  };
}

export function planFromFit(
  target: Target,
  settings: MethodSettings,
  path: PathShape,
  kernels: LevelKernel[],
): PopulationPlan {
  const { least, most, perComponent, perCoordinate } = FIT_PARTICLES;
  const dimension = target.coordinates.length;
  const total = Math.min(
    most,
    Math.max(least, perComponent * (path.mixture?.weights.length ?? 0), perCoordinate * dimension),
  );
  return { path, particles: perPopulation(total, dimension, settings), snapshots: SNAPSHOTS, kernels };
}

export function annealingOf(populations: PopulationState[]): Annealing {
  const logEvidences = populations.map((population) => population.logEvidence);
  return {
    barrier: median(populations.map((population) => population.barrier)),
    logEvidence: logMeanExp(logEvidences),
    routes: populations.map((population) => population.route),
    best: logEvidences.indexOf(Math.max(...logEvidences)),
    posterior: populations.flatMap((population) => population.posterior),
  };
}

/** The kernels that the best population ended with, which suit the posterior. */
export function finalKernels({ routes, best }: Annealing): LevelKernel[] {
  return routes[best][routes[best].length - 1].kernels;
}

export function drawsOf({ coordinates }: Target, { posterior }: Annealing): Float64Array[] {
  return unpackSamples(posterior, coordinates.length).map(({ x }) => x);
}

export function refuseRunaway({ coordinates }: Target, draws: Float64Array[]): void {
  const names = coordinates.filter((_, k) => median(draws.map((x) => Math.abs(x[k]))) > RUNAWAY).map((c) => c.name);
  if (names.length === 0) return;
  throw new ModelError(
    `The posterior seems improper: ${names.slice(0, 10).join(", ")} drifted past ${RUNAWAY} with nothing to hold ` +
      "it back. Give each such parameter a proper prior.",
  );
}
