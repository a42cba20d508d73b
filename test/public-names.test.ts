import { expect, it } from "vitest";
import * as library from "../index.js";
import * as cdk from "../infra/index.js";

/** A released name must be kept, so none may go, and none may come by accident. */
const DISTRIBUTIONS = `normal halfNormal logNormal studentT cauchy halfCauchy uniform logUniform exponential gamma
  inverseGamma beta weibull vonMises dirichlet multivariateNormal bernoulli binomial poisson negativeBinomial
  categorical discreteUniform laplace logistic gumbel skewNormal skewLaplace expModNormal frechet logLogistic pareto
  paretoType2 chiSquare inverseChiSquare scaledInverseChiSquare rayleigh betaProportion bernoulliLogit binomialLogit
  poissonLog negativeBinomial2 negativeBinomial2Log betaBinomial betaNegativeBinomial hypergeometric multinomial
  multivariateStudentT lkjCorrelation lkjCholesky wishart inverseWishart truncated ordered defineDistribution`;
const OTHERS = "defineModel defineTarget run InputError ModelError logGamma logNormalCdf logSumExp normalCdf";

it("exports these names from nrst", () => {
  expect(Object.keys(library).sort()).toEqual(`${DISTRIBUTIONS} ${OTHERS}`.split(/\s+/).sort());
});

it("exports the construct alone from nrst/cdk", () => expect(Object.keys(cdk)).toEqual(["Nrst"]));
