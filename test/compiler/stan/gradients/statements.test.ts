import { expect, it } from "vitest";
import { densityAt } from "../../../../shared/model/target.js";
import { bind, expectAnswer, logJoint } from "../programs.js";
import { checkExpressions, checkStatements, expectGradients, pointOf } from "./checks.js";

const FUNCTIONS = `
  vector first_above(vector u, real limit) {
    for (k in 1:100) { vector[rows(u)] scaled = k * u; if (scaled[1] > limit) return scaled; }
    reject("none");
  }
  real clipped(real u) { if (u < 0) return exp(u); if (u > 1) return sqrt(u); return u; }
  tuple(real, vector) split(vector u) { return (u[1] * u[2], u[2:]); }
  vector changed(vector u) { vector[rows(u)] own = u; own[1] *= u[2]; return own; }
  real own_lpdf(real u, real mu) { return -square(u - mu); }
  real own_lcdf(real u, real mu) { return log_inv_logit(u - mu); }
  real own_lccdf(real u, real mu) { return log1m_inv_logit(u - mu); }
  real part(array[] int slice, int start, int end, vector u) { return dot_product(to_vector(slice), u[start:end]); }`;

checkStatements(
  "derivatives through statements",
  [
    "real a = s; a *= a; a = a * t + a; target += a;",
    "real a = s; for (k in 1:4) a = sin(a) * t + k; target += a;",
    "real a = s; for (k in 1:4) { target += a * t; a = a * v[1]; }",
    "real a = 1; real c = 2; for (k in 1:3) { real held = a; a = c * s; c = held * t; } target += a - c;",
    "real a = s; if (t > 0) a *= t; else a = log(-t); target += a * a;",
    "real a = s; while (a < 9) a = a * a + t; target += a;",
    "real a = s; for (k in 1:9) { if (k % 2 == 0) continue; if (a > 4) break; a *= s + t; } target += a;",
    "for (i in 1:3) for (j in 1:3) { if (j > i) break; target += B[i, j] * v[j]; }",
    "for (k in 2:1) target += log(-s); target += t;",
    "real a = 0; for (entry in X) a = a * t + entry; target += a;",
    "vector[3] u = v; u[2:3] = u[1:2] .* u[2:3]; target += weighed(u);",
    "vector[3] u = v; u[{3, 1, 2}] = square(u); target += weighed(u);",
    "vector[3] u = v; u[{1, 1}] = b; target += weighed(u);",
    "vector[3] u = v; target += dot_self(u); u[1] = s; target += prod(u); u[1] *= t; target += norm2(u);",
    "vector[3] u = v; vector[3] before = u; u[2] = s; target += weighed(u .* before);",
    "vector[3] u = v; for (k in 1:3) u = softmax(B * u); target += weighed(u);",
    "vector[3] u = v; for (k in 2:3) u[k] = u[k] * u[k - 1]; target += weighed(u);",
    "vector[3] u; for (k in 1:3) { u = k * v; target += log_sum_exp(u); }",
    "vector[3] u; for (k in 1:3) { for (j in 1:3) u[j] = B[k, j] * s; target += log_sum_exp(u); }",
    "vector[3] u = v; for (k in 1:3) { u[k] = s * k; target += log_sum_exp(u); }",
    "vector[3] u = v; for (k in 1:3) { for (j in 1:k) u[j] = B[k, j]; target += log_sum_exp(u); }",
    "vector[3] u; for (k in 1:3) { for (j in 1:3) u[j] = B[k, j] * s; target += u[k]; } target += prod(u);",
    "vector[3] u = v; for (k in 1:3) { target += prod(u); for (j in 1:3) u[j] = B[k, j]; }",
    "vector[3] u = rep_vector(1, 3); if (s > t) u = v; u[3] = t; target += prod(u);",
    "matrix[3, 3] M = B; M[2] = M[1] .* M[3]; M[:, 1] = M[:, 2] * s; M[1:2, 2:3] = X[1:2]; target += weighed(M * M);",
    "matrix[3, 3] M = B; M = M'; M *= M; target += weighed(M);",
    "matrix[3, 3] M = A; for (k in 1:3) M[k, k] += s; target += weighed(cholesky_decompose(M) * v);",
    "array[2] vector[3] u = {v, w}; u = {u[2], u[1] * s}; u[1, 2] = t; u[:, 3] = {s, s * t}; target += weighed(u);",
    "array[3] vector[3] u; u[1] = p; for (k in 2:3) u[k] = G' * u[k - 1] .* w; target += weighed(u);",
    "array[2, 3] real u; for (i in 1:2) for (j in 1:3) u[i, j] = v[j] ^ i; target += weighed(u);",
    "real a; vector[2] u; (a, u) = split(v); target += a * weighed(u);",
    "tuple(real, vector[3]) pair = (s, v); pair.1 *= t; pair.2[2] = pair.1; target += pair.1 * weighed(pair.2);",
    "int k = 1 + (v[1] > 0) + (v[2] > 0); target += w[k] * s;",
    "target += weighed(s > t ? v : w) * weighed(s < t ? v .* v : w);",
    "target += weighed(first_above(v, 1)) * clipped(-s) * clipped(s) * clipped(t);",
    "target += weighed(changed(changed(v)) + v);",
    "target += reduce_sum(part, counts, 1, v);",
    "target += sum(v .* w); target += sum(B) + t;",
    "s ~ own(t) T[, 3 + v[1]];",
  ],
  FUNCTIONS,
);

