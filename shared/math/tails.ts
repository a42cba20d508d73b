// Tail areas as logarithms. Libraries give the areas themselves, which underflow where a truncation still needs them.

import { log1mExp } from "./log-scale.js";
import { incompleteBeta, logBeta, logGammaPeak, logNormalCdf } from "./special.js";

/** Beyond this shape the series is slow, and the cube root of a gamma variate is normal to 8 digits. */
const HUGE_SHAPE = 1e6;

/** log P(a, x), or log Q(a, x) for the upper tail: the series DLMF 8.7.1, or Legendre's fraction by Lentz's method. */
export function logGammaTail(upper: boolean, a: number, x: number): number {
  if (x === 0 || x === Infinity) return upper === (x === 0) ? 0 : -Infinity;
  const ratio = x / a;
  if (a > HUGE_SHAPE && Math.abs(ratio - 1) < 0.01) {
    return logNormalCdf((upper ? -3 : 3) * Math.sqrt(a) * (Math.cbrt(ratio) - 1 + 1 / (9 * a)));
  }
  const logFront = logGammaPeak(a) - (x - a - a * (Math.log(x) - Math.log(a)));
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

/** log Iₓ(a, b), or the log of its complement. `rest` is 1 − x, which the caller can often give with more digits. */
export function logBetaTail(upper: boolean, x: number, rest: number, a: number, b: number): number {
  if (x * (b + 1) > rest * (a + 1)) return logBetaTail(!upper, rest, x, b, a);
  const area = incompleteBeta(x, a, b);
  if (upper) return Math.log1p(-area);
  if (area > 1e-290) return Math.log(area);
  // The first convergent of the continued fraction, which is close this far out.
  return a * Math.log(x) + b * Math.log1p(-x) - logBeta(a, b) - Math.log(a) - Math.log1p((-(a + b) * x) / (a + 1));
}

/** One tail, given the log of the upper. */
export function fromUpperTail(upper: boolean, logUpper: number): number {
  return upper ? logUpper : log1mExp(logUpper);
}
