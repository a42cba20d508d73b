import { describe, expect, it } from "vitest";
import { bind, compile } from "../programs.js";
import { checkStatements, expectGradients, pointOf } from "./checks.js";

const eachRow = (statement: string) => `for (n in 1:N) { ${statement} }`;

checkStatements("likelihoods of many rows", [
  "target += normal_lpdf(y | t + design * v - b[1] * x, s);",
  "target += normal_lpdf(y | v[group] + t * x, s);",
  "target += normal_lpdf(y | v[group] + w[group] .* dummy, s);",
  "target += normal_lpdf(y | v[group], p[group]);",
  "target += normal_lpdf(y | t, exp(s * x));",
  "target += normal_lpdf(y | v[group], 1 + dummy);",
  "target += student_t_lpdf(y | 3 * s, v[group], t);",
  "target += lognormal_lpdf(exp(y) | v[group], s);",
  "target += bernoulli_lpmf(hit | inv_logit(design * v));",
  "target += bernoulli_logit_lpmf(hit | v[group] + t * dummy);",
  "target += binomial_lpmf(count | 7, p[group]);",
  "target += poisson_lpmf(count | exp(t * x + v[group]));",
  "target += 0.5 * poisson_log_lpmf(count | t * x);",
  "target += log_sum_exp(bernoulli_logit_lpmf(hit | t * x), bernoulli_logit_lpmf(hit | t * x / s));",
  eachRow("target += normal_lpdf(y[n] | v[group[n]] + w[group[n]] * dummy[n], s);"),
  eachRow("target += normal_lpdf(y[n] | v[group[n]] + t * y[n], s);"),
  eachRow("target += normal_lpdf(y[n] | v[group[n]], s); target += y[n] * t;"),
  eachRow("target += normal_lpdf(y[n] | v[group[n]], s); target += normal_lpdf(x[n] | t, p[group[n]]);"),
  eachRow("target += normal_lpdf(y[n] | v[group[n]] * n / N, s);"),
  eachRow("target += dummy[n] * normal_lpdf(y[n] | v[group[n]], s);"),
  eachRow("target += bernoulli_logit_lpmf(hit[n] | design[n] * v);"),
  eachRow("target += normal_lpdf(y[n] | dot_product(s * v, design[n]') + listed[n] * w, s);"),
  eachRow("target += normal_lpdf(y[n] | design[n] * B[group[n]]', s);"),
  `vector[3] u = v; ${eachRow("target += normal_lpdf(y[n] | design[n] * u, s); u[1] *= 0.99;")}`,
  `for (k in 1:3) ${eachRow("target += poisson_log_lpmf(count[n] | design[n] * B[:, k] / 3);")}`,
  eachRow("target += binomial_logit_lpmf(count[n] | 7 + hit[n], v[group[n]] + t * x[n]);"),
  eachRow("target += poisson_log_lpmf(count[n] | v[group[n]]);"),
  eachRow("if (hit[n]) target += normal_lpdf(y[n] | v[group[n]], s); else target += normal_lccdf(1 | t, s);"),
  eachRow(
    "if (count[n] > 0) target += log(t) + binomial_logit_lpmf(count[n] | 7, s * x[n]); else target += log_sum_exp(log(t) + binomial_logit_lpmf(0 | 7, s * x[n]), log1m(t));",
  ),
  eachRow("if (y[n] > t) target += poisson_log_lpmf(count[n] | s * x[n]);"),
  eachRow("target += log_mix(t, normal_lpdf(y[n] | b[1], s), normal_lpdf(y[n] | b[2], p[2]));"),
  eachRow(
    "vector[3] each = log(p); for (k in 1:3) each[k] += normal_lpdf(y[n] | v[k], s); target += log_sum_exp(each);",
  ),
  eachRow("for (k in 1:count[n]) target += bernoulli_logit_lpmf(hit[k] | v[group[n]] * k);"),
  `vector[N] mu; ${eachRow("mu[n] = v[group[n]] + t * dummy[n]; target += normal_lpdf(y[n] | mu[n], s);")}`,
  `vector[N] mu; ${eachRow("mu[n] = v[group[n]] + t * dummy[n];")} target += normal_lpdf(y | mu, s);`,
  `vector[N] mu; ${eachRow("mu[n] = v[group[n]]; target += normal_lpdf(y[n] | mu[n], s);")} target += mu[9] * mu[N];`,
  `vector[N] mu; ${eachRow("if (n > 1) mu[n - 1] = t; mu[n] = v[group[n]];")} target += normal_lpdf(y | mu, s);`,
  `vector[N] mu = t * x; for (n in 1:9) mu[n] = v[group[n]]; target += normal_lpdf(y | mu, s);`,
  `vector[N] mu; vector[3] u = v; ${eachRow("mu[n] = u[group[n]];")} u[1] = t; target += normal_lpdf(y | mu, s) + u[1];`,
  `vector[N] mu; ${eachRow("mu[n] = v[group[n]];")} for (n in 1:N - 9) target += normal_lpdf(y[n] | mu[n] * dummy[n], s);`,
  `vector[N] mu; ${eachRow("mu[n] = v[group[n]];")} for (n in 9:N) target += normal_lpdf(y[n] | mu[n], s);`,
  `vector[N] mu = v[group]; ${eachRow("if (hit[n]) target += normal_lpdf(y[n] | mu[n], s);")}`,
  `vector[N] mu = v[group]; ${eachRow("mu[n] += t * dummy[n];")} target += bernoulli_logit_lpmf(hit | mu);`,
  `vector[3] u = v; ${eachRow("target += normal_lpdf(y[n] | u[group[n]], s); u[2] *= 0.99;")}`,
  eachRow("if (hit[n] > 1) target += normal_lpdf(y[n] | t, log(-s)); target += bernoulli_lpmf(hit[n] | p[group[n]]);"),
  "target += bernoulli_logit_lpmf(hit | v[group] + log(fmax(to_vector(hit), dummy)));",
  `real before = t; ${eachRow("target += normal_lpdf(y[n] | before, s); before = v[group[n]] - before / 2;")}`,
  "for (n in 3:N - 2) target += bernoulli_logit_lpmf(hit[n] | t * y[n - 1] + s * y[n - 2]);",
  "for (k in 1:3) target += bernoulli_logit_lpmf(hit | v[k] * (x - w[k]));",
  "for (k in 1:3) target += normal_lpdf(y | v[group] * w[k], s * k);",
  "y ~ normal(v[group], s) T[-3 * s, 4 + t];",
  eachRow("count[n] ~ poisson(3 * s) T[, 9]; y[n] ~ cauchy(t, s) T[-3, ];"),
]);

