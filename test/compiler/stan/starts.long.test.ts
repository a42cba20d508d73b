import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { randomStream } from "../../../shared/math/random.js";
import { standInParameters, type Target } from "../../../shared/model/target.js";
import { loadModel } from "../../../shared/run/model/bundle.js";
import { ROOT } from "../../support/command.js";
import { bind, compile } from "./programs.js";

const DRAWS = 10_000;

type Draw = Record<string, number>;

function starts(target: Target): Draw[] {
  const random = randomStream(1, "test");
  const x = new Float64Array(target.coordinates.length);
  const out = new Float64Array(target.quantityNames.length);
  return Array.from({ length: DRAWS }, () => {
    target.drawStart?.(random, x);
    if (!x.every(Number.isFinite)) throw new Error(`not finite: ${x}`);
    target.quantities(x, random, out);
    return Object.fromEntries(target.quantityNames.map((name, i) => [name, out[i]]));
  });
}

/** Each event has its probability, within 4 standard errors. Those are at most 0.005. */
function expectShares(target: Target, events: [(draw: Draw) => boolean, number][]) {
  const draws = starts(target);
  for (const [event, p] of events) {
    const share = draws.filter(event).length / DRAWS;
    expect(Math.abs(share - p), `${event}: ${share}`).toBeLessThan(4 * Math.sqrt((p * (1 - p)) / DRAWS));
  }
}

/** Φ(1), and the mass within one standard deviation. */
const BELOW_ONE = 0.841345;
const WITHIN_ONE = 0.682689;

