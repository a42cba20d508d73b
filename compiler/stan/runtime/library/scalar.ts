// Stan's functions of numbers, which the generator applies through containers.
import { log1mExp, logAddExp, logDiffExp, logit } from "../../../../shared/math/log-scale.js";
import {
  log1pExp,
  logBeta,
  logGamma,
  logRisingFactorial,
  logScaledBesselI0,
  normalQuantile,
} from "../../../../shared/math/special.js";
import { bisect } from "../../../../shared/math/statistics.js";
import { fail, reject } from "../core/frame.js";

export {
  log1mExp as log1m_exp,
  log1pExp as log1p_exp,
  logAddExp as log_sum_exp,
  logBeta as lbeta,
  logDiffExp as log_diff_exp,
  logit,
};

export function square(x: number): number {
  return x * x;
}

export function inv(x: number): number {
  return 1 / x;
}

export function inv_sqrt(x: number): number {
  return 1 / Math.sqrt(x);
}

export function inv_square(x: number): number {
  return 1 / (x * x);
}

export function exp2(x: number): number {
  return 2 ** x;
}

export function ldexp(x: number, exponent: number): number {
  return x * 2 ** exponent;
}

/** Halves go away from zero. */
export function round(x: number): number {
  return x < 0 ? -Math.round(-x) : Math.round(x);
}

export function to_int(x: number): number {
  return Math.abs(x) < 2 ** 31 ? x | 0 : reject(`to_int(${x}) is outside the range of int`);
}

/** Only of ints: the generator writes the division of reals in place. */
export function divide(x: number, y: number): number {
  return y === 0 ? reject("an int is divided by 0", true) : (x / y) | 0;
}

export function modulus(x: number, y: number): number {
  return y === 0 ? reject("an int is divided by 0", true) : x % y;
}

export function step(x: number): number {
  return x < 0 ? 0 : 1;
}

export function int_step(x: number): number {
  return x > 0 ? 1 : 0;
}

export function is_inf(x: number): number {
  return Number(Math.abs(x) === Infinity);
}

export function is_nan(x: number): number {
  return Number(Number.isNaN(x));
}

export function fdim(x: number, y: number): number {
  return x <= y ? 0 : x - y;
}

/** As in C, NaN counts as missing. */
export function fmin(x: number, y: number): number {
  return x < y || Number.isNaN(y) ? x : y;
}

export function fmax(x: number, y: number): number {
  return x > y || Number.isNaN(y) ? x : y;
}

export function lmultiply(x: number, y: number): number {
  return x === 0 && y === 0 ? 0 : x * Math.log(y);
}

export function log1m(x: number): number {
  return Math.log1p(-x);
}

export function log_mix(share: number, first: number, second: number): number {
  if (!(share >= 0 && share <= 1)) reject(`log_mix: the share is ${share}, but must be from 0 to 1`, true);
  if (first === second) return first;
  const larger = Math.max(first, second);
  const scaled =
    first > second ? share + (1 - share) * Math.exp(second - first) : share * Math.exp(first - second) + (1 - share);
  return scaled > 0 ? larger + Math.log(scaled) : Math.min(first, second);
}

export function inv_logit(x: number): number {
  return 1 / (1 + Math.exp(-x));
}

export function log_inv_logit(x: number): number {
  return -log1pExp(-x);
}

export function log1m_inv_logit(x: number): number {
  return -log1pExp(x);
}

export function log_inv_logit_diff(x: number, y: number): number {
  return log1mExp(y - x) - log1pExp(-x) - log1pExp(y);
}

export function inv_cloglog(x: number): number {
  return -Math.expm1(-Math.exp(x));
}

export function binary_log_loss(y: number, p: number): number {
  return y === 0 ? -Math.log1p(-p) : -Math.log(p);
}

export function Phi_approx(x: number): number {
  return inv_logit(0.07056 * x * x * x + 1.5976 * x);
}

export function inv_Phi(p: number): number {
  return p >= 0 && p <= 1
    ? normalQuantile(p)
    : reject(`inv_Phi: the probability is ${p}, but must be from 0 to 1`, true);
}

