import type { Target } from "../../model/target.js";
import { carryKernels, startKernels } from "../../sampler/kernels/table.js";
import { Path, type PathShape } from "../../sampler/path.js";
import { ladderCount, type MethodSettings } from "../../sampler/settings.js";
import type { Annealing } from "../smc/annealing.js";
import { type NrptRound, paperScans } from "./adapt-nrst.js";
import { equiRejectionGrid, inheritedLevels, levelsFor, uniformGrid } from "./grid.js";

/** Scans of the first round after annealing, over all ladders, and the fewest for each. */
const FIRST_SCANS = 128;
const MIN_FIRST_SCANS = 16;
/** With no annealing the grid starts uniform, and keeps its size until the barrier has had these rounds to show. */
const UNIFORM_LEVELS = 30;
const ROUNDS_BEFORE_RESIZING = 6;

/** The scans of each ladder in the first round, where its levels start from draws. */
export function firstScans(settings: MethodSettings): number {
  return Math.max(MIN_FIRST_SCANS, Math.ceil(FIRST_SCANS / ladderCount(settings)));
}

/** The paper's start: a uniform grid, states from the prior, and kernels that know only the prior's scales. */
export function startFromPrior(target: Target, scales: Float64Array, settings: MethodSettings): NrptRound {
  const path: PathShape = { reference: "prior" };
  const betas = uniformGrid(settings.levels ?? UNIFORM_LEVELS);
  const blind = startKernels(new Path(target, path), scales, true);
  return {
    plan: { path, betas, kernels: Array.from(betas, () => blind), scans: paperScans(1, settings), starts: [] },
    rounds: 0,
    resizesFrom: Math.min(ROUNDS_BEFORE_RESIZING, settings.maxRounds - 1),
  };
}

/** A start from what annealing saw along the path: its barrier lays out the grid, and its particles fill it. */
export function startFromAnnealing(
  target: Target,
  path: PathShape,
  annealing: Annealing,
  settings: MethodSettings,
): NrptRound {
  const betasOf = (route: { beta: number }[]): Float64Array => Float64Array.from(route, ({ beta }) => beta);
  const best = annealing.routes[annealing.best];
  const barrier = Float64Array.from(best, (step) => step.barrier);
  const betas = equiRejectionGrid(betasOf(best), barrier, levelsFor(annealing.barrier, settings));
  const opened = new Path(target, path);
  const kernels = inheritedLevels(betasOf(best), betas).map((i) => carryKernels(best[i].kernels, opened));
  const along = annealing.routes.map((route) => inheritedLevels(betasOf(route), betas).map((i) => route[i].x));
  const starts = Array.from({ length: ladderCount(settings) }, (_, ladder) => along[ladder % along.length]);
  return { plan: { path, betas, kernels, scans: firstScans(settings), starts }, rounds: 0, resizesFrom: 0 };
}
