import type { Random } from "../../../shared/math/random.js";
import type { Target } from "../../../shared/model/target.js";
import { Explorer, newSweepCursor } from "../../../shared/sampler/explorer.js";
import { newWalker, Path, type Walker } from "../../../shared/sampler/path.js";
import type { Schedule } from "../../../shared/sampler/schedule.js";
import { inheritedLevels, uniformGrid } from "../../../shared/tuning/nrpt/grid.js";
import { sh16 } from "./sh16.js";

/** Sets the affinities of a schedule within a number of evaluations. */
export type OwnTuning = (target: Target, grid: Schedule, evaluations: number, random: Random) => Schedule;

/** The share of each level's evaluations that lets its chain settle before V is averaged. */
const BURN_IN = 0.25;

/** The rivals' uniform grid. It borrows its kernels from an adapted schedule, so only grid and affinities differ. */
export function uniformSchedule(adapted: Schedule, levels: number): Schedule {
  const betas = uniformGrid(levels);
  const inherited = inheritedLevels(adapted.betas, betas);
  return {
    betas,
    affinities: new Float64Array(betas.length),
    sweeps: Float64Array.from(inherited, (level) => adapted.sweeps[level]),
    kernels: inherited.map((level) => adapted.kernels[level]),
  };
}

/** One state under exploration, and the running mean of V at each level. */
class Chain {
  readonly path: Path;
  readonly walker: Walker;
  private readonly explorer: Explorer;
  private readonly sums: Float64Array;
  private readonly counts: Float64Array;

  constructor(
    target: Target,
    private readonly grid: Schedule,
    private readonly random: Random,
  ) {
    this.path = new Path(target, { reference: "prior" });
    this.walker = newWalker(target.coordinates.length);
    this.explorer = new Explorer(this.path, random, newSweepCursor());
    this.sums = new Float64Array(grid.betas.length);
    this.counts = new Float64Array(grid.betas.length);
  }

  explore(level: number): void {
    if (level > 0) this.explorer.sweep(this.walker, this.grid.betas[level], this.grid.kernels[level], () => false);
    else while (!this.path.draw(this.walker, this.random));
  }

  record(level: number): void {
    this.sums[level] += this.walker.potential;
    this.counts[level]++;
  }

  /** The thermodynamic identity by the trapezoid rule. A level not yet visited takes the mean of the one above. */
  schedule(): Schedule {
    const { betas } = this.grid;
    const means = this.sums.map((sum, level) => sum / this.counts[level]);
    for (let level = betas.length - 2; level >= 0; level--)
      if (this.counts[level] === 0) means[level] = means[level + 1];
    // Summed from the top, where a vast mean at the prior cannot swamp the other differences.
    const affinities = new Float64Array(betas.length);
    for (let level = betas.length - 2; level >= 0; level--) {
      const gain = ((betas[level + 1] - betas[level]) * (means[level] + means[level + 1])) / 2;
      affinities[level] = affinities[level + 1] - gain;
    }
    return { ...this.grid, affinities };
  }
}

/** FBDR's scheme (Park and Pande 2007), which the paper uses for GT95 too: explore each level on its own. */
export const independentLevels: OwnTuning = (target, grid, evaluations, random) => {
  const chain = new Chain(target, grid, random);
  const share = evaluations / grid.betas.length;
  for (const level of grid.betas.keys()) {
    const start = chain.path.evaluations;
    chain.explore(0);
    while (chain.path.evaluations < start + BURN_IN * share) chain.explore(level);
    do {
      chain.explore(level);
      chain.record(level);
    } while (chain.path.evaluations < start + share);
  }
  return chain.schedule();
};

/** SH16's scheme: run the sampler from the top level, and update the affinities from the means after every step. */
export const onTheFly: OwnTuning = (target, grid, evaluations, random) => {
  const chain = new Chain(target, grid, random);
  const index = { level: grid.betas.length - 1, direction: -1 };
  chain.explore(0);
  while (chain.path.evaluations < (BURN_IN * evaluations) / grid.betas.length) chain.explore(index.level);
  do {
    chain.explore(index.level);
    chain.record(index.level);
    sh16.move(index, chain.walker.potential, chain.schedule(), random);
  } while (chain.path.evaluations < evaluations);
  return chain.schedule();
};