const SYSTEMS = `
  vector prey(real time, vector u, vector rate, real loss) {
    return [u[1] * (rate[1] - u[2]) + time * loss, u[2] * (u[1] * rate[2] - loss)]';
  }
  array[] real spring(real time, array[] real u, array[] real k, array[] real r, array[] int i) {
    return {u[2], -k[1] * u[1] - k[2] * u[2]};
  }
  vector stiff(real time, vector u, real rate) { return [1e5 * (u[2] ^ 2 - u[1]), -rate * u[1]]'; }
  real power(real u, real rest, array[] real a, array[] real r, array[] int i) { return u ^ a[1] * exp(-a[2] * u); }
  vector circle(vector u, real radius, vector c) { return [dot_self(u) - radius ^ 2, u[1] - (2 + c[1]) * u[2]]'; }`;

checkExpressions(
  "derivatives of solvers",
  [
    "ode_rk45(prey, [s, t]', 0, {0.5, 2}, b, p[1])",
    "ode_rk45_tol(prey, [1, 2]', b[2], {t, s}, 1e-9, 1e-9, 1000, b0, 0.3)",
    "integrate_ode_bdf(spring, {0.0, s}, 0, {1.0, 3.0}, {4 * s, t}, none, nothing)",
    "integrate_1d(power, t, 3 * s, {s, t}, none, nothing)",
    "solve_newton(circle, [1, 1]', 3 * s, b)",
  ],
  SYSTEMS,
  1e-4,
);
// A stiff solution is differenced with a longer step, and the check's own short one is noisy.
checkExpressions(
  "derivatives of a stiff solution",
  ["ode_bdf_tol(stiff, [1, t]', 0, {2}, 1e-7, 1e-7, 1000, s)"],
  SYSTEMS,
  1e-2,
);

it("differentiates what functions add to the target, and what reads it", async () => {
  const target = await bind(`functions {
      real pulled_lp(real a) { a ~ normal(1, 2); return a * a; }
      real above_jacobian(real a, real least) { return lower_bound_jacobian(a, least); }
    }
    parameters { real a, b, c; }
    transformed parameters { real d = above_jacobian(b, a) + upper_bound_jacobian(c, a); jacobian += -square(c); }
    model { b ~ normal(pulled_lp(a), 1); d ~ normal(0, 3); if (target() < 0) target += -square(a); }`);
  expectGradients(target, pointOf(target));
});

it("keeps the gradient right after a point that was rejected halfway", async () => {
  const target = await bind(`parameters { vector[3] a; }
    model {
      real state = 1;
      for (k in 1:3) { state = sin(state * a[k]); if (a[k] > 5) reject("far"); }
      a ~ normal(state, 1);
    }`);
  const density = densityAt(target, pointOf(target));
  target.evaluate(Float64Array.of(1, 1, 9), density, { logPrior: pointOf(target), potential: pointOf(target) });
  expect(density.potential).toBe(Infinity);
  expectGradients(target, pointOf(target));
});

it("follows a vague prior's slope past the end of the doubles", async () => {
  const target = await bind("parameters { real<lower=0> r; } model { r ~ gamma(0.001, 0.001); }");
  expectGradients(target, Float64Array.of(-2000));
});

it("names a function that has no derivative, and samples all the same", async () => {
  const target =
    await bind(`functions { real pull_lp(real a, int n) { if (n == 0) return 0; a ~ normal(1, 1); return pull_lp(a, n - 1); } }
    parameters { real a; }
    model {
      target += pull_lp(a, 2);
    }`);
  expect(target.hasGradients).toBe(false);
  expect(target.noGradientsBecause).toMatch(/line 1 .*the recursive function pull_lp has no derivative/s);
  expect(logJoint(target, [1])).toBeCloseTo(-Math.log(2 * Math.PI), 12);
  expectAnswer(target, "a", 1, -0.5 * Math.log(4 * Math.PI));
});
