import { sum } from "../../math/statistics.js";
import { concatenate } from "../../math/vectors.js";
import type { Target } from "../../model/target.js";
import { adaptKernels, type LevelKernel } from "../../sampler/kernels/table.js";
import type { Schedule } from "../../sampler/schedule.js";
import { ladderCount, type MethodSettings } from "../../sampler/settings.js";
import { isInProportion, isSettled, meetsPaperRule, type RoundSummary, summarize } from "./convergence.js";
import { equiRejectionGrid, inheritedLevels, levelsFor } from "./grid.js";
import type { LadderPlan, LadderState } from "./ladder.js";
import { type Measurement, measure } from "./measure.js";
import { leastSweepsBesideTrajectories, tuneSweeps } from "./sweeps.js";

/** Rounds grow no longer than this, over all ladders, and by then the proportional rule gives up. */
const MAX_SCANS = 2 ** 14;

/** One of the doubling rounds of non-reversible parallel tempering (NRPT). */
export interface NrptRound {
  plan: LadderPlan;
  /** Rounds closed so far, and the first after which the number of levels may change. */
  rounds: number;
  resizesFrom: number;
  last?: RoundSummary;
  /** Set when the paper's rule is met: this round then only fits the affinities to the final grid. */
  isFinal?: boolean;
}

export interface Adapted {
  schedule: Schedule;
  measurement: Measurement;
  isSettled: boolean;
  /** The expected evaluations of one tour. */
  tourEvaluations: number;
}

export function paperScans(round: number, settings: MethodSettings): number {
  return Math.max(2, Math.ceil(2 ** round / ladderCount(settings)));
}

/**
 * One turn of the loop of the paper's AdaptNRST. Its runNRPT is done by the `ladders`, which are tasks that may run
 * anywhere, so the loop is cut there: this takes what they saw, and gives the next round or the frozen schedule.
 */
export function adaptNrst(
  target: Target,
  settings: MethodSettings,
  round: NrptRound,
  ladders: LadderState[],
): NrptRound | Adapted {
  const { plan, last, resizesFrom } = round;
  const rounds = round.rounds + 1;
  const isPaper = settings.tuning === "paper";
  const isHamiltonian = plan.kernels[0].some(({ name }) => name === "hamiltonian");

  // adjustAffinities and buildBarrierFunction.
  const now = measure(plan, ladders, settings);

  // hasConverged. The paper's own rule is asked below, because it calls for one more round.
  const settled = isSettled(now, last, settings);
  const isLongest = plan.scans * ladders.length >= MAX_SCANS;
  const isOver = rounds >= settings.maxRounds;
  const isLast = isPaper
    ? round.isFinal === true
    : isOver || isLongest || (settled && isInProportion(now, settings, isHamiltonian));

  const kernels = plan.kernels.map((atLevel, level) => {
    const where = { dimension: target.coordinates.length, isTop: level === now.rates.length, isLast };
    const logs = ladders.map((ladder) => ladder.logs[level]);
    return adaptKernels(atLevel, logs, where);
  });
  if (isLast) {
    const leastSweeps = isHamiltonian ? leastSweepsBesideTrajectories(target, now.rates.length) : 1;
    return {
      ...freeze(plan.betas, kernels, ladders, now, leastSweeps, settings),
      measurement: now,
      isSettled: settled,
    };
  }

  // optimizeGrid. The paper's rule compares rounds, so under it the size changes only when it is well off.
  const current = now.rates.length;
  const wanted = levelsFor(sum(now.rates), settings, isHamiltonian);
  const keepsSize = rounds < resizesFrom || (isPaper && Math.abs(wanted - current) <= Math.max(1, current / 10));
  const betas = equiRejectionGrid(plan.betas, now.barrier, keepsSize ? current : wanted, now.potentials[0]);
  const inherited = inheritedLevels(plan.betas, betas);

  const isFinal = isPaper && (isOver || (keepsSize && rounds > resizesFrom && meetsPaperRule(now, last, settings)));
  const doubles = !isFinal && !isLongest && (!isPaper || paperScans(rounds + 1, settings) > plan.scans);
  const next: LadderPlan = {
    path: plan.path,
    betas,
    kernels: inherited.map((i) => kernels[i]),
    scans: doubles ? 2 * plan.scans : plan.scans,
    starts: ladders.map(({ walkers }) => inherited.map((i) => walkers[i].x)),
  };
  return { plan: next, rounds, resizesFrom, last: summarize(now), isFinal };
}

function freeze(
  betas: Float64Array,
  kernels: LevelKernel[][],
  ladders: LadderState[],
  { potentials, affinities, evaluations }: Measurement,
  leastSweeps: number,
  settings: MethodSettings,
): Pick<Adapted, "schedule" | "tourEvaluations"> {
  const sweeps = betas.map((_, level) => {
    if (level === 0) return 1;
    const before = concatenate(ladders.map((ladder) => ladder.before[level]));
    return settings.sweeps ?? Math.max(leastSweeps, tuneSweeps(before, potentials[level], settings.maxCorrelation));
  });
  const sweepEvaluations = evaluations / (potentials[0].length * (betas.length - 1));
  return {
    schedule: { betas, affinities, sweeps, kernels },
    // A tour visits each level twice on average.
    tourEvaluations: Math.max(1, 2 * (sum(sweeps) - 1) * sweepEvaluations),
  };
}
