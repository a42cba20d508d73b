/** All that a model file may import from "nrst". */
export type { Random } from "../math/random.js";
export { logGamma, logNormalCdf, logSumExp, normalCdf } from "../math/special.js";
export type { CoordinateDefinition } from "./coordinates.js";
export { defineModel, type ModelDefinition } from "./define-model.js";
export { defineTarget, type TargetDefinition } from "./define-target.js";
export { binomial, negativeBinomial, poisson } from "./distributions/counts.js";
export { type DistributionDefinition, defineDistribution } from "./distributions/custom.js";
export { dirichlet } from "./distributions/dirichlet.js";
export { bernoulli, categorical, discreteUniform } from "./distributions/discrete.js";
export type { Distribution, ScalarDistribution } from "./distributions/distribution.js";
export { exponential, halfCauchy, halfNormal } from "./distributions/half-line.js";
export { beta, logUniform, uniform } from "./distributions/interval.js";
export { bernoulliLogit, poissonLog } from "./distributions/links.js";
export { lkjCholesky, lkjCorrelation } from "./distributions/lkj.js";
export {
  expModNormal,
  frechet,
  gumbel,
  laplace,
  logistic,
  logLogistic,
  skewLaplace,
  skewNormal,
} from "./distributions/location-scale.js";
export {
  betaBinomial,
  betaNegativeBinomial,
  binomialLogit,
  hypergeometric,
  negativeBinomial2,
  negativeBinomial2Log,
} from "./distributions/more-counts.js";
export { multinomial } from "./distributions/multinomial.js";
export { multivariateNormal, multivariateStudentT } from "./distributions/multivariate-normal.js";
export { ordered } from "./distributions/ordered.js";
export { pareto, paretoType2 } from "./distributions/pareto.js";
export { gamma, inverseGamma, logNormal, weibull } from "./distributions/positive.js";
export { cauchy, normal, studentT, vonMises } from "./distributions/real.js";
export {
  betaProportion,
  chiSquare,
  inverseChiSquare,
  rayleigh,
  scaledInverseChiSquare,
} from "./distributions/special-cases.js";
export { truncated } from "./distributions/truncated.js";
export { inverseWishart, wishart } from "./distributions/wishart.js";
export type { Draw } from "./prior-program.js";
export type { Quantities } from "./quantities.js";
export type { Model } from "./target.js";
