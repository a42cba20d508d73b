import type { LevelKernel } from "./kernels/table.js";

/** All that a tour needs, level by level from the reference (0) to the target (N). */
export interface Schedule {
  /** The grid of inverse temperatures, β. */
  betas: Float64Array;
  /** The level affinities, c. */
  affinities: Float64Array;
  /** Sweeps in one exploration step. */
  sweeps: Float64Array;
  /** The kernels that make up K_i, in the order of a sweep. */
  kernels: LevelKernel[][];
}
