import type { Density, Neighbours } from "../model/target.js";
import { isPossible, type Path, type Walker } from "./path.js";
import { FittedReference } from "./references/fitted.js";
import { LocalMixture } from "./references/local-mixture.js";

/** A path's two log terms while a walker's integers change one at a time, each from its own neighbours. */
export class LocalPath {
  /** The terms of the point last evaluated. */
  logReference = Number.NaN;
  potential = Number.NaN;
  private readonly fitted?: { reference: FittedReference; mixture: LocalMixture };
  private readonly tried: Density = { logPrior: Number.NaN, potential: Number.NaN };
  private readonly start: Float64Array;
  private tries = 0;

  constructor(
    private readonly path: Path,
    private readonly neighbours: Neighbours,
  ) {
    const { reference, mixture, dimension } = path;
    if (reference instanceof FittedReference && mixture)
      this.fitted = { reference, mixture: new LocalMixture(mixture) };
    this.start = new Float64Array(dimension);
  }

  open({ x }: Walker): void {
    this.start.set(x);
    this.tries = 0;
    this.neighbours.open(x);
    this.fitted?.mixture.open(x);
  }

  /** Sets the two terms for x with one integer changed, and tells whether that point is possible. */
  evaluate(x: Float64Array, index: number, value: number): boolean {
    const { tried, fitted } = this;
    this.tries++;
    this.neighbours.evaluate(index, value, tried);
    if (!isPossible(tried)) return false;
    const { logPrior, potential } = tried;
    this.logReference = fitted
      ? fitted.reference.withPrior(fitted.mixture.logDensity(x, index, value), logPrior)
      : logPrior;
    this.potential = potential + (this.logReference - logPrior);
    return this.logReference > -Infinity;
  }

  /** Moves on to the point last evaluated, which x now is. */
  accept(x: Float64Array, index: number): void {
    this.neighbours.accept();
    this.fitted?.mixture.accept(x, index);
  }

  /** Gives the walker its terms afresh, free of the rounding in all those changes, and counts their work. */
  close(walker: Walker): void {
    const { path } = this;
    path.evaluations += 1 + Math.round(this.tries * this.neighbours.share);
    if (path.settle(walker)) return;
    walker.x.set(this.start);
    path.settle(walker);
  }
}