it.each([
  "for (n in 1:N) y[n] ~ normal(a[group[n]] + b * dummy[n], exp(b));",
  "vector[N] mu; for (n in 1:N) mu[n] = a[group[n]] + b * dummy[n]; hit ~ bernoulli_logit(mu);",
  "hit ~ binomial(3, inv_logit(a[group] + b * dummy));",
])("does no more work for more rows that repeat, in %s", async (likelihood) => {
  const model = await compile(`data { int N; vector[N] y, dummy; array[N] int group, hit; }
    parameters { vector[3] a; real b; }
    model { a ~ std_normal(); b ~ std_normal(); ${likelihood} }`);
  const [few, many] = [60, 6000].map((N) => {
    const column = (entry: (i: number) => number) => Array.from({ length: N }, (_, i) => entry(i));
    const predictors = { dummy: column((i) => i % 2), group: column((i) => 1 + (i % 3)) };
    return model.bind({ N, ...predictors, y: column(Math.sin), hit: column((i) => Number(i % 5 < 2)) }).cost;
  });
  expect(few).toBeGreaterThan(0);
  expect(many).toBe(few);
});

describe("derivatives of the constraints", () => {
  it.each([
    "vector<lower=0>[2]",
    "vector<lower=a>[2]",
    "vector<upper=a>[2]",
    "vector<lower=a, upper=a + exp(b)>[2]",
    "matrix<offset=a, multiplier=exp(b)>[2, 3]",
    "ordered[3]",
    "positive_ordered[3]",
    "simplex[4]",
    "unit_vector[3]",
    "sum_to_zero_vector[4]",
    "sum_to_zero_matrix[3, 4]",
    "row_stochastic_matrix[2, 3]",
    "column_stochastic_matrix[3, 2]",
    "cholesky_factor_corr[4]",
    "cholesky_factor_cov[4, 3]",
    "corr_matrix[4]",
    "cov_matrix[3]",
  ])("%s", async (type) => {
    const target = await bind(`parameters { real a, b; ${type} one; array[2] ${type} two; }
      model {
        vector[3 * num_elements(one)] all = append_row(to_vector(one), append_row(to_vector(two[1]), to_vector(two[2])));
        [a, b] ~ std_normal();
        all ~ normal(cos(linspaced_vector(rows(all), 1, 30)), 1);
      }`);
    for (const shift of [0, 1]) expectGradients(target, pointOf(target, shift));
  });

  it("bounds that differ by element, some of them infinite", async () => {
    const target = await bind(`parameters {
        real a, b;
        row_vector<lower=[a, negative_infinity(), a], upper=[positive_infinity(), b, a + 2]>[3] c;
      }
      model { [a, b] ~ std_normal(); c ~ normal([1, 2, 3], 1); }`);
    expectGradients(target, pointOf(target));
  });
});
