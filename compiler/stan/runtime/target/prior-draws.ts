// Draws from single priors, and the inverses of the transforms that turn them into coordinates.
import type { Random } from "../../../../shared/math/random.js";
import { reject } from "../core/frame.js";
import { between } from "../core/parameters.js";
import { von_mises } from "../distributions/families.js";
import { type ArgumentRange, logMass, POSITIVE, type Univariate } from "../distributions/univariate.js";
import { log_sum_exp } from "../library/scalar.js";

/** Short of where exp overflows or underflows. */
const LARGEST_EXPONENT = 700;
/** Draws that may miss the bounds before the distribution function is inverted, which costs a few times as much. */
const TRIES = 12;
const BISECTIONS = 32;

export function within(value: number, { min, max }: ArgumentRange): number {
  return value >= min && value <= max ? value : reject("a prior has an illegal argument");
}

function clamped(exponent: number): number {
  return Math.max(-LARGEST_EXPONENT, Math.min(LARGEST_EXPONENT, exponent));
}

export function logOfGap(gap: number): number {
  return clamped(Math.log(gap));
}

/** The inverse of `between`. */
export function unbound(value: number, lower: number, upper: number): number {
  if (lower === -Infinity && upper === Infinity) return value;
  return clamped((lower > -Infinity ? logOfGap(value - lower) : 0) - (upper < Infinity ? logOfGap(upper - value) : 0));
}

/** A draw between the bounds. One that rounds onto a bound, as half of a vague gamma's do, is drawn again. */
export function drawBetween(random: Random, family: Univariate, args: number[], lower: number, upper: number): number {
  for (let k = 0; k < TRIES; k++) {
    let value = family.draw?.(random, ...args) ?? Number.NaN;
    if (family === von_mises && lower > -Infinity) value -= 2 * Math.PI * Math.floor((value - lower) / (2 * Math.PI));
    if (value > lower && value < upper) return value;
  }
  const logGoal = logMass(family, lower, upper, ...args) + Math.log(random.uniform());
  if (!(logGoal > -Infinity)) reject("the bounds leave a prior no mass");
  // Bisects the inverse hyperbolic sine of the coordinate, which is fine near 0 and still reaches far.
  let [middle, step] = [0, Math.asinh(LARGEST_EXPONENT)];
  for (let k = 0; k < BISECTIONS; k++) {
    step /= 2;
    const logBelow = logMass(family, lower, between(Math.sinh(middle), lower, upper), ...args);
    middle += logBelow > logGoal ? -step : step;
  }
  return between(Math.sinh(middle), lower, upper);
}

/** The coordinates of a Dirichlet simplex: each piece's log odds against the rest of the stick, centered. */
export function drawSimplex(random: Random, shapes: number[]): number[] {
  const logs = shapes.map((shape) => random.logOfGamma(within(shape, POSITIVE)));
  const out = logs.slice(1);
  for (let k = out.length - 1, logRest = logs[k + 1]; k >= 0; logRest = log_sum_exp(logRest, logs[k--])) {
    out[k] = clamped(logs[k] - logRest + Math.log(out.length - k));
  }
  return out;
}

/** The coordinates of an LKJ matrix, whose canonical partial correlations are independent betas on (−1, 1). */
export function drawCorrelations(random: Random, size: number, eta: number): number[] {
  const out: number[] = [];
  for (let i = 1; i < size; i++) {
    for (let j = 0; j < i; j++) {
      const shape = within(eta, POSITIVE) + (size - 2 - j) / 2;
      out.push(clamped((random.logOfGamma(shape) - random.logOfGamma(shape)) / 2));
    }
  }
  return out;
}
