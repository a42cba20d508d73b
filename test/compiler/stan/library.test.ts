import { beforeAll, describe, expect, it } from "vitest";
import { bind, type Expected, evaluate, expectClose } from "./programs.js";
import { DATA } from "./scipy/data.js";
import { DENSITIES } from "./scipy/densities.js";
import { FUNCTIONS } from "./scipy/functions.js";
import { UNIVARIATE } from "./scipy/univariate.js";

const DECLARED = `data {
  matrix[3, 3] A, B, G; matrix[3, 2] X; vector[3] v, w; simplex[3] p; vector[2] b; array[3] int flags, counts, order;
}`;

function agrees(title: string, cases: [string, Expected][], opening: string, tolerance?: number) {
  describe(title, () => {
    let values: Expected[];
    beforeAll(async () => {
      values = await evaluate(cases, opening, DATA);
    });
    it.each(cases.map(([expression], i) => [expression, i] as const))("%s", (_, i) =>
      expectClose(values[i], cases[i][1], tolerance),
    );
  });
}

const DISCRETE = /^(bernoulli|binomial|beta_binomial|discrete|poisson|neg_|hyper)/;
const NO_TAILS = /_log(it)?$|^loglogistic/;

agrees(
  "distributions of one number",
  UNIVARIATE.flatMap(([name, parameters, ys, logDensities, logCdfs, logCcdfs]): [string, Expected][] => {
    const density = DISCRETE.test(name) ? "lpmf" : "lpdf";
    const applied = (suffix: string, y: unknown) => `${name}_${suffix}(${y} | ${parameters.join(", ")})`;
    const each = (suffix: string) => `{${ys.map((y) => applied(suffix, y)).join(", ")}}`;
    const densities: [string, Expected][] = [
      [each(density), logDensities],
      // The variate depends on the parameter x, so that nothing is cached.
      [applied(density, `{${ys.map((y) => `x > 0 ? ${y} : 0`).join(", ")}}`), logDensities[0] + logDensities[1]],
    ];
    if (name === "hypergeometric") return densities.slice(0, 1);
    return NO_TAILS.test(name) ? densities : [...densities, [each("lcdf"), logCdfs], [each("lccdf"), logCcdfs]];
  }),
  "",
  1e-8,
);

agrees("far tails, edges, regressions and multivariate distributions", DENSITIES, DECLARED, 1e-7);
agrees("special functions and linear algebra", FUNCTIONS, DECLARED);

const SYSTEMS = `functions {
  vector decay(real t, vector y, real rate) { return -rate * y; }
  array[] real spring(real t, array[] real y, array[] real k, array[] real r, array[] int i) { return {y[2], -k[1] * y[1]}; }
  vector forced(real t, vector y) { return -1e6 * (y - cos(t)) - sin(t); }
  vector robertson(real t, vector y) {
    return [-0.04 * y[1] + 1e4 * y[2] * y[3], 0.04 * y[1] - 1e4 * y[2] * y[3] - 3e7 * y[2]^2, 3e7 * y[2]^2]';
  }
  real power(real x, real xc, array[] real a, array[] real r, array[] int i) { return x^(a[1] - 1) * exp(-a[2] * x); }
  real bell(real x, real xc, array[] real a, array[] real r, array[] int i) { return exp(-square(x)); }
  real passage(real t, real xc, array[] real a, array[] real r, array[] int i) { return exp(wiener_lpdf(t | 1.5, 0.2, 0.3, 0.8)); }
  vector circle(vector y, real radius) { return [dot_self(y) - radius^2, y[1] - 2 * y[2]]'; }
  real part(array[] int slice, int start, int end, vector v) { return dot_product(to_vector(slice), v[start:end]); }
  vector job(vector shared, vector own, array[] real r, array[] int i) { return shared * own[1] + r[1] * i[1]; }
}
${DECLARED}
transformed data { array[0] real none; array[0] int nothing; }`;

agrees(
  "solvers",
  [
    ["ode_rk45(decay, [2]', 0, {0.5, 3}, x)[:, 1]", [2 * Math.exp(-0.25), 2 * Math.exp(-1.5)]],
    ["ode_ckrk_tol(decay, [2]', 1, {1.5}, 1e-8, 1e-8, 1000, x)[1]", [2 * Math.exp(-0.25)]],
    ["integrate_ode_bdf(spring, {0.0, 2.0}, 0, {10.0}, {4.0}, none, nothing)", [Math.sin(20), 2 * Math.cos(20)]],
    ["ode_rk45(forced, [1]', 0, {3})[1]", [Math.cos(3)]],
    // By SciPy's Radau method.
    ["ode_bdf(robertson, [1, 0, 0]', 0, {40, 4e4})[:, 1]", [0.71582706872, 0.0389833770859]],
    ["integrate_1d(power, 0, positive_infinity(), {0.5, 1.0}, none, nothing)", Math.sqrt(Math.PI)],
    ["integrate_1d(power, 0, 4, {0.5, 0.0}, none, nothing)", 4],
    ["integrate_1d(bell, negative_infinity(), positive_infinity(), none, none, nothing, 1e-8)", Math.sqrt(Math.PI)],
    // The chance that a drifting walk reaches the upper boundary first.
    ["integrate_1d(passage, 0.2, 60, none, none, nothing)", Math.expm1(-0.72) / Math.expm1(-2.4)],
    ["solve_newton(circle, [1, 1]', sqrt(20))", [4, 2]],
    ["reduce_sum(part, counts, 1, v)", 10.6],
    ["map_rect(job, [1, 2]', {[3]', [4]'}, {{0.5}, {1.5}}, {{2}, {4}})", [4, 7, 10, 14]],
  ],
  SYSTEMS,
  1e-5,
);

it("refuses by name what it lacks", async () => {
  const using = (statement: string) => bind(`parameters { real x; }\nmodel {\n  ${statement}\n}`);
  await expect(using("target += hypergeometric_1F0(1, x);")).rejects.toThrow(
    /line 3 .*function hypergeometric_1F0 is not supported/,
  );
  await expect(using("complex z = to_complex(x, 1);")).rejects.toThrow(/line 3 .*complex type is not supported/);
});
