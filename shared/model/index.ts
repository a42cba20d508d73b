/** All that a model file may import from "nrst". */
export type { Random } from "../math/random.js";
export { logGamma, logNormalCdf, logSumExp, normalCdf } from "../math/special.js";
export type { CoordinateDefinition } from "./coordinates.js";
export { defineModel, type ModelDefinition } from "./define-model.js";
export { defineTarget, type TargetDefinition } from "./define-target.js";
export { binomial, negativeBinomial, poisson } from "./distributions/counts.js";
export { dirichlet } from "./distributions/dirichlet.js";
export { bernoulli, categorical, discreteUniform } from "./distributions/discrete.js";
export type { Distribution } from "./distributions/distribution.js";
export { exponential, halfCauchy, halfNormal } from "./distributions/half-line.js";
export { beta, logUniform, uniform } from "./distributions/interval.js";
export { multivariateNormal } from "./distributions/multivariate-normal.js";
export { gamma, inverseGamma, logNormal, weibull } from "./distributions/positive.js";
export { cauchy, normal, studentT, vonMises } from "./distributions/real.js";
export type { Draw } from "./prior-program.js";
export type { Quantities } from "./quantities.js";
export type { Model } from "./target.js";
