import { UNIVARIATE } from "../scipy/univariate.js";
import { checkExpressions, checkStatements } from "./checks.js";

const DISCRETE = /^(bernoulli|binomial|beta_binomial|poisson|neg_)/;
const NO_TAILS = /_log(it)?$|^loglogistic/;

checkStatements(
  "derivatives of the distributions of one number",
  UNIVARIATE.filter(([name]) => !/^(discrete_range|hypergeometric)$/.test(name)).flatMap(([name, parameters, ys]) => {
    const isDiscrete = DISCRETE.test(name);
    const args = parameters.map((value, i) => `${value} * (1 + e[${47 + i}])`);
    if (/^(beta_)?binomial/.test(name)) args[0] = String(parameters[0]);
    const variates = isDiscrete ? ys : ys.map((y, i) => `${y} * (1 + e[${52 + i}] / 9)`);
    const term = (suffix: string, y: unknown) => `target += ${name}_${suffix}(${y} | ${args.join(", ")});`;
    const density = isDiscrete ? "lpmf" : "lpdf";
    const tails = NO_TAILS.test(name) ? [] : [term("lcdf", variates[0]), term("lccdf", variates[0])];
    return [term(density, variates[0]), term(density, `{${variates}}`), ...tails];
  }),
);

checkExpressions("derivatives of the other distributions", [
  "normal_cdf(v | w, s)",
  "normal_id_glm_lpdf(v | X, t, b, s)",
  "bernoulli_logit_glm_lpmf(hit | design, t, v)",
  "binomial_logit_glm_lpmf(count | 7, design, t, v)",
  "poisson_log_glm_lpmf(count | design, t, w)",
  "neg_binomial_2_log_glm_lpmf(counts | X, t, b, s)",
  "ordered_logistic_glm_lpmf(order | X, b, [-s, t]')",
  "ordered_probit_lpmf(order | v, [-s, t]')",
  "beta_neg_binomial_lpmf(4 | 3 * t, 2 * s, 5 * p[1])",
  "poisson_binomial_lpmf(2 | p)",
  "categorical_lpmf(order | p)",
  "categorical_logit_lpmf(2 | v)",
  "categorical_logit_glm_lpmf(order | A, v, B)",
  "multinomial_lpmf(counts | p)",
  "multinomial_logit_lpmf(counts | v)",
  "dirichlet_multinomial_lpmf(counts | exp(v))",
  "dirichlet_lpdf(p | exp(v))",
  "multi_normal_lpdf({v, p} | w, A)",
  "multi_normal_prec_lpdf(v | w, A)",
  "multi_student_t_lpdf(v | 4 * s, w, A)",
  "multi_gp_lpdf(B | A, p)",
  "wishart_lpdf(B * B' | 5 * s, A)",
  "inv_wishart_lpdf(B * B' | 5 * s, A)",
  "wishart_cholesky_lpdf(cholesky_decompose(B * B') | 5 * s, cholesky_decompose(A))",
  "inv_wishart_cholesky_lpdf(cholesky_decompose(B * B') | 5 * s, cholesky_decompose(A))",
  "lkj_corr_lpdf(quad_form_diag(A, inv_sqrt(diagonal(A))) | s)",
  "lkj_corr_cholesky_lpdf(cholesky_decompose(quad_form_diag(A, inv_sqrt(diagonal(A)))) | s)",
  "hmm_marginal(B / 2, G, p)",
]);
