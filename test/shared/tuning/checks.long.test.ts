import { describe, expect, test } from "vitest";
import { tuneInMemory } from "../../../bench/in-memory.js";
import { HARD_PROBLEMS } from "../../../bench/problems/all.js";
import { noInformation } from "../../../bench/problems/awkward.js";
import { targetOf } from "../../../bench/problems/problem.js";
import type { Warning } from "../../../shared/errors.js";
import {
  bernoulli,
  beta,
  binomial,
  defineModel,
  dirichlet,
  exponential,
  gamma,
  inverseGamma,
  logNormal,
  logNormalCdf,
  normal,
  normalCdf,
  poisson,
  uniform,
} from "../../../shared/model/index.js";
import type { Draw } from "../../../shared/model/prior-program.js";
import type { Target } from "../../../shared/model/target.js";
import { decode, encode } from "../../../shared/run/stored/codec.js";
import { DEFAULT_SETTINGS, type MethodSettings } from "../../../shared/sampler/settings.js";
import { finishWork, type Work } from "../../../shared/sampler/work.js";
import type { CheckState } from "../../../shared/tuning/checks/task.js";
import { closeRound, openTask, startTuning } from "../../../shared/tuning/rounds.js";
import { bind as bindBugs } from "../../compiler/bugs/programs.js";
import { bind } from "../../compiler/stan/programs.js";

const CHEAP: MethodSettings = { ...DEFAULT_SETTINGS, search: 0 };

/** Tunes up to the first round of ladders, and gives a way to open that round's last task. */
function checkOf(target: Target, settings = CHEAP): (saved?: CheckState) => Work<CheckState> {
  let state = startTuning();
  while (state.stage !== "ladders") {
    const tasks = Array.from({ length: state.tasks }, (_, k) => finishWork(openTask(target, settings, state, k)));
    state = closeRound(target, settings, state, tasks);
  }
  return (saved) => openTask(target, settings, state, state.tasks - 1, saved) as Work<CheckState>;
}

function warningsOf(target: Target, settings = CHEAP): Warning[] {
  const { outcome = [], evaluations } = finishWork(checkOf(target, settings)());
  expect(evaluations).toBeLessThan(3300);
  return [...target.warnings, ...outcome];
}

const warning = (code: string, message: RegExp): unknown => ({ code, message: expect.stringMatching(message) });
const sumOf = (values: number[], term: (value: number) => number): number => values.reduce((t, v) => t + term(v), 0);
const modelOf = <P>(
  prior: (draw: Draw) => P,
  logLikelihood: (parameters: P) => number,
  quantities?: (parameters: P) => Record<string, number>,
): Target => defineModel({ prior, logLikelihood, quantities }).bind({});
const ofMu = (logLikelihood: (mu: number) => number): Target =>
  modelOf((draw) => draw("mu", normal(0, 10)), logLikelihood);
const stan = (parameters: string, model: string): Promise<Target> =>
  bind(`parameters { ${parameters} } model { ${model} }`);

/** Forty observations, whose mean is 0. */
const NEAR_ZERO = Array.from({ length: 40 }, (_, i) => (i - 19.5) / 12);
const nearZero = (mu: number, sd = 1): number => sumOf(NEAR_ZERO, (y) => normal(mu, sd).logDensity(y));
const censored = ofMu((mu) => nearZero(mu) + Math.log(1 - normalCdf(10 - mu)));