export { inv_Phi as std_normal_qf };

export function inv_erfc(x: number): number {
  return -inv_Phi(x / 2) / Math.SQRT2;
}

/** log |Γ(x)|, by reflection below zero. */
export function lgamma(x: number): number {
  if (!(x < 0)) return logGamma(x);
  return Number.isInteger(x) ? Infinity : Math.log(Math.PI / Math.abs(Math.sin(Math.PI * x))) - logGamma(1 - x);
}

export function tgamma(x: number): number {
  return (x < 0 && Math.floor(x) % 2 !== 0 ? -1 : 1) * Math.exp(lgamma(x));
}

export function lmgamma(dimension: number, x: number): number {
  let total = 0.25 * dimension * (dimension - 1) * Math.log(Math.PI);
  for (let j = 0; j < dimension; j++) total += lgamma(x - j / 2);
  return total;
}

export function beta(a: number, b: number): number {
  return Math.exp(logBeta(a, b));
}

export function lchoose(n: number, k: number): number {
  return k === 0 || k === n ? 0 : -logBeta(n - k + 1, k + 1) - Math.log1p(n);
}

export function choose(n: number, k: number): number {
  if (n < 0 || k < 0) fail(`choose(${n}, ${k}) needs arguments of at least 0`);
  return k > n ? 0 : Math.round(Math.exp(lchoose(n, k)));
}

/** log Γ(x + n) − log Γ(x), without cancellation where x is huge. */
export function log_rising_factorial(x: number, n: number): number {
  return n > 0 ? logRisingFactorial(x, n) : lgamma(x + n) - lgamma(x);
}

export function log_falling_factorial(x: number, n: number): number {
  return log_rising_factorial(x - n + 1, n);
}

export function rising_factorial(x: number, n: number): number {
  let product = 1;
  for (let k = 0; k < n; k++) product *= x + k;
  return product;
}

export function falling_factorial(x: number, n: number): number {
  return rising_factorial(x - n + 1, n);
}

/** The power series DLMF 10.25.2, or for a large argument the expansion 10.40.1. */
export function log_modified_bessel_first_kind(order: number, x: number): number {
  if (!(order >= -1 && x >= 0)) reject(`log_modified_bessel_first_kind(${order}, ${x}) is not defined`, true);
  if (order === 0) return x + logScaledBesselI0(x);
  let total = 1;
  if (x > 30 + order * order) {
    for (let k = 1, term = 1; Math.abs(term) > 1e-17; k++) {
      term *= ((2 * k - 1) ** 2 - 4 * order * order) / (8 * k * x);
      total += term;
    }
    return x - 0.5 * Math.log(2 * Math.PI * x) + Math.log(total);
  }
  if (x > 1e6) reject(`log_modified_bessel_first_kind(${order}, ${x}) is too large to work out`);
  let logScale = order * Math.log(x / 2) - logGamma(order + 1);
  for (let k = 1, term = 1; term > 1e-17; k++) {
    term *= (x * x) / (4 * k * (k + order));
    logScale += Math.log1p(term);
    term /= 1 + term;
  }
  return logScale;
}

export function modified_bessel_first_kind(order: number, x: number): number {
  return Math.sign(x) ** Math.abs(order) * Math.exp(log_modified_bessel_first_kind(Math.abs(order), Math.abs(x)));
}

export function lambert_w0(x: number): number {
  if (!(x >= -Math.exp(-1))) reject(`lambert_w0 is not defined at ${x}`, true);
  const w = bisect((guess) => guess * Math.exp(guess) - x, -1, 710, 64);
  // One more step gives a small value its relative accuracy.
  return Math.abs(w) < 0.5 || x === Infinity ? x * Math.exp(-w) : w;
}

export function lambert_wm1(x: number): number {
  if (!(x >= -Math.exp(-1) && x < 0)) reject(`lambert_wm1 is not defined at ${x}`, true);
  return bisect((guess) => x - guess * Math.exp(guess), -760, -1, 64);
}
