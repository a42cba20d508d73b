/** Groups of unequal sizes with normal effects. The spreads between and within the groups are both unknown. */
import { randomStream } from "../../shared/math/random.js";
import { mean, sum } from "../../shared/math/statistics.js";
import {
  type Conditional,
  entries,
  type LinearGivenScales,
  LOG_TWO_PI,
  logHalfNormal,
  logNormal,
  recorded,
} from "./large-quadrature.js";

const MU_SD = 5;
const SCALE_SD = 2;

const DATA = `data {
  int<lower=1> J;
  int<lower=1> N;
  array[N] int<lower=1, upper=J> group;
  vector[N] y;
}`;

const CENTRED = `${DATA}
parameters {
  vector[J] theta;
  real mu;
  real<lower=0> tau;
  real<lower=0> sigma;
}
model {
  mu ~ normal(0, ${MU_SD});
  tau ~ normal(0, ${SCALE_SD}) T[0, ];
  sigma ~ normal(0, ${SCALE_SD}) T[0, ];
  theta ~ normal(mu, tau);
  y ~ normal(theta[group], sigma);
}
`;

const NOT_CENTRED = `${DATA}
parameters {
  real mu;
  real<lower=0> tau;
  vector[J] z;
  real<lower=0> sigma;
}
model {
  mu ~ normal(0, ${MU_SD});
  tau ~ normal(0, ${SCALE_SD}) T[0, ];
  sigma ~ normal(0, ${SCALE_SD}) T[0, ];
  z ~ std_normal();
  for (n in 1:N) y[n] ~ normal(mu + tau * z[group[n]], sigma);
}
`;

/** The prior's mean of the loading, which gives its positive mode about 0.7 of the mass. */
const LOADING_MEAN = 0.4;

const TWO_MODES = `${DATA}
parameters {
  vector[J] z;
  real loading;
  real mu;
  real<lower=0> sigma;
}
model {
  mu ~ normal(0, ${MU_SD});
  loading ~ normal(${LOADING_MEAN}, 1);
  sigma ~ normal(0, ${SCALE_SD}) T[0, ];
  z ~ std_normal();
  y ~ normal(mu + loading * z[group], sigma);
}
generated quantities {
  int isPositive = loading > 0;
}
`;

interface Effects {
  /** The joint density of the data and sigma, given tau. */
  logDensity: number;
  mu: number;
  /** The means of the effects less mu. */
  offsets(): number[];
}

/** Data for a program of `size` parameters, and the model's posterior at given scales. */
function layout(size: number): { data: LinearGivenScales["data"]; given(tau: number, sigma: number): Effects } {
  const random = randomStream(size, "groups");
  const groups = Array.from({ length: size - 3 }, () => {
    const effect = 1.5 + random.normal();
    return Array.from({ length: 2 + random.integer(7) }, () => recorded(effect + random.normal()));
  });
  const y = groups.flat();
  const centers = groups.map((values) => mean(values));
  const squares = sum(groups.flatMap((values, j) => values.map((value) => (value - centers[j]) ** 2)));
  const logSizes = sum(groups.map(({ length }) => Math.log(length)));
  const given = (tau: number, sigma: number): Effects => {
    // Given mu, a group's mean is normal with this variance, and independent of the residuals about it.
    const varianceOf = (j: number): number => tau ** 2 + sigma ** 2 / groups[j].length;
    const degrees = y.length - groups.length;
    let logDensity = -0.5 * (degrees * (LOG_TWO_PI + 2 * Math.log(sigma)) + logSizes + squares / sigma ** 2);
    // The groups update mu one by one, and each adds its predictive density.
    let mu = 0;
    let muVariance = MU_SD ** 2;
    for (let j = 0; j < groups.length; j++) {
      const predictive = muVariance + varianceOf(j);
      logDensity += logNormal(centers[j], mu, predictive);
      mu += (muVariance / predictive) * (centers[j] - mu);
      muVariance *= varianceOf(j) / predictive;
    }
    const offsets = (): number[] => centers.map((center, j) => (tau ** 2 / varianceOf(j)) * (center - mu));
    return { logDensity: logDensity + logHalfNormal(sigma, SCALE_SD), mu, offsets };
  };
  const group = groups.flatMap((values, j) => values.map(() => j + 1));
  return { data: { J: groups.length, N: y.length, group, y }, given };
}

export function randomEffects(size: number, isCentred: boolean): LinearGivenScales {
  const { data, given } = layout(size);
  const branch = (tau: number, sigma: number): Conditional => {
    const { logDensity, mu, offsets } = given(tau, sigma);
    return {
      logDensity: logDensity + logHalfNormal(tau, SCALE_SD),
      summary: () => [mu, tau, sigma, ...offsets().map((offset) => (isCentred ? mu + offset : offset / tau))],
    };
  };
  return {
    program: isCentred ? CENTRED : NOT_CENTRED,
    data,
    branches: [branch],
    meansOf: ([mu, tau, sigma, ...effects]) => ({ mu, tau, sigma, ...entries(isCentred ? "theta" : "z", effects) }),
  };
}

/** A factor whose sign the data cannot tell. The two modes differ in the loading and in every effect. */
export function twoModes(size: number): LinearGivenScales {
  const { data, given } = layout(size);
  const branchOf =
    (sign: number) =>
    (tau: number, sigma: number): Conditional => {
      const { logDensity, mu, offsets } = given(tau, sigma);
      const loading = sign * tau;
      return {
        logDensity: logDensity + logNormal(loading, LOADING_MEAN, 1),
        summary: () => [mu, loading, sigma, Number(sign > 0), ...offsets().map((offset) => offset / loading)],
      };
    };
  return {
    program: TWO_MODES,
    data,
    branches: [1, -1].map(branchOf),
    meansOf: ([mu, loading, sigma, isPositive, ...z]) => ({ mu, loading, sigma, isPositive, ...entries("z", z) }),
  };
}
