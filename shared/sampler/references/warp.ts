/**
 * Bends a standard normal z into w = shift + z + (skew + tail·z)(√(1 + z²) − 1). With |skew| < 1 and tail ≥ 0 it rises
 * everywhere. Any `tail` gives w exponential tails, as the logarithm of a scale has.
 */
export interface Warp {
  shift: number;
  skew: number;
  tail: number;
}

/** Newton's method doubles its digits at each step, so after one this small none are missing. */
const LAST_STEP = 1e-9;
const MAX_STEPS = 50;

export function warped({ shift, skew, tail }: Warp, z: number): number {
  return shift + z + (skew + tail * z) * (Math.sqrt(1 + z * z) - 1);
}

/** dw/dz. */
export function warpSlope({ skew, tail }: Warp, z: number): number {
  const root = Math.sqrt(1 + z * z);
  return 1 + ((skew + tail * z) * z) / root + tail * (root - 1);
}

/** d²w/dz². */
export function warpCurvature({ skew, tail }: Warp, z: number): number {
  const square = 1 + z * z;
  return ((skew + tail * z) / square + 2 * tail * z) / Math.sqrt(square);
}

/** The z that gives w. The curve is concave and then convex, so Newton's method converges from anywhere. */
export function unwarped(warp: Warp, w: number): number {
  const offset = w - warp.shift;
  let z = (2 * offset) / (1 + Math.sqrt(1 + 2 * warp.tail * Math.abs(offset)));
  for (let step = 0; step < MAX_STEPS; step++) {
    const change = (warped(warp, z) - w) / warpSlope(warp, z);
    z -= change;
    if (!(Math.abs(change) > LAST_STEP * (1 + Math.abs(z)))) break;
  }
  return z;
}
