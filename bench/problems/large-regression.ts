import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { randomStream } from "../../shared/math/random.js";
import {
  type Conditional,
  entries,
  type LinearGivenScales,
  logHalfNormal,
  logNormal,
  recorded,
} from "./large-quadrature.js";

const ROWS = 200;
/** With more predictors than rows, the data hardly tell noise from signal, so the noise's prior has to. */
const LOG_SIGMA_SD = 0.25;
/** Of each predictor with the one before. */
const CORRELATION = 0.6;

const PROGRAM = `data {
  int<lower=1> N;
  int<lower=1> P;
  matrix[N, P] X;
  vector[N] y;
}
parameters {
  real<lower=0> sigma;
  vector[P] beta;
  real<lower=0> tau;
}
model {
  tau ~ normal(0, 1) T[0, ];
  sigma ~ lognormal(0, ${LOG_SIGMA_SD});
  beta ~ normal(0, tau);
  y ~ normal(X * beta, sigma);
}
`;

/** A ridge regression on 200 rows of correlated predictors, with the coefficients' and the noise's sd unknown. */
export function wideRegression(size: number): LinearGivenScales {
  const random = randomStream(size, "regression");
  const beta = Array.from({ length: size - 2 }, () => (2 * random.normal()) / Math.sqrt(size - 2));
  const rows = Array.from({ length: ROWS }, () => {
    let last = random.normal();
    return beta.map(() => {
      last = CORRELATION * last + Math.sqrt(1 - CORRELATION ** 2) * random.normal();
      return recorded(last);
    });
  });
  const y = rows.map((row) => recorded(row.reduce((total, x, k) => total + x * beta[k], random.normal())));

  // Along the eigenvectors of XX′, the parts of y are independent with variances τ²λ + σ².
  const X = new Matrix(rows);
  const eigen = new EigenvalueDecomposition(X.mmul(X.transpose()), { assumeSymmetric: true });
  const spectrum = eigen.realEigenvalues.map((value) => Math.max(0, value));
  const parts = Matrix.rowVector(y).mmul(eigen.eigenvectorMatrix).getRow(0);
  const branch = (tau: number, sigma: number): Conditional => {
    const variances = spectrum.map((value) => tau ** 2 * value + sigma ** 2);
    const logPrior = logHalfNormal(tau, 1) + logNormal(Math.log(sigma), 0, LOG_SIGMA_SD ** 2) - Math.log(sigma);
    return {
      logDensity: parts.reduce((total, part, i) => total + logNormal(part, 0, variances[i]), logPrior),
      summary: () => [tau, sigma, ...parts.map((part, i) => (tau ** 2 * part) / variances[i])],
    };
  };
  return {
    program: PROGRAM,
    data: { N: ROWS, P: beta.length, X: rows, y },
    branches: [branch],
    meansOf([tau, sigma, ...shrunk]) {
      const byRow = eigen.eigenvectorMatrix.mmul(Matrix.columnVector(shrunk)).transpose();
      return { tau, sigma, ...entries("beta", byRow.mmul(X).getRow(0)) };
    },
  };
}
