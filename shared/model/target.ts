import type { DataSummary } from "../data/summary.js";
import type { Warning } from "../errors.js";
import type { Random } from "../math/random.js";

/** One entry of the sampler's state vector. */
export type Coordinate =
  /** Any real number. Bounded parameters are mapped onto the whole line, or give a log prior of −∞ outside. */
  | { name: string; kind: "real" /** It is the logit of a bounded parameter's share of its range. */; isLogit?: true }
  /** An angle, kept in [lower, upper) by wrapping. */
  | { name: string; kind: "circular"; lower: number; upper: number }
  /** An integer. The bounds are included, hold for every state, and may be infinite. */
  | { name: string; kind: "integer"; lower: number; upper: number };

/** The two terms of the log posterior at a point: it is logPrior − potential, up to the log evidence. */
export interface Density {
  /** In the sampler's coordinates, Jacobian included. */
  logPrior: number;
  /** V, minus the log likelihood; +∞ at an impossible point, and wherever `logPrior` is −∞. */
  potential: number;
}

/** The gradients of the two terms, kept apart so that a change of β costs nothing. An integer's entries are 0. */
export interface Gradients {
  logPrior: Float64Array;
  potential: Float64Array;
}

/** A parameter whose value lies beyond a limit such as 1e150, so that the model is given the limit. */
export interface HeldValue {
  /** As in `quantityNames`. */
  name: string;
  limit: number;
  /** The indices of the coordinates that the value follows from. */
  coordinates: number[];
  /** The density goes on exactly past the limit, and only the quantities are given it. */
  hasExactDensity?: true;
}

/** Follows the two terms while integers change one at a time. It holds one point, so its user must not pause in between. */
export interface Neighbours {
  /** The cost of its `evaluate`, as a share of the target's. */
  readonly share: number;
  /** Starts from a possible point. */
  open(x: Float64Array): void;
  /** Writes both terms for that point with one integer changed. */
  evaluate(index: number, value: number, density: Density): void;
  /** Moves on to the point last evaluated. */
  accept(): void;
}

/**
 * A model bound to its data: all that the sampler knows of it. The posterior is ∝ exp(logPrior − potential).
 * Methods throw a ModelError, and never return NaN, when the model misbehaves.
 */
export interface Target {
  readonly coordinates: readonly Coordinate[];
  /** The names of what `quantities` writes: the parameters on their own scale, then derived values. */
  readonly quantityNames: readonly string[];
  /** The indices of quantities that their type holds constant, such as the diagonal of a correlation matrix. */
  readonly fixedQuantities?: ReadonlySet<number>;
  /**
   * `normalized`: a prior whose log density has its constant, which a fitted reference needs.
   * `unnormalized`: a prior known up to a constant. `stand-in`: the model has a joint density only, and the
   * "prior" is a wide normalized distribution to start from.
   */
  readonly prior: "normalized" | "unnormalized" | "stand-in";
  /** The language of the program, so that advice can be in its terms. A model in TypeScript states none. */
  readonly language?: "Stan" | "BUGS";
  /** Doubts known from the model's text alone. They are copied into the result. */
  readonly warnings: readonly Warning[];
  /** Where `prior` is a stand-in: the log of the integral of the model's own prior, if that is known and is not 0. */
  readonly logPriorMass?: number;
  /** Why a point was impossible, if the model tried some and found none possible. */
  readonly impossibleBecause?: string;

  /** Writes a draw from the prior into x. A draw whose `logPrior` is −∞ (overflow) counts as impossible. */
  drawPrior(random: Random, x: Float64Array): void;
  /** Writes both terms at x into `density` and, if `hasGradients` allows asking, their gradients. */
  evaluate(x: Float64Array, density: Density, gradients?: Gradients): void;
  /** The log prior alone, which costs no evaluation of the likelihood. */
  logPrior(x: Float64Array): number;
  /** Writes every quantity at x into `out`. `random` serves generated quantities. */
  quantities(x: Float64Array, random: Random, out: Float64Array): void;

  // What else a target may be able to do.
  /** Where `prior` is a stand-in: writes into x a finite draw from the model's own prior, to start a search from. */
  readonly drawStart?: (random: Random, x: Float64Array) => void;
  /** With `drawStart`: the parameters that it takes from the stand-in, wholly or in part, for want of a known prior. */
  readonly startsFromStandIn?: readonly string[];
  /** Writes into x a point from which to start a chain: a draw of the prior, with each vague part of it reined in. */
  readonly drawMild?: (random: Random, x: Float64Array) => void;
  /** Roughly the arithmetic operations in one `evaluate`, each worth a nanosecond. Counted, never timed. */
  readonly cost?: number;
  /** The parameters that are held at a limit at x. Runs the prior alone. */
  readonly heldValues?: (x: Float64Array) => HeldValue[];
  /** For a draw of the prior whose `logPrior` is −∞: the first parameter that overflowed. */
  readonly overflowingParameter?: (x: Float64Array) => string | undefined;
  readonly hasGradients?: boolean;
  /** Why a program has no gradients, as a clause for its user. */
  readonly noGradientsBecause?: string;
  /** The calls of `evaluate` so far that asked for gradients. `bindModel` keeps this count, not the model. */
  readonly gradientCount?: number;
  /** What the model reads of its data. It may run the model afresh, and refuses one that misreads them. `bindModel` adds it. */
  readonly dataSummary?: () => DataSummary | undefined;
  /** V(x with x[index] = value) − V(x), leaving x as it is. Called only where the prior allows that point. */
  readonly potentialChange?: (x: Float64Array, index: number, value: number) => number;
  /** The same for the log prior. */
  readonly logPriorChange?: (x: Float64Array, index: number, value: number) => number;
  /** Lets each of many integers be updated for a small part of the cost of `evaluate`, on any path. */
  readonly neighbours?: Neighbours;
  /** The user's kernel: moves x in place and leaves exp(logPrior − beta·V) invariant. */
  readonly explore?: (x: Float64Array, beta: number, random: Random) => void;
}

/** Both terms at x, for callers that are in no hurry. */
export function densityAt(target: Target, x: Float64Array): Density {
  const density = { logPrior: Number.NaN, potential: Number.NaN };
  target.evaluate(x, density);
  return density;
}

/** The parameters for which a search's starts come from a stand-in. With no `drawStart`, that is all of them. */
export function standInParameters({ prior, coordinates, startsFromStandIn }: Target): string[] {
  if (prior !== "stand-in") return [];
  return [...new Set(startsFromStandIn ?? coordinates.map(({ name }) => name.split(/[[ ]/)[0]))];
}

/** A model's data: Stan's JSON layout, or a table's columns. */
export type Data = Record<string, unknown>;

/** What a model file exports by default. `defineModel`, `defineTarget` and Stan programs all give one. */
export interface Model {
  readonly kind: "nrst-model";
  /**
   * Checks the data and binds them. Cheap, deterministic, and called once in every worker. A model that leaves out
   * quantities for their number must keep those that `monitor` names; the run does the choosing itself.
   */
  bind(data: Data, monitor?: readonly string[]): Target;
}

/** The most parameters of a model, and the most quantities that a run estimates. */
export const MAX_QUANTITIES = 10_000;

/** A potential this large counts as +∞, so that "impossible" may be spelled as a number. */
export const IMPOSSIBLE_POTENTIAL = 1e30;
