import type { StandardMap } from "../../sampler/kernels/hamiltonian/trajectory.js";
import { type Draw, momentsOf } from "./draws.js";

/** x = center + scale·z, coordinate by coordinate: all that a chain knows before the first fit. Plain data. */
export interface Diagonal {
  center: Float64Array;
  scale: Float64Array;
  /** The largest sd of a z. It is far above 1 along a ridge, which takes a trajectory as many times longer to travel. */
  extent: number;
}

/** One window changes a scale by no more than this factor, since a level score would make it infinite. */
const MAX_CHANGE = 100;

/** A first guess, from the slope at one point and the prior's scales. */
export function diagonalFromSlope({ x, score }: Draw, priorScales: Float64Array): Diagonal {
  return {
    center: x.slice(),
    scale: priorScales.map((scale, k) => Math.min(scale, Math.abs(score[k]) ** -0.5)),
    extent: 1,
  };
}

/** No scale is wider than the curvature between two points allows. */
export function narrowed(diagonal: Diagonal, a: Draw, b: Draw): Diagonal {
  const widthOf = (k: number): number => Math.sqrt(Math.abs((b.x[k] - a.x[k]) / (b.score[k] - a.score[k])));
  return { ...diagonal, scale: diagonal.scale.map((scale, k) => Math.min(scale, widthOf(k) || scale)) };
}

/**
 * Sets each variance to sd(x) / sd(score). For a normal any two points give that exactly, so it needs few draws, and
 * they need not have converged (Seyboldt et al. 2026).
 */
export function adaptDiagonal(diagonal: Diagonal, window: readonly Draw[]): void {
  const points = momentsOf(window.map(({ x }) => x));
  const scores = momentsOf(window.map(({ score }) => score));
  const { scale } = diagonal;
  diagonal.center = points.mean;
  diagonal.extent = 1;
  for (let k = 0; k < scale.length; k++) {
    if (!(points.sd[k] > 0)) continue;
    const wanted = scores.sd[k] > 0 ? Math.sqrt(points.sd[k] / scores.sd[k]) : points.sd[k];
    if (wanted > 0) scale[k] = Math.min(MAX_CHANGE * scale[k], Math.max(scale[k] / MAX_CHANGE, wanted));
    diagonal.extent = Math.max(diagonal.extent, points.sd[k] / scale[k]);
  }
}

export class DiagonalMap implements StandardMap {
  readonly logJacobian = 0;

  /** `reals` are the indices of the coordinates that z stands for. */
  constructor(
    private readonly diagonal: Diagonal,
    private readonly reals: number[],
  ) {}

  standardize(x: Float64Array, z: Float64Array): void {
    const { center, scale } = this.diagonal;
    const { reals } = this;
    for (let j = 0; j < z.length; j++) z[j] = (x[reals[j]] - center[reals[j]]) / scale[reals[j]];
  }

  place(z: Float64Array, x: Float64Array): void {
    const { center, scale } = this.diagonal;
    const { reals } = this;
    for (let j = 0; j < z.length; j++) x[reals[j]] = center[reals[j]] + scale[reals[j]] * z[j];
  }

  pullBack(gradient: Float64Array, _z: Float64Array, out: Float64Array): void {
    const { scale } = this.diagonal;
    const { reals } = this;
    for (let j = 0; j < out.length; j++) out[j] = gradient[reals[j]] * scale[reals[j]];
  }
}
