import { describe, expect, it } from "vitest";
import { estimateInMemory } from "../../../bench/in-memory.js";
import { bind } from "./programs.js";

const { log, LN2, PI } = Math;
/** Φ(1) and Φ(2). */
const [PHI_1, PHI_2] = [0.8413447460685429, 0.9772498680518208];
const DATA = { y: [0.5, 1.5, 2], counts: [0, 3, 1], m: 1, wide: 0 };

/** `blocks` are the parameters, the model, and perhaps the transformed parameters and the functions. */
function target(...[parameters, model, transformed = "", functions = ""]: string[]) {
  return bind(
    `functions { ${functions} }
     data { vector[3] y; array[3] int counts; real m; int wide; }
     parameters { ${parameters} }
     transformed parameters { ${transformed} }
     model { ${model} }`,
    DATA,
  );
}

const S = "real<lower=0> s;";
const HALF = "s ~ normal(0, 2);";

describe("the mass of a prior is known for", () => {
  it.each<[string, number, ...string[]]>([
    ["a half-normal", -LN2, S, `${HALF} y ~ normal(0, s);`],
    ["a bound and a mean from the data", log(PHI_1), "real<lower=m - 1> a;", "target += normal_lupdf(a | m, 1);"],
    [
      "two bounds, on each of a matrix",
      4 * log(PHI_2 - 0.5),
      "matrix<lower=0, upper=2>[2, 2] a;",
      "to_vector(a) ~ std_normal();",
    ],
    ["bounds that differ", -4, "vector<lower=y>[3] a;", "for (each in a) each ~ exponential(1);"],
    ["a truncation that is too wide", log(0.5 / PHI_1), S, "s ~ normal(0, 1) T[-1, ];"],
    ["a uniform wider than the bounds", log(0.2), "real<lower=0, upper=2> a;", "a ~ uniform(0, 10);"],
    ["a prior that the data choose", -1, "real<lower=1> a;", "if (wide) a ~ cauchy(0, 9); else a ~ exponential(1);"],
    ["half of a circle", -LN2, "real<lower=3, upper=3 + pi()> a;", "a ~ von_mises(3, 2);"],
    ["flat priors", log(10 * 3), "vector<lower=0, upper=[10, 3, 1]'>[3] a;", "y ~ normal(0, a);"],
    ["flat priors on some elements", log(4), "vector<lower=0, upper=4>[2] a;", "a[1] ~ beta(2, 2);"],
    [
      "flat types",
      log(1 / 2 / 2) + log(4 * PI) + LN2,
      "array[2] simplex[3] p; unit_vector[3] u; corr_matrix[2] R;",
      "",
    ],
    ["an ordering", -log(6), "ordered[3] c;", "c ~ normal(m, 5);"],
    [
      "positive orderings",
      2 * log(1 / 8),
      "array[2] positive_ordered[2] c;",
      "for (i in 1:2) for (k in 1:2) c[i, k] ~ cauchy(0, 1);",
    ],
    [
      "an ordering about parents",
      -2 * LN2,
      `${S} real mu; ordered[2] c;`,
      `${HALF} mu ~ std_normal(); c ~ normal(mu, 2 * s);`,
    ],
    ["a sum to zero", -log(2 * Math.sqrt(2 * PI)), "sum_to_zero_vector[3] z;", "z ~ normal(0, 2);"],
    [
      "a horseshoe",
      -3 * LN2,
      `${S} vector<lower=0>[2] l; vector[2] b;`,
      "s ~ cauchy(0, 1); l ~ cauchy(0, s); b ~ normal(0, l);",
    ],
    [
      "bounds that are parameters",
      -2 * LN2,
      `${S} real<lower=0, upper=s> u; real<lower=s> a, b;`,
      `${HALF} u ~ uniform(0, s); a ~ normal(s, 1); b ~ normal(0, s) T[s, ];`,
    ],
    ["a time series", -LN2, `${S} vector[4] x;`, `${HALF} x[1] ~ std_normal(); x[2:4] ~ normal(x[1:3], s);`],
    [
      "a series of vectors",
      -LN2,
      `${S} array[3] vector[2] x;`,
      `${HALF} x[1] ~ std_normal(); x[2:3] ~ multi_normal(x[1:2], diag_matrix([s, s]'));`,
    ],
    [
      "types with their own priors",
      -LN2,
      `${S} array[2] simplex[3] p; cholesky_factor_corr[3] L; cov_matrix[2] V;`,
      `${HALF} p ~ dirichlet(y); L ~ lkj_corr_cholesky(2); V ~ wishart(3, identity_matrix(2));`,
    ],
    [
      "a total with one correction of two",
      -LN2,
      `${S} ordered[2] c;`,
      "target += lprior;",
      "real lprior = 0; lprior += student_t_lpdf(s | 3, 0, 2.5) - 1 * student_t_lccdf(0 | 3, 0, 2.5); lprior += normal_lpdf(c | 0, 1);",
    ],
    [
      "a mixture",
      -LN2,
      "ordered[2] c; simplex[2] w;",
      "c ~ normal(0, 5); for (n in 1:3) { vector[2] lp = log(w); for (k in 1:2) lp[k] += normal_lpdf(y[n] | c[k], 1); target += log_sum_exp(lp); }",
    ],
    [
      "a hurdle",
      -LN2,
      `${S} real<lower=0, upper=1> p;`,
      `${HALF} for (n in 1:3) if (counts[n] == 0) target += log(p); else target += log1m(p) + poisson_lpmf(counts[n] | s);`,
    ],
    [
      "censored and transformed data",
      -LN2,
      S,
      `${HALF} log(y) ~ normal(0, s); target += -sum(log(y)) + normal_lccdf(m | 0, s);`,
    ],
    [
      "constraints that always hold",
      -LN2,
      S,
      `${HALF} y ~ normal(p, sd);`,
      "real<lower=0> sd = 2 * sqrt(1 / s); real<lower=0, upper=1> p = 1 - inv_logit(s);",
    ],
    [
      "types that always hold",
      -LN2,
      `${S} simplex[2] p; cholesky_factor_corr[2] L;`,
      `${HALF} L ~ lkj_corr_cholesky(2);`,
      "array[2] simplex[2] q; q[1] = p; q[2] = softmax(s * p); corr_matrix[2] R = tcrossprod(L);",
    ],
    [
      "two long series that drive each other",
      -LN2,
      `${S} vector[150] u, v;`,
      `${HALF} u[1] ~ std_normal(); v ~ normal(u / 2, 1); for (t in 2:150) u[t] ~ normal(v[t - 1] - v[max(1, t - 12)], s);`,
    ],
  ])("%s", async (_, expected, ...blocks) => {
    const { logPriorMass, warnings } = await target(...blocks);
    expect(warnings).toEqual([
      { code: "unnormalized-prior", message: expect.stringContaining("normalizedLogEvidence") },
    ]);
    expect(logPriorMass).toBeCloseTo(expected, 9);
  });
});

