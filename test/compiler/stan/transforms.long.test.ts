import { describe, expect, it } from "vitest";
import { bind, expectAnswer, logJoint, quantitiesAt } from "./programs.js";

function logDeterminant(matrix: number[][]): number {
  const rows = matrix.map((row) => [...row]);
  let total = 0;
  for (let k = 0; k < rows.length; k++) {
    rows.push(...rows.splice(k).sort((a, b) => Math.abs(b[k]) - Math.abs(a[k])));
    total += Math.log(Math.abs(rows[k][k]));
    for (let i = k + 1; i < rows.length; i++)
      rows[i] = rows[i].map((entry, j) => entry - (rows[k][j] * rows[i][k]) / rows[k][k]);
  }
  return total;
}

const all = () => true;
const lower = (i: number, j: number) => j <= i;
const strictlyLower = (i: number, j: number) => j < i;

/** A declaration of y, and which of its entries are the free ones whose Lebesgue measure Stan's densities use. */
const TYPES: [string, (i: number, j: number) => boolean][] = [
  ["real<lower=1> y", all],
  ["real<upper=1> y", all],
  ["real<lower=-1, upper=3> y", all],
  ["real<offset=1, multiplier=3> y", all],
  ["vector<lower=[0, negative_infinity(), 2]', upper=[1, 5, positive_infinity()]'>[3] y", all],
  ["array[2] row_vector<multiplier={[2, 3], [4, 5]}>[2] y", all],
  ["matrix<lower=0>[2, 3] y", all],
  ["ordered[3] y", all],
  ["positive_ordered[3] y", all],
  ["simplex[4] y", (i) => i < 4],
  ["array[2] simplex[3] y", (_, j) => j < 3],
  ["row_stochastic_matrix[2, 3] y", (_, j) => j < 3],
  ["column_stochastic_matrix[3, 2] y", (i) => i < 3],
  ["cholesky_factor_corr[4] y", strictlyLower],
  ["corr_matrix[4] y", strictlyLower],
  ["cholesky_factor_cov[4, 2] y", lower],
  ["cov_matrix[3] y", lower],
];

describe("the log Jacobian agrees with finite differences, and the value with its own declaration", () => {
  it.each(TYPES)("%s", async (declaration, isFree) => {
    const target = await bind(`
      parameters { ${declaration}; }
      model { target += lmultiply(square(y), exp(-1)); }
      generated quantities { ${declaration.replace(/y$/, "checked")} = y; }`);
    const x = target.coordinates.map((_, k) => Math.sin(3 * k + 1));
    const free = target.quantityNames.filter((name) => {
      const [i, j] = (name.match(/\d+/g) ?? []).map(Number);
      return name.startsWith("y") && isFree(i, j);
    });
    expect(free).toHaveLength(x.length);
    const jacobian = x.map((value, k) => {
      const [up, down] = [1e-5, -1e-5].map((step) => quantitiesAt(target, x.with(k, value + step)));
      return free.map((name) => (up[name] - down[name]) / 2e-5);
    });
    const values = quantitiesAt(target, x);
    const squares = Object.entries(values).reduce((total, [name, y]) => total + (name[0] === "y" ? y * y : 0), 0);
    expect(logJoint(target, x) + squares).toBeCloseTo(logDeterminant(jacobian), 6);
    expect(values[free[0].replace("y", "checked")]).toBe(values[free[0]]);
  });
});

describe("a normalized density on a constrained type has evidence 1", () => {
  it.each([
    ["unit_vector[3] y", "target += log(2 / (4 * pi() * sinh(2))) + 2 * y[3];", "y[3]", 1 / Math.tanh(2) - 0.5],
    ["sum_to_zero_vector[3] y", "target += -0.5 * dot_self(y) - log(2 * pi());", "y[3]", 0],
    ["sum_to_zero_matrix[2, 3] y", "target += -0.5 * sum(square(y)) - log(2 * pi());", "y[2,3]", 0],
    ["simplex[3] y", "y ~ dirichlet([0.5, 1, 2.5]);", "y[3]", 0.625],
    ["ordered[2] y", "y ~ std_normal(); target += log(2);", "y[2]", 1 / Math.sqrt(Math.PI)],
    ["cholesky_factor_corr[3] y", "y ~ lkj_corr_cholesky(2);", "y[2,2]", 0.905415],
    ["cov_matrix[2] y", "y ~ wishart(4, [[2, 1], [1, 3]]);", "y[2,1]", 4],
    ["real<lower=-1, upper=2> y", "y ~ normal(0, 1) T[-1, 2];", "y", 0.229637],
  ])("%s", async (declaration, statements, name, mean) => {
    const target = await bind(`parameters { ${declaration}; } model { ${statements} }`);
    expectAnswer(target, name, mean, 0);
  });
});

it("puts scalars first among the coordinates, and names quantities in Stan's order", async () => {
  const target = await bind(`
    parameters { matrix[2, 2] m; real<lower=0> tau; }
    model { to_vector(m) ~ normal(0, tau); tau ~ exponential(1); }
    generated quantities { tuple(int, array[2] real) pair = (1, {2, 3}); }`);
  expect(target.coordinates.map(({ name }) => name)).toEqual(["tau", "m[1,1]", "m[1,2]", "m[2,1]", "m[2,2]"]);
  expect(Object.entries(quantitiesAt(target, [0, 11, 12, 21, 22])).join(" ")).toBe(
    "m[1,1],11 m[2,1],21 m[1,2],12 m[2,2],22 tau,1 pair:1,1 pair:2[1],2 pair:2[2],3",
  );
});

it("names the entries that a type fixes, so that nothing warns of their being constant", async () => {
  const { fixedQuantities, quantityNames } = await bind(`
    parameters { cholesky_factor_corr[2] L; } model { L ~ lkj_corr_cholesky(2); }
    generated quantities { array[1] corr_matrix[2] R = {tcrossprod(L)}; }`);
  expect(quantityNames.filter((_, i) => fixedQuantities?.has(i))).toEqual(["L[1,1]", "L[1,2]", "R[1,1,1]", "R[1,2,2]"]);
});
