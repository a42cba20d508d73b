// The time that a diffusion takes to reach its upper boundary first, by the two series of Navarro and Fuss (2009).
import { HALF_LOG_TWO_PI } from "../../math/special.js";
import { type Family, FINITE, NON_NEGATIVE, POSITIVE, PROBABILITY } from "./family.js";

/** Below this time the series of images is the shorter, and above it the series of sines. */
const SHORT_TIME = 0.5;
/** On its own side of that time, either series has then converged. */
const TERMS = 4;

/** The log density of the time that a driftless walk from w in (0, 1) takes to reach 0 first. */
function logPassage(time: number, w: number): number {
  let total = 0;
  if (time < SHORT_TIME) {
    for (let k = -TERMS; k <= TERMS; k++) total += (w + 2 * k) * Math.exp((-2 * k * (w + k)) / time);
    return Math.log(total) - (0.5 * w * w) / time - 1.5 * Math.log(time) - HALF_LOG_TWO_PI;
  }
  const decay = -0.5 * Math.PI * Math.PI * time;
  for (let k = 1; k <= TERMS; k++) total += k * Math.exp((k * k - 1) * decay) * Math.sin(k * Math.PI * w);
  return Math.log(Math.PI * total) + decay;
}

/** Its derivative in the time, or else in w. */
function logPassageSlope(inTime: boolean, time: number, w: number): number {
  let total = 0;
  let change = 0;
  if (time < SHORT_TIME) {
    for (let k = -TERMS; k <= TERMS; k++) {
      const image = w + 2 * k;
      const weight = Math.exp((-2 * k * (w + k)) / time);
      total += image * weight;
      change += weight * (inTime ? (0.5 * image ** 3) / time ** 2 : 1 - image ** 2 / time);
    }
    return change / total - (inTime ? 1.5 / time : 0);
  }
  for (let k = 1; k <= TERMS; k++) {
    const frequency = k * Math.PI;
    const weight = k * Math.exp(-0.5 * (k * k - 1) * Math.PI * Math.PI * time);
    total += weight * Math.sin(frequency * w);
    change += weight * frequency * (inTime ? -0.5 * frequency * Math.sin(frequency * w) : Math.cos(frequency * w));
  }
  return change / total;
}

function slopeInTime(y: number, alpha: number, tau: number, beta: number, delta: number): number {
  return logPassageSlope(true, (y - tau) / alpha ** 2, 1 - beta) / alpha ** 2 - 0.5 * delta * delta;
}

/** Its mass is less than 1, since the lower boundary may be reached first. */
export const wiener: Family = {
  domains: { y: POSITIVE, alpha: POSITIVE, tau: NON_NEGATIVE, beta: PROBABILITY, delta: FINITE },
  terms: {
    "y alpha tau beta delta": (y, alpha, tau, beta, delta) => {
      if (y <= tau || beta === 0 || beta === 1) return -Infinity;
      const drift = delta * (alpha * (1 - beta) - 0.5 * delta * (y - tau));
      return drift + logPassage((y - tau) / alpha ** 2, 1 - beta) - 2 * Math.log(alpha);
    },
  },
  slopes: {
    "y alpha tau beta delta": {
      y: slopeInTime,
      alpha: (y, alpha, tau, beta, delta) => {
        const time = (y - tau) / alpha ** 2;
        return delta * (1 - beta) - (2 / alpha) * (1 + time * logPassageSlope(true, time, 1 - beta));
      },
      tau: (y, alpha, tau, beta, delta) => -slopeInTime(y, alpha, tau, beta, delta),
      beta: (y, alpha, tau, beta, delta) => -delta * alpha - logPassageSlope(false, (y - tau) / alpha ** 2, 1 - beta),
      delta: (y, alpha, tau, beta, delta) => alpha * (1 - beta) - delta * (y - tau),
    },
  },
};