describe("posterior-at-edge", () => {
  test.each<[string, Target]>([
    ["a value censored from above", censored],
    ["three such values", ofMu((mu) => nearZero(mu) + 3 * Math.log(1 - normalCdf(10 - mu)))],
    [
      "values censored at several limits",
      ofMu((mu) => nearZero(mu) + sumOf([9, 9.5, 10], (c) => Math.log(1 - normalCdf(c - mu)))),
    ],
    ["a value within an interval", ofMu((mu) => nearZero(mu) + Math.log(normalCdf(11 - mu) - normalCdf(10 - mu)))],
    ["much other data", ofMu((mu) => 1000 * nearZero(mu) + Math.log(1 - normalCdf(10 - mu)))],
    [
      "a logistic that rounds to 1",
      ofMu((mu) => normal(mu, 0.1).logDensity(4) + Math.log(1 - 1 / (1 + Math.exp(-10 * mu)))),
    ],
    [
      "an outlier's density that underflows",
      ofMu((mu) => 10 * nearZero(mu) + Math.log(Math.exp(normal(mu, 1).logDensity(40)))),
    ],
    [
      "a survival time",
      ofMu((mu) => normal(mu, 0.02).logDensity(1) + Math.log(1 - (1 - Math.exp(-20 * Math.exp(mu))))),
    ],
    [
      "a regression",
      modelOf(
        (draw) => ({ b: draw("b", normal(0, 1), 5), mu: draw("mu", normal(0, 10)) }),
        ({ b, mu }) => sumOf(b, (v) => normal(v, 0.3).logDensity(1)) + nearZero(mu) + Math.log(1 - normalCdf(10 - mu)),
      ),
    ],
  ])("names the parameter and the stable function for %s", (_, target) => {
    expect(warningsOf(target)).toEqual([warning("posterior-at-edge", /posterior of mu presses.*logNormalCdf/)]);
  });

  test.each([
    "target += log(1 - Phi(10 - mu));",
    "target += log1m(normal_cdf(10 | mu, 1));",
    "0 ~ bernoulli(inv_logit(40 - mu));",
    "40 ~ normal(mu, 0.01); 0 ~ bernoulli(inv_logit(mu));",
  ])("in Stan: %s", async (term) => {
    const target = await stan("real mu;", `mu ~ normal(0, 10); 0 ~ normal(mu, 0.15); ${term}`);
    expect(warningsOf(target)).toEqual([warning("posterior-at-edge", /posterior of mu presses.*normal_lccdf/)]);
  });

  test.each(["dnorm(0, 0.01)", "dflat()"])("in BUGS, with mu ~ %s, and not once its advice is taken", (prior) => {
    const bugs = (term: string): Target => bindBugs(`mu ~ ${prior}  y ~ dnorm(mu, 40)  ${term}`, { y: 0, above: 1 });
    expect(warningsOf(bugs("above ~ dbern(1 - phi(10 - mu))"))).toContainEqual(
      warning("posterior-at-edge", /posterior of mu presses.*use dinterval .* phi\(-z\)/),
    );
    for (const term of ["above ~ dbern(phi(mu - 10))", "t ~ dnorm(mu, 1)  above ~ dinterval(t, 10)"])
      expect(warningsOf(bugs(term)).map(({ code }) => code)).not.toContain("posterior-at-edge");
  });

  test.each<[string, Target]>([
    ["the stable function", ofMu((mu) => nearZero(mu) + logNormalCdf(mu - 10))],
    ["rounding far from the posterior", ofMu((mu) => nearZero(mu) + Math.log(1 - normalCdf(2 - mu)))],
    ["a hard edge that the data press against", ofMu((mu) => (mu < 1.7 ? -Infinity : nearZero(mu)))],
    ["a uniform's unknown end", ofMu((mu) => (mu < 3 ? -Infinity : -20 * Math.log(mu)))],
    ["a density that falls to zero at an edge", ofMu((mu) => (mu <= 1 ? -Infinity : nearZero(mu) + Math.log(mu - 1)))],
    ["a staircase of the model's own", ofMu((mu) => (mu <= 0 ? -Infinity : Math.log(Math.ceil(4 * mu)) - 3 * mu))],
    [
      "an ordering",
      modelOf(
        (draw) => draw("x", normal(0, 1), 3),
        (x) => (x[0] < x[1] && x[1] < x[2] ? sumOf(x, nearZero) : -Infinity),
      ),
    ],
  ])("is not given for %s", (_, target) => expect(warningsOf(target)).toEqual([]));

  test.each([
    "target += normal_lccdf(10 | mu, 1);",
    "if (mu < 1.7) target += negative_infinity();",
    "3 ~ uniform(-100, mu);",
  ])("is not given in Stan for %s", async (term) => {
    const target = await stan("real mu;", `mu ~ normal(0, 10); 0 ~ normal(mu, 0.15); ${term}`);
    expect(warningsOf(target).map(({ code }) => code)).not.toContain("posterior-at-edge");
  });
});

