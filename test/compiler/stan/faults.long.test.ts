import { describe, expect, it } from "vitest";
import { estimateInMemory } from "../../../bench/in-memory.js";
import { bind, compile, logJoint, ONE_PARAMETER, quantitiesAt } from "./programs.js";

const modelError = (message: RegExp) => ({ name: "ModelError", message: expect.stringMatching(message) });
const program = (parameters: string, model: string, functions = "") =>
  `functions { ${functions} }\nparameters { ${parameters} }\nmodel {\n${model}\n}`;

describe("a mistake is named with its line and the parameters", () => {
  it.each([
    ["target += log(x);", /line 5 \(target \+= log\(x\);\).*log\(-[\d.]+\) is NaN.*x = -/s],
    ["real y;\n/* ; { */ if (x > 0)\n  target += y;", /line 7 .*NaN.*assigned.*x = /s],
    ["target += (x - x) / (x - x);", /line 5 .*divide\(0, 0\) is NaN/],
    ["target += -log(x > 0);", /line 5 .*\+Infinity/],
    ["for (i in 1:3) {\n  target += [1, 2][i];\n}", /line 6 .*index 3 is out of range: the size is 2.*x = /s],
    ["[1, 2] ~ normal([x, x, x], 1);", /line 5 .*sizes 2 and 3/],
    ["while (x < x + 1e9 * abs(x)) { }", /line 5 .*did not finish at any of \d+ points/],
    ["vector[2] v = [x, x, x]';", /line 5 .*sizes 2 and 3/],
    ['if (x > 1) fatal_error("x; is ", x);', /line 5 .*: x; is 1\./],
  ])("%s", async (statement, message) => {
    await expect(bind(program("real x;", `x ~ std_normal();\n${statement}`))).rejects.toMatchObject(
      modelError(message),
    );
  });

  it("also where only the sampler goes", async () => {
    const target = await bind(program("real x;", "x ~ normal(100, 1);\ntarget += sqrt(101 - x);"));
    expect(() => estimateInMemory(target)).toThrow(/line 5 .*sqrt\(-/);
  });
});

describe("a point is impossible, with no error,", () => {
  it.each([
    ["where a probability has rounded to 1", "real p = inv_logit(100 * x); target += 0 * log1m(p);", 1],
    ["where a sum has overflowed", "target += exp(x) - exp(x);", 800],
    ["at a reject()", 'if (x > 0) reject("no");', 1],
    ["where a scale is negative", "1 ~ normal(0, x);", -1],
    ["where a loop does not end", "real y = x; while (y > 1) y -= 1;", 1e30],
    ["where an ODE oscillates without end", "target += -ode_rk45(spin, [1, 0]', 0, {1}, x)[1, 1];", 1e9],
  ])("%s", async (_, statement, x) => {
    const spin = "vector spin(real t, vector y, real w) { return w * [y[2], -y[1]]'; }";
    expect(logJoint(await bind(program("real x;", `x ~ cauchy(0, 1); ${statement}`, spin)), [x])).toBe(-Infinity);
  });
});

it("refuses a posterior that lies near to where a loop gives up", async () => {
  const target = await bind(program("real x;", "x ~ normal(7e5, 1);\nreal y = x; while (y > 1) y -= 1;"));
  expect(() => quantitiesAt(target, [7e5])).toThrow(/line 5 .*comes near to where a while loop gives up/);
});

it.each([
  ['reject("bad ", 3);', /No possible point .* draws.*line 5 .*: bad 3, with x = /s],
  ["-1 ~ lognormal(x, 1);", /No possible point.*lognormal: the variate is -1/s],
  ["2 ~ uniform(0, 1);", /No possible point.*line 5 .*the density is zero/s],
])("says why no point is possible with %s", async (statement, message) => {
  const target = await bind(program("real x;", `x ~ std_normal();\n${statement}`));
  expect(() => estimateInMemory(target)).toThrow(message);
});

describe("an improper posterior", () => {
  it.each([
    ["real x; real unused;", "x ~ std_normal();", "unused"],
    ["real<lower=0> s;", "1 ~ normal(0, s);", "s"],
    ["real<lower=0> s;", "target += -log(s); 1 ~ normal(0, 1 + s);", "s"],
    ["real slope;", "{0, 1} ~ bernoulli_logit([-slope, slope]);", "slope"],
    ["vector[3] mean;", "[1, 2] ~ normal(mean[{1, 3}], 1);", "mean\\[2\\]"],
    ["vector[300] z; real last;", "z ~ std_normal();", "last"],
    ["ordered[2] c;", "c[1] ~ std_normal();", "c "],
    ["real a; real b; real c;", "[1, 2, 4] ~ normal(a + 3 * b + c * [0, 1, 2], 1);", "a combination of a, b:"],
  ])("is refused by name: %s %s", async (parameters, model, name) => {
    await expect(bind(program(parameters, model))).rejects.toMatchObject(
      modelError(new RegExp(`seems improper.*nothing constrains ${name}`)),
    );
  });

  it.each([
    ["a shell", "vector[5] v;", "3 ~ normal(norm2(v), 0.1);"],
    ["a raw polynomial", "vector[3] b;", "for (t in 1990:2010) 1 ~ normal(b[1] + b[2] * t + b[3] * t^2, 1);"],
    ["a far knot", "real k; real b;", "k ~ normal(2000, 2); for (t in 1990:2010) 1 ~ normal(b * fmax(0, k - t), 1);"],
  ])("is not seen in %s", async (_, parameters, model) => {
    expect((await bind(program(parameters, model))).warnings.map(({ code }) => code)).toEqual(["flat-prior"]);
  });

  it("is not seen in proper ones, however wide", async () => {
    const parameters = "real a; real b; real<lower=0> c; real<lower=0> d; real<lower=0, upper=1> e; real f; real g;";
    const model = `a ~ student_t(0.05, 0, 1e9); b ~ normal(1e4, 1e20); c ~ gamma(0.001, 0.001); d ~ lognormal(0, 100);
      f + g ~ normal(0, 1); f - g ~ cauchy(0, 1e6);`;
    expect((await bind(program(parameters, model))).coordinates).toHaveLength(7);
  });
});

describe("warnings", () => {
  const FLAT = "flat-prior";
  const CONSTANT = "unnormalized-prior";
  it.each([
    ["real mu;", "1 ~ normal(mu, 1);", FLAT, /of mu is flat/],
    ["vector[2] b;", "b[1] ~ std_normal(); [1, 2] ~ normal(b, 1);", FLAT, /of b\[2\] is flat/],
    ["real mu; real<offset=mu> t;", "t ~ normal(mu, 1); 1 ~ normal(t, 1);", FLAT, /of mu is flat/],
    ["real<lower=0> s;", "s ~ cauchy(0, 5);", CONSTANT, /prior of s,/],
    ["real<lower=0> s;", "target += normal_lpdf(s | 0, 5);", CONSTANT, /prior of s,/],
    ["ordered[2] c;", "c ~ normal(0, 5);", CONSTANT, /prior of c,/],
    ["real<lower=0, upper=10> s;", "1 ~ normal(0, s);", CONSTANT, /adds 2.303/],
    ["simplex[3] p;", "1 ~ categorical(p);", CONSTANT, /adds -0.693/],
    ["real<lower=0, upper=1> p;", "p ~ beta(0.01, 0.01); 5 ~ binomial(5, p);", "mass-at-bound", /of p /],
    ["real<lower=0> s;", "s ~ lognormal(0, 1000); 0 ~ poisson(s);", "mass-at-bound", /of s /],
    ["real s;", "s ~ cauchy(0, 5); 1 ~ normal(0, s);", "rejected-points", /line 4 .*normal: sigma is -/],
  ])("%s %s: %s", async (parameters, model, code, message) => {
    const { warnings } = await bind(program(parameters, model));
    expect(warnings).toEqual([{ code, message: expect.stringMatching(message) }]);
  });

  it("are not given for normalized priors, however written", async () => {
    const parameters = `real<lower=0> a, b, c, d; real<lower=0, upper=1> p; real<lower=-9, upper=9> e; real f, g;
      matrix[2, 2] z; simplex[3] q; cholesky_factor_corr[2] L;`;
    const model = `a ~ normal(0, 1) T[0, ]; target += student_t_lpdf(b | 3, 0, 2.5) - student_t_lccdf(0 | 3, 0, 2.5);
      c ~ gamma(0.5, 1); p ~ beta(0.01, 0.01); log(d) ~ std_normal(); target += -log(d); e ~ uniform(-9, 9); f ~ mine(); target += -pi() * g^2;
      to_vector(z) ~ std_normal(); q ~ dirichlet([1, 2, 3]); L ~ lkj_corr_cholesky(1);
      2 ~ binomial(10, p); 1 ~ normal(e + f + z[1, 1], a + b + c + d);`;
    expect((await bind(program(parameters, model, "real mine_lpdf(real y) { return -pi() * y^2; }"))).warnings).toEqual(
      [],
    );
  });

  it("are not given where the constant is added by hand", async () => {
    const model = `s ~ normal(0, 1); c ~ normal(0, 5); target += log(2) + log(6) - log(10);
      target += log_mix(0.5, normal_lpdf(1 | c[1], s), normal_lpdf(1 | c[2], w));`;
    expect((await bind(program("real<lower=0> s; ordered[3] c; real<lower=0, upper=10> w;", model))).warnings).toEqual(
      [],
    );
  });

  it("say which quantities are too many to estimate", async () => {
    const target = await bind(`${ONE_PARAMETER} generated quantities { vector[20000] big; real small = 1; }`);
    expect(target.quantityNames).toEqual(["x", "small"]);
    expect(target.warnings).toEqual([{ code: "quantities-dropped", message: expect.stringContaining("big") }]);
  });
});

it("refuses a program with no parameters", async () => {
  const model = await compile("generated quantities { real y = normal_rng(0, 1); }");
  expect(() => model.bind({})).toThrow(/has no parameters/);
});
