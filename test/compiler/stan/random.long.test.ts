import { expect, it } from "vitest";
import { randomStream } from "../../../shared/math/random.js";
import type { Target } from "../../../shared/model/target.js";
import { bind, ONE_PARAMETER, quantitiesAt } from "./programs.js";
import { DATA } from "./scipy/data.js";
import { DENSITIES } from "./scipy/densities.js";
import { UNIVARIATE } from "./scipy/univariate.js";

const DRAWS = 6000;

/** Each expression's mean is within 4 standard errors of its expectation, and the error is small. */
async function expectMeans(cases: [string, number][], opening = "") {
  const lines = cases.map(([expression], i) => `real r${i} = ${expression};`);
  const target = await bind(`${opening} ${ONE_PARAMETER} generated quantities { ${lines.join("\n")} }`, DATA);
  const random = randomStream(1, "draws");
  const draws = Array.from({ length: DRAWS }, () => quantitiesAt(target, [0], random));
  for (const [i, [expression, expected]] of cases.entries()) {
    const mean = draws.reduce((total, draw) => total + draw[`r${i}`], 0) / DRAWS;
    const error = Math.sqrt(draws.reduce((total, draw) => total + (draw[`r${i}`] - mean) ** 2, 0)) / DRAWS;
    expect(Math.abs(mean - expected), expression).toBeLessThan(4 * error);
    expect(error, expression).toBeLessThan(0.04 * Math.max(0.2, Math.abs(expected)));
  }
}

it("draws numbers that follow SciPy's distribution functions", async () => {
  await expectMeans(
    UNIVARIATE.map(([name, parameters, [y], , [logCdf]]) => [`${name}_rng(${parameters}) <= ${y}`, Math.exp(logCdf)]),
  );
});

it("draws vectors, matrices and categories with the right moments", async () => {
  const smoothed = DENSITIES.find(([expression]) => expression.startsWith("hmm_hidden"))?.[1] as number[][];
  await expectMeans(
    [
      ["normal_rng(v, {1, 2, 3})[3]^2", 13],
      ["categorical_rng(p)", 2.1],
      ["categorical_logit_rng(log(p))", 2.1],
      ["ordered_logistic_rng(1, [0, 2]')", 2],
      ["ordered_probit_rng(1, [1, 99]')", 1.5],
      ["bernoulli_logit_glm_rng(A, rep_vector(log(3), 3), 0 * v)[2]", 0.75],
      ["multinomial_rng(p, 10)[3]^2", 11.1],
      ["dirichlet_rng(5 * p)[2]^2", 0.25 + 0.25 / 6],
      ["dirichlet_multinomial_rng(5 * p, 10)[1]", 2],
      ["prod(multi_normal_rng(v, A)[2:3])", -2.7],
      ["multi_student_t_rng(10, {v, v}, A)[2, 3]^2", 6.5],
      ["lkj_corr_rng(3, 2)[3, 2]^2", 1 / 6],
      ["wishart_rng(6, A)[2, 1]", 6],
      ["inv_wishart_rng(12, A)[1, 1]", 0.5],
      ["hmm_latent_rng(B / 2, G, p)[2] == 3", smoothed[2][1]],
    ],
    "data { matrix[3, 3] A, B, G; vector[3] v, p; }",
  );
});

it("gives transformed data the same random numbers at every binding", async () => {
  const text = `transformed data { real u = normal_rng(0, 1); } ${ONE_PARAMETER} generated quantities { real v = u; }`;
  const value = (target: Target) => quantitiesAt(target, [0]).v;
  const first = value(await bind(text));
  expect(Math.abs(first)).toBeGreaterThan(0);
  expect(value(await bind(text))).toBe(first);
});
