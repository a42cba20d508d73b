import { randomStream } from "../../shared/math/random.js";
import {
  type Conditional,
  entries,
  type LinearGivenScales,
  logHalfNormal,
  logNormal,
  recorded,
} from "./large-quadrature.js";

const PERSISTENCE = 0.95;
const FIRST_SD = 2;

const PROGRAM = `data {
  int<lower=2> T;
  vector[T] y;
}
parameters {
  vector[T] state;
  real<lower=0> tau;
  real<lower=0> sigma;
}
model {
  tau ~ normal(0, 1) T[0, ];
  sigma ~ normal(0, 1) T[0, ];
  state[1] ~ normal(0, ${FIRST_SD});
  state[2:T] ~ normal(${PERSISTENCE} * state[1:(T - 1)], tau);
  y ~ normal(state, sigma);
}
`;

/** Kalman's filter gives the density, and the smoother of Rauch, Tung and Striebel the means. */
function filter(y: number[], tau: number, sigma: number): Conditional {
  const means = new Float64Array(y.length);
  const variances = new Float64Array(y.length);
  const predictedVariance = (t: number): number => PERSISTENCE ** 2 * variances[t - 1] + tau ** 2;
  let logDensity = logHalfNormal(tau, 1) + logHalfNormal(sigma, 1);
  for (let t = 0; t < y.length; t++) {
    const mean = t === 0 ? 0 : PERSISTENCE * means[t - 1];
    const variance = t === 0 ? FIRST_SD ** 2 : predictedVariance(t);
    logDensity += logNormal(y[t], mean, variance + sigma ** 2);
    const gain = variance / (variance + sigma ** 2);
    means[t] = mean + gain * (y[t] - mean);
    variances[t] = gain * sigma ** 2;
  }
  const summary = (): number[] => {
    const smoothed = [...means];
    for (let t = y.length - 2; t >= 0; t--) {
      const gain = (PERSISTENCE * variances[t]) / predictedVariance(t + 1);
      smoothed[t] += gain * (smoothed[t + 1] - PERSISTENCE * means[t]);
    }
    return [tau, sigma, ...smoothed];
  };
  return { logDensity, summary };
}

/** An autoregression seen through noise, with both the innovations' and the noise's sd unknown. */
export function stateSpace(size: number): LinearGivenScales {
  const random = randomStream(size, "series");
  let state = FIRST_SD * random.normal();
  const y = Array.from({ length: size - 2 }, () => {
    const seen = recorded(state + 0.8 * random.normal());
    state = PERSISTENCE * state + 0.5 * random.normal();
    return seen;
  });
  return {
    program: PROGRAM,
    data: { T: y.length, y },
    branches: [(tau, sigma) => filter(y, tau, sigma)],
    meansOf: ([tau, sigma, ...states]) => ({ tau, sigma, ...entries("state", states) }),
  };
}
