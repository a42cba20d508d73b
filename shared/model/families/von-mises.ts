import { integral } from "../../math/quadrature.js";
import type { Random } from "../../math/random.js";
import { besselRatio, HALF_LOG_TWO_PI, logScaledBesselI0 } from "../../math/special.js";
import { AREA_TOLERANCE, type Family, FINITE, NON_NEGATIVE } from "./family.js";
import { reject } from "./rejection.js";

export function vonMisesKernel(y: number, mu: number, kappa: number): number {
  return -2 * kappa * Math.sin((y - mu) / 2) ** 2;
}

export function logVonMisesPeak(kappa: number): number {
  return -logScaledBesselI0(kappa) - 2 * HALF_LOG_TWO_PI;
}

/**
 * A draw within π of mu, by rejection from the uniform or, when concentrated, from a normal: sin²(θ/2) ≥ (θ/π)² on the
 * circle.
 */
export function drawVonMises(random: Random, mu: number, kappa: number): number {
  if (kappa === Infinity) return mu;
  for (;;) {
    const theta = Math.PI * (kappa < 1 ? 2 * random.uniform() - 1 : random.normal() / (2 * Math.sqrt(kappa)));
    const excess = Math.sin(theta / 2) ** 2 - (kappa < 1 ? 0 : (theta / Math.PI) ** 2);
    if (Math.abs(theta) < Math.PI && random.exponential() > 2 * excess * kappa) return mu + theta;
  }
}

export const von_mises: Family = {
  domains: { y: FINITE, mu: FINITE, kappa: NON_NEGATIVE },
  terms: { "y mu kappa": vonMisesKernel, kappa: logVonMisesPeak },
  slopes: {
    "y mu kappa": {
      y: (y, mu, kappa) => -kappa * Math.sin(y - mu),
      mu: (y, mu, kappa) => kappa * Math.sin(y - mu),
      kappa: (y, mu) => vonMisesKernel(y, mu, 1),
    },
    kappa: { kappa: (kappa) => 1 - besselRatio(kappa) },
  },
  /** As in Stan, the circle is cut at ±π. */
  logTail(upper, y, mu, kappa) {
    if (Math.abs(y) > Math.PI) reject(`a von Mises tail is asked for at ${y}, which must be from −π to π`);
    const [from, to] = upper ? [y, Math.PI] : [-Math.PI, y];
    const peak = Math.min(to, Math.max(from, Math.atan2(Math.sin(mu), Math.cos(mu))));
    const logTop = Math.max(...[from, peak, to].map((x) => vonMisesKernel(x, mu, kappa)));
    const kernel = (x: number): number => Math.exp(vonMisesKernel(x, mu, kappa) - logTop);
    const area =
      integral(kernel, from, peak, AREA_TOLERANCE, reject) + integral(kernel, peak, to, AREA_TOLERANCE, reject);
    return Math.log(area) + logTop + logVonMisesPeak(kappa);
  },
  draw: drawVonMises,
};
