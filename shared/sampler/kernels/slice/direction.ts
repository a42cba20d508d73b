import type { Random } from "../../../math/random.js";
import { newWalker, type Path, type Walker } from "../../path.js";
import { type Line, slice } from "./line.js";

/**
 * Slice sampling along the difference of two other states. In a population that difference follows the target's
 * correlations and links its modes, with nothing fitted.
 */
export class DirectionSlice implements Line {
  /** The number of real coordinates: the others do not move. */
  readonly size: number;
  private readonly path: Path;
  private readonly random: Random;
  private readonly isReal: boolean[];
  private readonly direction: Float64Array;
  private readonly trial: Float64Array;
  private walker: Walker = newWalker(0);
  private beta = Number.NaN;

  constructor(path: Path, random: Random) {
    this.path = path;
    this.random = random;
    this.isReal = path.target.coordinates.map(({ kind }) => kind === "real");
    this.size = this.isReal.filter(Boolean).length;
    this.direction = new Float64Array(this.isReal.length);
    this.trial = new Float64Array(this.isReal.length);
  }

  update(walker: Walker, beta: number, from: Float64Array, to: Float64Array): void {
    const { direction, trial } = this;
    this.walker = walker;
    this.beta = beta;
    for (let k = 0; k < direction.length; k++) direction[k] = this.isReal[k] ? to[k] - from[k] : 0;
    // The difference is about √(2·size) standard deviations long, and the width is to be about seven.
    if (slice(this, 5 / Math.sqrt(this.size), false, this.random) === 0) return;
    for (let k = 0; k < trial.length; k++) walker.x[k] = trial[k];
    this.path.assign(walker);
  }

  logRatio(offset: number): number {
    const { path, walker, trial, direction } = this;
    for (let k = 0; k < trial.length; k++) trial[k] = walker.x[k] + offset * direction[k];
    if (!path.evaluate(trial)) return -Infinity;
    return path.logReference - walker.logReference - this.beta * (path.potential - walker.potential);
  }
}