describe("a Stan program's starts", () => {
  it("follow boxes, and priors of one number however they are written", async () => {
    const target = await bind(
      `data { vector[3] m; int wide; }
       parameters {
         vector<lower=-50, upper=150>[2] box; real<lower=0, upper=box[1] + 51> inner;
         real<offset=5, multiplier=3> a; real b; vector[3] c; array[2] real d; matrix[2, 2] e; real f;
         real<upper=0> g; real<lower=0> h; real<lower=0, upper=2 * pi()> angle;
       }
       transformed parameters { real lprior = 0; lprior += normal_lpdf(h | 0, 7) - normal_lccdf(0 | 0, 7); }
       model {
         a ~ normal(0, 10);
         target += normal_lupdf(b | 100, 1) + lprior;
         for (k in 1:3) c[k] ~ normal(m[k], k);
         for (each in d) each ~ cauchy(0, 30);
         to_vector(e) ~ normal([1, 2, 3, 4]', 1);
         if (wide) f ~ normal(0, 100) T[0, ]; else f ~ normal(0, 1);
         g ~ normal(0, 4);
         angle ~ von_mises(0, 2);
         target += log_mix(0.5, normal_lpdf(a | -3, 1), normal_lpdf(box | 3, 1));
       }`,
      { m: [10, 20, 30], wide: 1 },
    );
    expect(target.startsFromStandIn).toEqual([]);
    expectShares(target, [
      [(v) => v["box[2]"] < 0, 0.25],
      [(v) => v.inner < 0.1 * (v["box[1]"] + 51), 0.1],
      [(v) => v.a < 10, BELOW_ONE],
      [(v) => v.b < 101, BELOW_ONE],
      [(v) => v["c[3]"] < 33, BELOW_ONE],
      [(v) => v["d[2]"] < 30, 0.75],
      [(v) => v["e[2,1]"] < 3, BELOW_ONE],
      [(v) => v.f < 100, WITHIN_ONE],
      [(v) => v.g > -4, WITHIN_ONE],
      [(v) => v.h < 7, WITHIN_ONE],
      [(v) => v.angle > Math.PI, 0.5],
    ]);
  });

  it("draw parents first, through transformed parameters, whatever the order of the text", async () => {
    const target = await bind(`
      parameters { vector[2] theta; vector[6] walk; real mu; real<lower=0> tau; real<lower=mu> above; }
      transformed parameters { real spread = 2 * tau; }
      model {
        walk[2:6] ~ normal(0.5 * walk[1:5], 1);
        walk[1] ~ normal(theta[1], 1);
        theta ~ normal(mu, spread);
        above ~ normal(mu, 3);
        tau ~ cauchy(0, 5);
        mu ~ normal(50, 10);
      }`);
    expect(target.startsFromStandIn).toEqual([]);
    expectShares(target, [
      [(v) => v.tau < 5, 0.5],
      [(v) => v["theta[2]"] < v.mu + 2 * v.tau, BELOW_ONE],
      [(v) => v.above < v.mu + 3, WITHIN_ONE],
      [(v) => v["walk[1]"] < v["theta[1]"] + 1, BELOW_ONE],
      [(v) => v["walk[6]"] < 0.5 * v["walk[5]"] + 1, BELOW_ONE],
    ]);
    const [first, again] = [0, 1].map(() => starts(target).slice(0, 5));
    expect(again).toEqual(first);
  });

  it("reach bounds that hold little of a prior, and survive vague gammas and illegal scales", async () => {
    const target = await bind(`
      parameters { real<lower=40> far; real<lower=1, upper=2> thin; real<lower=0> vague; real s; real t; }
      model {
        far ~ exponential(1); thin ~ normal(0, 1000); vague ~ gamma(0.001, 0.001);
        s ~ normal(0, 1); t ~ normal(0, s);
      }`);
    // Near 0 the gamma's distribution function is proportional to x^0.001, and doubles end at e^−745.
    const below = (exponent: number) => Math.exp(0.001 * (exponent + Math.log(0.001) + 0.5772));
    expectShares(target, [
      [(v) => v.far > 41, Math.exp(-1)],
      [(v) => v.thin < 1.3, 0.3],
      [(v) => v.vague > Math.exp(-300), (1 - below(-300)) / (1 - below(-752))],
      [(v) => v.s < 1, WITHIN_ONE],
    ]);
  });

  it("follow the priors of vectors and matrices", async () => {
    const target = await bind(`
      parameters {
        array[2] simplex[3] p; simplex[4] flat; ordered[3] o; positive_ordered[2] q; ordered[2] unlike;
        cholesky_factor_corr[3] L; corr_matrix[3] R; unit_vector[3] u; array[2] vector[2] z; vector[2] t;
      }
      transformed parameters { matrix[3, 3] C = L * L'; }
      model {
        for (k in 1:2) p[k] ~ dirichlet([1, 1, 3 * k]');
        o ~ normal(0, 10); q ~ exponential(1); unlike[1] ~ exponential(1); unlike[2] ~ exponential(0.5);
        L ~ lkj_corr_cholesky(1.5); R ~ lkj_corr(0.5);
        z ~ multi_normal([10, 20]', [[4, 3], [3, 9]]);
        t ~ multi_student_t(1, [0, 0]', [[4, 3], [3, 9]]);
      }`);
    expect(target.startsFromStandIn).toEqual([]);
    expectShares(target, [
      [(v) => v["p[2,3]"] < 0.8, 7 * 0.8 ** 6 - 6 * 0.8 ** 7],
      [(v) => v["p[1,1]"] > 0.2, 0.8 ** 4],
      [(v) => v["flat[2]"] > 0.3, 0.7 ** 3],
      [(v) => v["o[3]"] < 10, BELOW_ONE ** 3],
      [(v) => v["q[1]"] > 0.5, Math.exp(-1)],
      [(v) => v["unlike[1]"] > 1, Math.exp(-1.5)],
      // A correlation is beta(η + 1/2, η + 1/2) on (−1, 1).
      [(v) => v["C[3,2]"] < 0.5, 3 * 0.75 ** 2 - 2 * 0.75 ** 3],
      [(v) => v["R[3,2]"] < 0.5, 0.75],
      [(v) => v["u[1]"] < 0.5, 0.75],
      [(v) => v["z[2,2]"] < 23, BELOW_ONE],
      [(v) => v["z[1,1]"] > 10 && v["z[1,2]"] > 20, 1 / 3],
      [(v) => v["t[2]"] < 3, 0.75],
    ]);
  });

  it("take from the stand-in, and name, the parameters whose prior is unknown", async () => {
    const target = await bind(
      `functions { real own_lpdf(real x) { return -abs(x); } }
       data { real y; }
       parameters { real flat; real twice; real custom; real<lower=0, upper=1> p; real branch; real child; }
       model {
         y ~ normal(flat, 1);
         twice ~ normal(0, 100); twice ~ normal(5, 100);
         custom ~ own();
         logit(p) ~ normal(0, 1);
         if (flat > 0) branch ~ normal(0, 100); else branch ~ cauchy(0, 100);
         child ~ normal(flat, 10);
       }`,
      { y: 1 },
    );
    expect(target.startsFromStandIn).toEqual(["flat", "twice", "custom", "p", "branch"]);
    expectShares(target, [
      [(v) => v.flat < 2, 0.75],
      [(v) => v.twice < 2, 0.75],
      [(v) => v.custom < 2, 0.75],
      [(v) => v.child < v.flat + 10, BELOW_ONE],
    ]);
  });

  it("are all from the stand-in in a bundle that an earlier release stored", () => {
    const folder = join(ROOT, "test/fixtures/runs/0.1.0/stan/models");
    const model = loadModel(readFileSync(join(folder, readdirSync(folder)[0]), "utf8"));
    const data = JSON.parse(readFileSync(join(ROOT, "test/fixtures/coin.json"), "utf8"));
    expect(standInParameters(model.bind(data))).toEqual(["p"]);
  });

  it("are climbed as logits only where both bounds are finite", async () => {
    const target = await bind(
      `data { vector[3] L; vector[3] U; } parameters { vector<lower=L, upper=U>[3] x; } model { x ~ normal(2000, 1000); }`,
      { L: [0, 0, -Infinity], U: [1, Infinity, Infinity] },
    );
    expect(target.coordinates.map((each) => "isLogit" in each)).toEqual([true, false, false]);
  });

  it("work out nothing that only the likelihood needs", async () => {
    const target = await bind(`
      functions { real trap(real x) { if (x > 500 && x < 1500) reject("reached"); return x; } }
      parameters { real a; real b; }
      model { real mean_y = trap(a); a ~ normal(1000, 1); b ~ normal(a, 1); 1 ~ normal(mean_y, 1); }`);
    expectShares(target, [[(v) => v.b < 1000 + Math.SQRT2, BELOW_ONE]]);
  });
});

