/**
 * A tour that reaches mass which tuning never saw stays there for about the posterior's density over what tuning
 * expected, which may be for ever. So a tour's steps have a limit. The first tour that passes it, an overrun, repairs
 * the run: all tours are given up together, and tuning starts again with the point at which that tour was stuck.
 */
import { limitingEffectiveness } from "../sampler/effectiveness.js";
import { copyWalker, type Walker } from "../sampler/path.js";
import type { TourObserver } from "../sampler/tour.js";
import { retune, type TuningState } from "../tuning/rounds.js";
import type { Tuning } from "../tuning/tuning.js";
import type { TourSums } from "./sums.js";

/** Each repair costs a whole tuning. A model that needs more than a few has a fault that tuning does not mend. */
export const MOST_REPAIRS = 3;
/** The limit in effective tours, of 2(N + 1)/TE∞ steps each. overrun.long.test.ts holds healthy tours far below it. */
const EFFECTIVE_TOURS = 200;
/** With a fitted reference an effective tour has some 5 steps, but the longest of millions may have hundreds. */
const LEAST_LIMIT = 5000;
/** Once no repair is left the limit is this many times higher, so that a model whose tours are long by nature ends. */
const LAST_LIMIT_FACTOR = 200;

/** The steps at which a tour overruns. A step is an exploration of one level and a proposal to leave it. */
export function stepLimit({ barrier, repairs }: Tuning): number {
  const steps = (2 * barrier.length) / limitingEffectiveness(barrier[barrier.length - 1]);
  return Math.max(LEAST_LIMIT, Math.ceil(EFFECTIVE_TOURS * steps)) * (repairs < MOST_REPAIRS ? 1 : LAST_LIMIT_FACTOR);
}

/** What is kept of a tour that passed the limit. */
export interface Overrun {
  /** Its point of lowest potential, in the second half of its steps. */
  point: Float64Array;
  evaluations: number;
  gradients: number;
}

/** How long the tour under way has been. */
export interface TourLength {
  steps: number;
  /** To the top level. */
  visits: number;
  lowest?: Walker;
}

/** Measures the tour under way, and passes its steps on to another observer. */
export class LengthWatch implements TourObserver {
  constructor(
    private readonly next: TourObserver,
    private readonly top: number,
    private readonly limit: number,
    readonly length: TourLength = { steps: 0, visits: 0 },
  ) {}

  /** Where the tour is stuck, once it has reached the limit. */
  get stuckAt(): Float64Array | undefined {
    return this.length.steps < this.limit ? undefined : this.length.lowest?.x;
  }

  drew(): void {
    this.next.drew();
  }

  stepped(walker: Walker, level: number, direction: number, nextLevel: number): void {
    const { length } = this;
    if (level === this.top) length.visits++;
    // By its second half a tour has found what holds it, and a healthy tour has paid for no copy.
    if (2 * ++length.steps > this.limit && !(length.lowest && length.lowest.potential <= walker.potential)) {
      length.lowest = copyWalker(walker);
    }
    this.next.stepped(walker, level, direction, nextLevel);
  }

  reset(): void {
    this.length.steps = 0;
    this.length.visits = 0;
    this.length.lowest = undefined;
  }
}

/**
 * The tuning that follows an overrun, or undefined if no repair is left. `before` holds all tours before the one that
 * overran. Only their work and its own count as spent: what other workers did meanwhile depends on the workers.
 */
export function repair(
  tuning: Tuning,
  before: TourSums,
  { point, evaluations, gradients }: Overrun,
): TuningState | undefined {
  if (tuning.repairs >= MOST_REPAIRS) return undefined;
  return retune(tuning, point, {
    evaluations: before.evaluations + evaluations,
    gradients: before.gradients + gradients,
    criticalPath: Math.max(before.longestTour, evaluations),
  });
}
