// Stan's functions of numbers that are areas under a density.

import { incompleteBeta, studentTQuantile } from "../../../../shared/math/special.js";
import { bisect } from "../../../../shared/math/statistics.js";
import { erf, erfc } from "../../../../shared/math/stdlib/erf.js";
import { logGammaTail } from "../../../../shared/math/tails.js";
import { reject } from "../core/frame.js";
import { integral } from "./quadrature.js";
import { inv_logit } from "./scalar.js";

export { erf, erfc };

export function Phi(x: number): number {
  return 0.5 * erfc(-x * Math.SQRT1_2);
}

function gammaArea(upper: boolean, a: number, x: number): number {
  if (!(a > 0 && x >= 0)) reject(`the incomplete gamma function is not defined at ${a}, ${x}`, true);
  return Math.exp(logGammaTail(upper, a, x));
}

export function gamma_p(a: number, x: number): number {
  return gammaArea(false, a, x);
}

export function gamma_q(a: number, x: number): number {
  return gammaArea(true, a, x);
}

export function inc_beta(a: number, b: number, x: number): number {
  if (!(a > 0 && b > 0 && x >= 0 && x <= 1)) reject(`inc_beta(${a}, ${b}, ${x}) is not defined`, true);
  return incompleteBeta(x, a, b);
}

/** By bisection on the log odds, so that both tails keep their digits. */
export function inv_inc_beta(a: number, b: number, p: number): number {
  if (!(p >= 0 && p <= 1)) reject(`inv_inc_beta: the probability is ${p}, but must be from 0 to 1`, true);
  return p === 0 || p === 1 ? p : inv_logit(bisect((u) => inc_beta(a, b, inv_logit(u)) - p, -700, 40, 62));
}

/** DLMF 10.32.9. */
export function modified_bessel_second_kind(order: number, x: number): number {
  if (!(x > 0)) reject(`modified_bessel_second_kind is not defined at ${x}`, x < 0);
  return integral((t) => Math.exp(-x * Math.cosh(t)) * Math.cosh(order * t) || 0, 0, Infinity, 1e-10);
}

export function student_t_qf(p: number, nu: number, mu: number, sigma: number): number {
  if (!(p >= 0 && p <= 1 && nu > 0 && sigma > 0)) reject(`student_t_qf(${p}, ${nu}, …, ${sigma}) is not defined`, true);
  return mu + sigma * studentTQuantile(p, nu);
}

export function owens_t(h: number, a: number): number {
  const area = integral((angle) => Math.exp((-0.5 * h * h) / Math.cos(angle) ** 2), 0, Math.atan(Math.abs(a)), 1e-10);
  return (Math.sign(a) * area) / (2 * Math.PI);
}
