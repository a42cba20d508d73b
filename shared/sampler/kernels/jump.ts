import type { Random } from "../../math/random.js";
import { sum } from "../../math/statistics.js";
import { newWalker, type Path, type Walker } from "../path.js";
import type { Mixture } from "../references/mixture.js";
import type { Pause } from "../work.js";
import type { Kernel, MoveLog, Mover } from "./kernel.js";

/** Where fewer jumps than this succeed, their evaluations are better spent on slices. */
const MIN_JUMP_RATE = 0.02;
/** The entries of the log. */
const TRIED = 0;
const TAKEN = 1;

export interface JumpParameters {
  /** The jumps proposed in one sweep. */
  count: number;
}

export interface JumpCursor {
  done: number;
}

/**
 * Independence Metropolis from the fitted reference or, on the prior's path, from its mixture alone.
 * A jump costs one evaluation, and can cross between modes.
 */
export const jumpKernel: Kernel<JumpParameters, JumpCursor> = {
  suits: (path) => path.mixture !== undefined,
  start: () => ({ count: 1 }),
  /** Enough jumps for one to succeed, within the cost of about a third of a sweep. */
  adapt({ count }, logs, { dimension, isHamiltonian, isTop, isLast }) {
    // Until the end every level goes on trying, so that its rate is known.
    if (!isLast) return { count };
    const rate = sum(logs.map((log) => log[TAKEN])) / sum(logs.map((log) => log[TRIED]));
    const useful = rate >= MIN_JUMP_RATE ? Math.min(Math.ceil(1 / rate), isHamiltonian ? 1 : dimension + 2) : 0;
    // At the posterior a jump is always worth its evaluation: nothing else may lead between two modes.
    return { count: Math.max(isTop ? 1 : 0, useful) };
  },
  newLog: () => new Float64Array(2),
  newCursor: () => ({ done: 0 }),
  open: (path, random, cursor) => new Jumps(path, path.mixture as Mixture, random, cursor),
};

class Jumps implements Mover<JumpParameters> {
  private readonly trial: Walker;

  constructor(
    private readonly path: Path,
    private readonly mixture: Mixture,
    private readonly random: Random,
    private readonly cursor: JumpCursor,
  ) {
    this.trial = newWalker(path.dimension);
  }

  move(walker: Walker, beta: number, { count }: JumpParameters, pause: Pause, log?: MoveLog): boolean {
    const { cursor } = this;
    while (cursor.done < count) {
      if (log !== undefined) log[TRIED]++;
      if (this.propose(walker, beta) > -this.random.exponential()) {
        walker.x.set(this.trial.x);
        this.path.assign(walker);
        if (log !== undefined) log[TAKEN]++;
      }
      if (++cursor.done < count && pause()) return false;
    }
    cursor.done = 0;
    return true;
  }

  /** Draws the trial point and gives the log of its Metropolis ratio. */
  private propose(walker: Walker, beta: number): number {
    const { path, mixture, trial, random } = this;
    if (path.isFitted) return path.draw(trial, random) ? -beta * (trial.potential - walker.potential) : -Infinity;
    mixture.draw(random, trial.x);
    if (!path.settle(trial)) return -Infinity;
    const tempered = trial.logReference - walker.logReference - beta * (trial.potential - walker.potential);
    return tempered + mixture.logDensity(walker.x) - mixture.logDensity(trial.x);
  }
}