describe("a Stan program's cost", () => {
  const rows = (N: number) => ({ N, y: Array.from({ length: N }, (_, n) => Math.sin(n)) });
  const program = (model: string) =>
    compile(`data { int N; vector[N] y; } parameters { real mu; } model { mu ~ normal(0, 1); ${model} }`);

  it.each(["y ~ cauchy(mu, 1);", "for (n in 1:N) target += -log1p(square(y[n] - mu));"])(
    "grows with the rows of %s",
    async (model) => {
      const compiled = await program(model);
      const [small, large, again] = [200, 20_000, 200].map((N) => compiled.bind(rows(N)).cost ?? 0);
      expect(large / small).toBeGreaterThan(90);
      expect(large / small).toBeLessThan(100);
      expect(large).toBeGreaterThan(10 * 20_000);
      expect(again).toBe(small);
    },
  );

  it("does not grow for a regression that is factored once", async () => {
    const compiled = await program("y ~ normal(mu, 1);");
    expect(compiled.bind(rows(5000)).cost).toBe(compiled.bind(rows(50)).cost);
  });

  it("grows with the steps of an ODE", async () => {
    const compiled = await compile(`
      functions { vector swing(real t, vector y, real k) { return [y[2], -k * y[1]]'; } }
      data { real end; } parameters { real<lower=1, upper=2> k; }
      model { 0 ~ normal(ode_rk45(swing, [1, 0]', 0, {end}, k)[1, 1], 1); }`);
    const [short, long] = [10, 100].map((end) => compiled.bind({ end }).cost ?? 0);
    expect(short).toBeGreaterThan(5000);
    expect(long / short).toBeGreaterThan(7);
    expect(long / short).toBeLessThan(13);
  });
});

describe("constant-likelihood", () => {
  it.each([
    ["y ~ normal(mu, 1);", [true, false]],
    ["for (n in 1:N) target += log_mix(0.5, normal_lpdf(y[n] | mu, 1), normal_lpdf(y[n] | 0, 1));", [true, false]],
    ["target += normal_lccdf(y | mu, 1);", [true, false]],
    ["if (N > 5) z ~ normal(mu, 1);", [true, true]],
    ["y ~ normal(mu, 1); target += -sum(square(z - mu));", [false, false]],
    ["target += -square(mu - N);", [false, false]],
  ])("with no rows and with one, of %s", async (model, expected) => {
    const compiled = await compile(
      `data { int N; vector[N] y; vector[1] z; } parameters { real mu; } model { mu ~ normal(z[1], 1); ${model} }`,
    );
    const isWarned = (y: number[]) =>
      compiled.bind({ N: y.length, y, z: [1] }).warnings.some(({ code }) => code === "constant-likelihood");
    expect([[], [2]].map(isWarned)).toEqual(expected);
  });
});