describe("value-at-limit", () => {
  const vagueRate = (draw: Draw): number => draw("r", gamma(0.001, 0.001));
  const noCount = (r: number): number => poisson(r).logDensity(0);

  test("names the parameter, the limit, the share and the quantities that are wrong", () => {
    const [only, ...others] = warningsOf(modelOf(vagueRate, noCount, (r) => ({ logR: Math.log(r) })));
    expect([only.code, only.quantities, others]).toEqual(["value-at-limit", ["r", "logR"], []]);
    // The posterior is gamma(0.001, 1.001), with (1e-150)^0.001 = 70.8% below the limit. 256 draws err by 3 points.
    const share = Number(only.message.match(/^r is below 1e-150 in about (\d+)% of the posterior/)?.[1]);
    expect(Math.abs(share - 70.8)).toBeLessThan(12);
  });

  test.each<[string, Target, RegExp]>([
    [
      "a variance above the limit",
      modelOf(
        (draw) => draw("v", inverseGamma(0.001, 0.001)),
        (v) => -1 / v,
      ),
      /^v is above 1e150 in about \d+%/,
    ],
    [
      "the log odds of a chance near 1",
      modelOf(
        (draw) => draw("p", beta(0.01, 0.01)),
        (p) => binomial(5, p).logDensity(5),
        (p) => ({ logOdds: Math.log(p / (1 - p)) }),
      ),
      /^p is above 1 - 2e-16 .*logOdds/,
    ],
    [
      "the log of a share that is never seen",
      modelOf(
        (draw) => draw("w", dirichlet([0.001, 1, 1])),
        (w) => 3 * Math.log(w[1]),
        (w) => ({ logW: Math.log(w[0]) }),
      ),
      /^w\[0\] is below .*logW/,
    ],
    [
      "a likelihood that reads the logarithm",
      modelOf(vagueRate, (r) => normal(Math.log(r), 100).logDensity(-400)),
      /^r is below 1e-150 .*the likelihood depends on it/,
    ],
  ])("is given for %s", (_, target, message) => {
    expect(warningsOf(target)).toMatchObject([warning("value-at-limit", message)]);
  });

  test.each<[string, Target]>([
    ["nothing depends on a value so small", modelOf(vagueRate, noCount)],
    [
      "the data keep the value from its limit",
      modelOf(
        vagueRate,
        (r) => poisson(r).logDensity(3),
        (r) => ({ logR: Math.log(r) }),
      ),
    ],
  ])("is not given where %s", (_, target) => expect(warningsOf(target)).toEqual([]));

  // Beyond a limit ε the posterior has ε^shape of its mass. A plain `real<lower=0>` keeps that part.
  test.each([
    ["positive_ordered[1] r;", "r ~ gamma(0.001, 0.001); 0 ~ poisson(r);", "within 5e-324 of its bound", 47.5],
    ["positive_ordered[1] r;", "r ~ inv_gamma(0.001, 0.001); target += -1 / r[1];", "above 2e308", 49.2],
    ["real<lower=0, upper=1> r;", "r ~ beta(0.01, 0.01); 5 ~ binomial(5, r);", "within 1e-16 of its bound", 70.7],
    [
      "vector[51] z; positive_ordered[1] r;",
      "z ~ std_normal(); r ~ gamma(0.001, 0.001); 0 ~ poisson(r);",
      "within 5e-324 of its bound",
      47.5,
    ],
  ])("gives the share that Stan loses: %s %s", async (parameters, model, place, exact) => {
    const messages = warningsOf(await stan(parameters, model)).filter(({ code }) => code !== "mass-at-bound");
    expect(messages).toEqual([
      warning("value-at-limit", new RegExp(`^r (.coordinate 1. )?is ${place} in about \\d+% of the posterior\\.`)),
    ]);
    expect(Math.abs(Number(messages[0].message.match(/(\d+)%/)?.[1]) - exact)).toBeLessThan(12);
  });

  test.each(["r ~ normal(30, 5);", "r ~ normal(30, 5) T[, 37];", "r ~ normal(600, 100);"])(
    "is not given in Stan for ordinary values of that size: %s",
    async (model) => {
      expect(warningsOf(await stan("real r;", model)).map(({ code }) => code)).not.toContain("value-at-limit");
    },
  );
});

