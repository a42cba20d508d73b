// Tail areas as logarithms. Libraries give the areas themselves, which underflow where a truncation still needs them.

import { inverseLogit, log1mExp } from "./log-scale.js";
import { betaFraction, log1pExp, logBeta, logGammaPeak, logNormalCdf } from "./special.js";

/** Beyond this shape the series is slow, and the cube root of a gamma variate is normal to 8 digits. */
const HUGE_SHAPE = 1e6;

/** Below this shape, Q is so small that it loses digits as 1 − P, and three terms give log Γ(1 + a). */
const TINY_SHAPE = 1e-4;

/** log P(a, x) for a tiny a and x near 1 or below, with digits enough for its complement (DLMF 8.7.1 and 5.7.3). */
function logGammaTailAtTinyShape(a: number, x: number, logX: number): number {
  let sum = 0;
  for (let k = 1, power = -x; Math.abs(power) > 1e-17; power *= -x / ++k) sum += power / (a + k);
  return a * (logX + 0.5772156649015329 - a * (Math.PI ** 2 / 12 - 0.4006856343865314 * a)) + Math.log1p(a * sum);
}

/** log P(a, x), or log Q(a, x) for the upper tail: the series DLMF 8.7.1, or Legendre's fraction by Lentz's method. */
export function logGammaTail(upper: boolean, a: number, x: number, logX = Math.log(x)): number {
  if (logX === -Infinity || x === Infinity) return upper === (x === 0) ? 0 : -Infinity;
  if (a < TINY_SHAPE && x < a + 1) return fromUpperTail(!upper, logGammaTailAtTinyShape(a, x, logX));
  const ratio = x / a;
  if (a > HUGE_SHAPE && Math.abs(ratio - 1) < 0.01) {
    return logNormalCdf((upper ? -3 : 3) * Math.sqrt(a) * (Math.cbrt(ratio) - 1 + 1 / (9 * a)));
  }
  const logFront = logGammaPeak(a) - (x - a - a * (logX - Math.log(a)));
  const bySeries = x < a + 1;
  let factor = 1;
  if (bySeries) {
    for (let k = 1, term = 1; term > 1e-17 * factor; k++) {
      term *= x / (a + k);
      factor += term;
    }
    factor /= a;
  } else {
    factor = 1 / (x + 1 - a);
    for (let k = 1, c = Infinity, d = factor, change = 0; Math.abs(change - 1) > 1e-15 && k < 1e5; k++) {
      const b = x + 1 - a + 2 * k;
      d = 1 / (b + k * (a - k) * d);
      c = b + (k * (a - k)) / c;
      change = c * d;
      factor *= change;
    }
  }
  const logTail = Math.min(0, logFront + Math.log(factor));
  return upper === bySeries ? log1mExp(logTail) : logTail;
}

function betaTail(upper: boolean, x: number, rest: number, logFront: number, a: number, b: number): number {
  const isHigh = x * (b + 1) > rest * (a + 1);
  const fraction = isHigh ? betaFraction(rest, x, b, a) : betaFraction(x, rest, a, b);
  return fromUpperTail(upper === isHigh, Math.min(0, logFront - logBeta(a, b) - Math.log(fraction)));
}

/** log Iₓ(a, b), or the log of its complement. `rest` is 1 − x, which the caller can often give with more digits. */
export function logBetaTail(upper: boolean, x: number, rest: number, a: number, b: number): number {
  const logFront = x < rest ? a * Math.log(x) + b * Math.log1p(-x) : a * Math.log1p(-rest) + b * Math.log(rest);
  return betaTail(upper, x, rest, logFront, a, b);
}

/** The same from the log odds of x, which hold where x or 1 − x underflows. */
export function logBetaTailAtOdds(upper: boolean, logOdds: number, a: number, b: number): number {
  const logFront = -a * log1pExp(-logOdds) - b * log1pExp(logOdds);
  return betaTail(upper, inverseLogit(logOdds), inverseLogit(-logOdds), logFront, a, b);
}

/** Below this, 1 − exp(−eʷ) is eʷ to every digit. */
const LOG_TINY_HAZARD = -40;

/** A tail of the standard exponential distribution at eʷ. */
export function logExponentialTail(upper: boolean, w: number): number {
  return !upper && w < LOG_TINY_HAZARD ? w : fromUpperTail(upper, -Math.exp(w));
}

/** One tail, given the log of the upper. */
export function fromUpperTail(upper: boolean, logUpper: number): number {
  return upper ? logUpper : log1mExp(logUpper);
}
