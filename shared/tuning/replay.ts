import { Random, type RandomState } from "../math/random.js";
import type { Density, Target } from "../model/target.js";
import type { Pause, Work } from "../sampler/work.js";

/** Gives the target's two terms at x, in an object that the next call overwrites. */
export type Evaluate = (x: Float64Array) => Density;

export interface ReplayState<Outcome> {
  evaluations: number;
  /** While unfinished: the two terms that each call has given so far. */
  log?: Float64Array;
  outcome?: Outcome;
}

/** Thrown through the algorithm to stop it. */
const PAUSED = Symbol("paused");

/**
 * Lets a plain function pause between any two evaluations. Nothing of the function's own state is kept: to go on, it
 * starts again on the same random stream, and its evaluations are answered from a log until it is back where it was.
 * So the function must be short and deterministic, change nothing outside itself, and catch nothing.
 */
export class Replay<Outcome> implements Work<ReplayState<Outcome>> {
  evaluations: number;
  private readonly log: number[];
  private outcome: Outcome | undefined;

  constructor(
    private readonly target: Pick<Target, "evaluate">,
    private readonly stream: RandomState,
    private readonly algorithm: (evaluate: Evaluate, random: Random) => Outcome,
    saved?: ReplayState<Outcome>,
  ) {
    this.evaluations = saved?.evaluations ?? 0;
    this.log = Array.from(saved?.log ?? []);
    this.outcome = saved?.outcome;
  }

  advance(pause: Pause): boolean {
    const { log, target } = this;
    const density = { logPrior: Number.NaN, potential: Number.NaN };
    const known = log.length;
    let at = 0;
    const evaluate: Evaluate = (x) => {
      if (at < known) {
        density.logPrior = log[at++];
        density.potential = log[at++];
        return density;
      }
      if (log.length > known && pause()) throw PAUSED;
      target.evaluate(x, density);
      if (density.logPrior > -Infinity) this.evaluations++;
      log.push(density.logPrior, density.potential);
      return density;
    };
    try {
      this.outcome ??= this.algorithm(evaluate, new Random(this.stream));
      return true;
    } catch (thrown) {
      if (thrown === PAUSED) return false;
      throw thrown;
    }
  }

  save(): ReplayState<Outcome> {
    const { evaluations, outcome } = this;
    return outcome === undefined ? { evaluations, log: Float64Array.from(this.log) } : { evaluations, outcome };
  }
}