test("prior-mass-lost names the parameter that overflows, and the share", () => {
  // A count overflows above 2⁵³ = exp(36.7), which is 1.22 sds out: 11% of the prior.
  const target = modelOf(
    (draw) => draw("n", poisson(draw("rate", logNormal(0, 30)))),
    (n) => normal(n, 2).logDensity(5),
  );
  expect(warningsOf(target)).toEqual([warning("prior-mass-lost", /about (8|9|1[0-4])% at n\b/)]);
});

describe("constant-likelihood", () => {
  const none: number[] = [];
  test.each<[string, Target]>([
    ["a loop over no data", ofMu((mu) => sumOf(none, (y) => normal(mu, 1).logDensity(y)))],
    ["data that meet no parameter", ofMu(() => nearZero(0))],
    [
      "integers alone",
      modelOf(
        (draw) => draw("z", bernoulli(0.3), 3),
        () => -2,
      ),
    ],
  ])("is given for %s, with or without a search", (_, target) => {
    for (const search of [0, 500]) {
      expect(warningsOf(target, { ...CHEAP, search })).toEqual([warning("constant-likelihood", /result is the prior/)]);
    }
  });

  test.each<[string, Target]>([
    ["a cut-off prior", ofMu((mu) => (mu > 0 ? 0 : -Infinity))],
    ["a plateau that holds all the posterior", ofMu((mu) => (Math.abs(mu) < 1 ? 0 : -500))],
    ["very weak data", ofMu((mu) => normal(mu, 1e5).logDensity(0))],
  ])("is not given for %s", (_, target) => expect(warningsOf(target)).toEqual([]));

  test("is not given where only the search met a second value", () => {
    const target = modelOf(
      (draw) => draw("x", uniform(0, 1)),
      (x) => (x < 1e-4 ? -1 : 0),
    );
    expect(warningsOf(target, DEFAULT_SETTINGS)).toEqual([]);
  });
});

test.each(HARD_PROBLEMS.filter((problem) => problem !== noInformation))("$name is healthy", (problem) => {
  expect(warningsOf(targetOf(problem))).toEqual([]);
});

test("a model with no edge pays under 300 evaluations", () => {
  expect(finishWork(checkOf(ofMu((mu) => nearZero(mu)))()).evaluations).toBeLessThan(300);
});

test("a model that fails where only the check goes is not blamed", () => {
  let isChecking = false;
  let failures = 0;
  const target = modelOf(
    (draw) => draw("x", exponential(1)),
    (x) => {
      if (isChecking && x > 3) throw new Error(`failure ${++failures}`);
      return x < 1 ? -Infinity : -20 * x;
    },
  );
  const open = checkOf(target);
  isChecking = true;
  expect(finishWork(open()).outcome).toEqual([]);
  expect(failures).toBeGreaterThan(0);
});

test("a check that is stored and resumed gives the same", () => {
  const open = checkOf(censored);
  let [work, calls] = [open(), 0];
  while (!work.advance(() => ++calls % 37 === 0)) work = open(decode(Buffer.from(encode(work.save()))) as CheckState);
  expect(calls).toBeGreaterThan(200);
  expect(work.save()).toEqual(finishWork(open()));
});

test.each<Partial<MethodSettings>>([
  {},
  { reference: "prior" },
  { reference: "prior", tuning: "paper", search: undefined },
])("the warning reaches the tuning once, with %o", (overrides) => {
  expect(tuneInMemory(censored, { ...CHEAP, ...overrides }).warnings.map(({ code }) => code)).toEqual([
    "posterior-at-edge",
  ]);
});
