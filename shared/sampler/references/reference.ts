import type { Random } from "../../math/random.js";
import type { Target } from "../../model/target.js";

/** The normalized distribution at β = 0, from which every tour starts. */
export interface Reference {
  draw(random: Random, x: Float64Array): void;
  /**
   * The log density at x. It is given the prior's there, which the target has just worked out. If x is where a chart
   * was last placed, passing that chart saves work.
   */
  logDensity(x: Float64Array, logPrior: number, placed?: Chart): number;
  /** Maps to coordinates in which it is standard, if it has any. */
  readonly charts?: Charts;
}

/** A state's continuous coordinates, in one of a reference's charts. Plain data. */
export interface Chart {
  /** Which chart: for a mixture, the component. */
  index: number;
  /** Uncorrelated under the reference, with standard deviations near 1. */
  z: Float64Array;
  /** See `Charts.logFactor`: its value at the current state. */
  logFactor: number;
}

export function newChart({ coordinates }: Target): Chart {
  const z = new Float64Array(coordinates.filter(({ kind }) => kind !== "integer").length);
  return { index: 0, z, logFactor: Number.NaN };
}

/**
 * A reference may need several charts. Which one a move uses is then an auxiliary variable, drawn with a chance r(x),
 * and a move in z is valid if it leaves π(x)·r(x)·|dx/dz| invariant.
 */
export interface Charts {
  /** Draws a chart for x and fills it in; false where none reaches x. */
  open(x: Float64Array, random: Random, chart: Chart): boolean;
  /** Writes the continuous coordinates that the chart's z stands for into x, whose integers stay. */
  place(chart: Chart, x: Float64Array): void;
  /** log(r(x)·|dx/dz|) at the point last placed, once the reference's density there has been worked out. */
  logFactor(chart: Chart): number;
}

/** The paper's reference. */
export function priorReference(target: Target): Reference {
  return {
    draw: (random, x) => target.drawPrior(random, x),
    logDensity: (_x, logPrior) => logPrior,
  };
}
