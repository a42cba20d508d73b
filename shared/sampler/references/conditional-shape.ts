import type { ComponentShape, Conditional } from "./component.js";
import type { RotationShape } from "./rotation.js";
import type { Terms } from "./terms.js";
import type { Warp } from "./warp.js";

/**
 * Each standardized coordinate u gives three features, at 3·coordinate + these offsets: u, √(1 + u²) and u/√(1 + u²).
 * They are smooth, for the sake of trajectories, and none grows faster than u.
 */
export const SMOOTH_FEATURES = { linear: 0, bend: 1, step: 2, count: 3 } as const;

/** u = mean + gain·lead + σ·w, where σ = exp(logScale) and w is a standard normal or its warp. */
export interface SmoothConditional extends Conditional {
  /** Lets the pull of some coordinates depend on others, as that of a group's mean does on the groups' spread. */
  product?: { gain: Terms; lead: Terms };
  /**
   * In place of a product: a second normal factor, as an effect has one from its prior and one from its data. Their
   * precisions add, and weigh their means. With `isFirstScaled` the first one's mean is in units of its sd, as that of
   * the data's factor is for a non-centred effect.
   */
  second?: { mean: Terms; logScale: Terms; isFirstScaled: boolean };
  warp?: Warp;
}

/** A component of the conditional family, as stored. `center` and `scale` are the posterior's means and sds. */
export interface ConditionalShape extends ComponentShape {
  family: "conditional";
  conditionals: SmoothConditional[];
  /** With this, the conditionals are of the rotated coordinates, which have these means and sds. No integer has one. */
  rotation?: RotationShape & Pick<ComponentShape, "center" | "scale">;
}
