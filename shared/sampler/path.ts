import type { Random } from "../math/random.js";
import { type Density, type Gradients, IMPOSSIBLE_POTENTIAL, type Target } from "../model/target.js";
import { FittedReference } from "./references/fitted.js";
import { isConditional, Mixture, type MixtureShape } from "./references/mixture.js";
import { type Chart, priorReference, type Reference } from "./references/reference.js";

/**
 * Where the potential undoes a log prior this low, their difference is rounding noise, and a lucky error would hold a
 * tour for ever. Such a point counts as impossible: it is millions of standard deviations out.
 */
const CANCELLING = -1e13;

export function isPossible({ logPrior, potential }: Density): boolean {
  return potential < IMPOSSIBLE_POTENTIAL && !(logPrior < CANCELLING && potential < CANCELLING);
}

/** Where a path starts. With the prior as reference a mixture may still serve to propose jumps. */
export interface PathShape {
  reference: "prior" | "fitted";
  mixture?: MixtureShape;
  /** The share of the prior in a fitted reference: it bounds the posterior's density over the reference's. */
  priorShare?: number;
}

/** A possible state with its two log terms: its density at β is exp(logReference − β·potential). */
export interface Walker {
  x: Float64Array;
  logReference: number;
  potential: number;
}

export function newWalker(dimension: number): Walker {
  return { x: new Float64Array(dimension), logReference: Number.NaN, potential: Number.NaN };
}

export function copyWalker({ x, logReference, potential }: Walker): Walker {
  return { x: x.slice(), logReference, potential };
}

/** The tempered distributions from a reference to the posterior. Counts every evaluation of the potential. */
export class Path {
  readonly target: Target;
  readonly dimension: number;
  readonly reference: Reference;
  readonly isFitted: boolean;
  /** Whether the target's own kernel holds on this path. */
  readonly hasOwnKernel: boolean;
  /** Whether the reference is of the conditional family, in whose coordinates trajectories explore. */
  readonly isHamiltonian: boolean;
  readonly mixture: Mixture | undefined;
  /** The gradient of the log posterior, at the point last given to `logPosterior` for it. */
  readonly score: Float64Array;
  evaluations: number;
  /** The terms of the point last evaluated. */
  logReference = Number.NaN;
  potential = Number.NaN;
  private readonly density: Density = { logPrior: Number.NaN, potential: Number.NaN };
  private readonly gradients: Gradients;
  private readonly bounded: { index: number; lower: number; upper: number }[];

  constructor(target: Target, { reference, mixture, priorShare = 0 }: PathShape, evaluations = 0) {
    this.target = target;
    this.dimension = target.coordinates.length;
    this.isFitted = reference === "fitted";
    this.hasOwnKernel = target.explore !== undefined && !this.isFitted;
    this.isHamiltonian = this.isFitted && mixture !== undefined && isConditional(mixture.components[0]);
    this.mixture = mixture && new Mixture(mixture);
    this.score = new Float64Array(this.dimension);
    this.gradients = { logPrior: new Float64Array(this.dimension), potential: new Float64Array(this.dimension) };
    this.reference =
      this.mixture && this.isFitted ? new FittedReference(target, this.mixture, priorShare) : priorReference(target);
    this.evaluations = evaluations;
    this.bounded = target.coordinates.flatMap((coordinate, index) =>
      coordinate.kind === "real" ? [] : [{ index, lower: coordinate.lower, upper: coordinate.upper }],
    );
  }

  /** Sets `logReference` and `potential` for x, and tells whether x is possible. See `Reference.logDensity`. */
  evaluate(x: Float64Array, placed?: Chart): boolean {
    if (!this.isInBounds(x)) return false;
    this.target.evaluate(x, this.density);
    const { logPrior, potential } = this.density;
    if (!(logPrior > -Infinity)) return false;
    this.evaluations++;
    if (!isPossible(this.density)) return false;
    this.logReference = this.reference.logDensity(x, logPrior, placed);
    this.potential = this.isFitted ? potential + (this.logReference - logPrior) : potential;
    return this.logReference > -Infinity;
  }

  /** The unnormalized log posterior at x, or −∞ if x is impossible. It works out `score` too, if asked. */
  logPosterior(x: Float64Array, withScore = false): number {
    const { density, gradients, score } = this;
    for (let k = 0; k < x.length; k++) if (!Number.isFinite(x[k])) return -Infinity;
    this.target.evaluate(x, density, withScore ? gradients : undefined);
    if (!(density.logPrior > -Infinity)) return -Infinity;
    this.evaluations++;
    if (!isPossible(density)) return -Infinity;
    if (withScore) for (let k = 0; k < x.length; k++) score[k] = gradients.logPrior[k] - gradients.potential[k];
    return density.logPrior - density.potential;
  }

  /** Evaluates the walker's own point and, if it is possible, stores its terms. */
  settle(walker: Walker): boolean {
    if (!this.evaluate(walker.x)) return false;
    this.assign(walker);
    return true;
  }

  /** Gives the walker the terms of the point last evaluated. */
  assign(walker: Walker): void {
    walker.logReference = this.logReference;
    walker.potential = this.potential;
  }

  /** One draw from the reference; false if it is impossible, and the caller must count it and draw again. */
  draw(walker: Walker, random: Random): boolean {
    this.reference.draw(random, walker.x);
    return this.settle(walker);
  }

  /** A mixture knows nothing of the bounds that a target declares, and its tails can overflow. */
  private isInBounds(x: Float64Array): boolean {
    if (this.mixture === undefined) return true;
    for (let k = 0; k < x.length; k++) if (!Number.isFinite(x[k])) return false;
    for (let b = 0; b < this.bounded.length; b++) {
      const { index, lower, upper } = this.bounded[b];
      if (x[index] < lower || x[index] > upper) return false;
    }
    return true;
  }
}