describe("no mass is given for", () => {
  const MU = "mu ~ normal(1, 1);";
  it.each<[string, RegExp, ...string[]]>([
    ["a cut that a parent moves", /line 3 .*depends on other/, `real mu; ${S}`, `${MU} s ~ normal(mu, 1);`],
    [
      "a cut that a parent moves only far out",
      /depends on other/,
      `real mu; ${S}`,
      `${MU} real at = 0; if (mu > 4) at = 3; s ~ normal(at, 1);`,
    ],
    [
      "a cut that a loop's end moves",
      /depends on other/,
      `real mu; ${S}`,
      `${MU} real at = 0; for (k in 1:3) { if (mu < 4) break; at += 1; } s ~ normal(at, 1);`,
    ],
    ["a flat prior with a moving bound", /depends on other/, `${S} real<lower=0, upper=s> u;`, HALF],
    ["an ordering of unlike priors", /has no formula/, "ordered[2] c;", "c ~ normal([0, 1], 1);"],
    [
      "a bounded multivariate normal",
      /has no formula/,
      "vector<lower=0>[2] a;",
      "a ~ multi_normal([1, 1]', identity_matrix(2));",
    ],
    ["normals on a simplex", /has no formula/, "simplex[3] p;", "p ~ std_normal();"],
    ["two priors", /several densities/, S, `${HALF} s ~ cauchy(0, 1);`],
    ["a prior in a loop over rows", /several densities/, S, `for (n in 1:3) { ${HALF} y[n] ~ normal(0, s); }`],
    ["a prior against many arguments", /not known/, S, "s ~ normal(0, y);"],
    ["a prior added to a vector", /exactly once/, S, "target += normal_lpdf(s | 0, 1) + y;"],
    ["a total that is added twice", /exactly once/, S, "real lp = normal_lpdf(s | 0, 1); target += lp; target += lp;"],
    [
      "a total that is overwritten",
      /exactly once/,
      `${S} real<lower=0, upper=2> a;`,
      "real lp = normal_lpdf(a | 0, 1); lp = normal_lpdf(s | 0, 1); target += lp;",
    ],
    ["a power of a prior", /not a plain prior/, S, "target += 0.5 * normal_lpdf(s | 0, 1);"],
    [
      "a mixture of priors",
      /not a plain prior/,
      S,
      "target += log_mix(0.5, normal_lpdf(s | 0, 1), normal_lpdf(s | 3, 1));",
    ],
    [
      "a prior that a parameter chooses",
      /exactly once/,
      `real mu; ${S}`,
      `${MU} if (mu < 4) ${HALF} else s ~ normal(3, 1);`,
    ],
    ["a prior on a transform", /not a plain prior/, `${S} real<lower=1, upper=3> a;`, `${HALF} log(a) ~ std_normal();`],
    [
      "a prior written by hand",
      /line 5 .*by hand/,
      `${S} real<lower=1, upper=3> a;`,
      `${HALF} target += -log(a); y ~ normal(0, a);`,
    ],
    ["a parameter added to the target", /by hand/, S, `${HALF} target += s;`],
    [
      "a constant that may be a correction",
      /by hand/,
      `${S} real<lower=0> a;`,
      `${HALF} a ~ cauchy(0, 1); target += log(2);`,
    ],
    [
      "a correction that reads a parent",
      /tail area/,
      `${S} real<lower=0> a;`,
      `${HALF} a ~ normal(0, s); target += -normal_lccdf(m - 1 | 0, s);`,
    ],
    [
      "a prior of one's own",
      /your own/,
      `${S} real a;`,
      `${HALF} a ~ mine();`,
      "",
      "real mine_lpdf(real a) { return -a^2; }",
    ],
    [
      "a prior inside a likelihood",
      /several densities/,
      S,
      `${HALF} y ~ mine(s);`,
      "",
      "real mine_lpdf(vector y, real s) { return normal_lpdf(y | 0, s) + cauchy_lpdf(s | 0, 1); }",
    ],
    ["an _lp function", /adds to the target/, S, `${HALF} more_lp(s);`, "", "void more_lp(real s) { target += -s; }"],
    [
      "priors in a circle",
      /depend on itself/,
      `${S} real a, b;`,
      `${HALF} a ~ normal(b / 2, 1); b ~ normal(a / 2, 1);`,
    ],
    ["elements in a circle", /depend on itself/, `${S} vector[3] x;`, `${HALF} x ~ normal(x[{3, 1, 2}] / 2, 1);`],
    ...[
      [70, 71],
      [140, 191],
      [3, 290],
      [200, 200],
    ].map(([i, j]): [string, RegExp, ...string[]] => [
      `a long series whose element ${i} depends on ${j}`,
      /depend on itself/,
      `${S} vector[300] x;`,
      `${HALF} vector[300] at = append_row(0, x[1:299]); at[${i}] = fmax(x[${j}], 0) / 2; x ~ normal(at, s);`,
    ]),
    ["a rejection far out", /may reject/, S, `${HALF} if (s > 8) reject("large");`],
    [
      "a rejection in a function",
      /may reject/,
      S,
      `${HALF} y ~ normal(0, small(s));`,
      "",
      'real small(real s) { if (s > 8) reject("large"); return s; }',
    ],
    ["a constraint that may fail", /line 4 .*constraint/, S, HALF, "real<upper=16> twice = 2 * s;"],
    ["a type that may fail", /line 4 .*constraint/, S, HALF, "simplex[2] p = [s / 9, 1 - s / 9]';"],
    ["a scale that may be negative", /rejects some/, `real mu; ${S}`, `${MU} s ~ normal(0, mu);`],
    ["a uniform whose ends may cross", /rejects some/, `${S} real mu, a;`, `${HALF} ${MU} a ~ uniform(0, mu);`],
  ])("%s", async (_, cause, ...blocks) => {
    const { logPriorMass, warnings } = await target(...blocks);
    expect(logPriorMass).toBeUndefined();
    expect(warnings[0]).toEqual({
      code: "unnormalized-prior",
      message: expect.stringMatching(/It is not corrected, because/),
    });
    expect(warnings[0].message.split("It is not corrected")[1].split(/ (The declared|With no)/)[0]).toMatch(cause);
  });

  it("an improper prior beside a cut one", async () => {
    const { logPriorMass, warnings } = await target(`real mu; ${S}`, `${HALF} y ~ normal(mu, s);`);
    expect(logPriorMass).toBeUndefined();
    expect(warnings.map(({ code }) => code)).toEqual(["flat-prior", "unnormalized-prior"]);
  });
});

describe("the normalized evidence is", () => {
  const expectEvidence = async (exact: number, ...blocks: string[]) => {
    const { logEvidence, normalizedLogEvidence: normalized } = estimateInMemory(await target(...blocks));
    expect(normalized.mcse).toBeLessThan(0.05);
    expect(Math.abs(normalized.mean - exact)).toBeLessThan(4 * normalized.mcse);
    expect(Math.abs(logEvidence.mean - exact)).toBeGreaterThan(0.5);
  };

  it("1 with no data", () =>
    expectEvidence(
      0,
      `${S} positive_ordered[2] c; simplex[3] p; cholesky_factor_corr[3] L; sum_to_zero_vector[2] z; real<lower=s> a;`,
      `${HALF} c ~ normal(1, 2); z ~ normal(0, 3); a ~ logistic(s, 1);`,
    ));

  // The rate is 1 plus an exponential, and ∫ r e^(−r/2) e^(1 − r) dr from 1 on is (2/3 + 4/9) e^(−1/2).
  it("that of a shifted exponential prior", () =>
    expectEvidence(log(10 / 9) - 0.5, "real<lower=1> r;", "r ~ exponential(1); y[1] ~ exponential(r);"));
});
