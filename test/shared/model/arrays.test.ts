// Distributions of arrays and matrices: their densities, their draws, and the coordinates that tie the two together.
import { determinant, Matrix } from "ml-matrix";
import { expect, it } from "vitest";
import { randomStream } from "../../../shared/math/random.js";
import { mean, variance } from "../../../shared/math/statistics.js";
import * as nrst from "../../../shared/model/index.js";
import { flat, priorDraws, valuesAt } from "./define-model/targets.js";

const { normal, ordered, truncated } = nrst;
const rows = (entries: number[]) => Matrix.from1DArray(3, 3, entries).to2DArray();
const SCALE = rows([2, 0.6, -0.3, 0.6, 1, 0.2, -0.3, 0.2, 0.5]);
const BELOW_DIAGONAL = [3, 6, 7];
const TRIANGLE = [0, 3, 4, 6, 7, 8];

it("has SciPy's densities", () => {
  const point = rows([3, 1, 0, 1, 2, 0.5, 0, 0.5, 1]);
  expect(nrst.wishart(4.5, SCALE).logDensity(point)).toBeCloseTo(-7.805182873097, 10);
  expect(nrst.inverseWishart(4.5, SCALE).logDensity(point)).toBeCloseTo(-14.532615611563, 10);
  expect(nrst.multivariateStudentT(3.5, [1, -2, 0], SCALE).logDensity([0.5, -1, 0.7])).toBeCloseTo(-3.694977993786, 10);
  expect(nrst.multinomial(9, [0.2, 0.5, 0.3]).logDensity([1, 6, 2])).toBeCloseTo(-2.646837516934, 10);
});

it("spreads LKJ(1) over the volume π² / 2 of the 3 × 3 correlation matrices", () => {
  const point = rows([1, 0.5, 0, 0.5, 1, -0.3, 0, -0.3, 1]);
  expect(nrst.lkjCorrelation(3, 1).logDensity(point)).toBeCloseTo(-Math.log(Math.PI ** 2 / 2), 12);
});

it("gives no density outside the support", () => {
  const outside = [
    ordered(normal(0, 1), 2).logDensity([1, 0]),
    nrst.lkjCorrelation(3, 2).logDensity(SCALE),
    nrst.lkjCorrelation(3, 2).logDensity(rows([1, 0.9, -0.9, 0.9, 1, 0.9, -0.9, 0.9, 1])),
    nrst.lkjCholesky(3, 2).logDensity(rows([0, 1, 0, 0, 1, 0, 0, 0, 1])),
    nrst.wishart(4, SCALE).logDensity(rows([1, 0.5, 0, 0, 1, 0, 0, 0, 1])),
    nrst.multinomial(3, [0.5, 0.5]).logDensity([1, 1]),
  ];
  expect(new Set(outside)).toEqual(new Set([-Infinity]));
  expect(() => nrst.wishart(4, SCALE).logDensity([[1]])).toThrow("not 3 rows of 3 numbers");
});

// The last entry lists the numbers of a value that fix the rest.
it.each<[string, nrst.Distribution<number[]> | nrst.Distribution<number[][]>, number[]]>([
  ["ordered normal", ordered(normal(1, 2), 3), [0, 1, 2]],
  ["ordered gamma", ordered(nrst.gamma(2, 1), 3), [0, 1, 2]],
  ["ordered beta", ordered(nrst.beta(2, 3), 3), [0, 1, 2]],
  ["ordered truncated", ordered(truncated(nrst.laplace(0, 1), -1, 2), 3), [0, 1, 2]],
  ["lkjCorrelation", nrst.lkjCorrelation(3, 2.5), BELOW_DIAGONAL],
  ["lkjCholesky", nrst.lkjCholesky(3, 2.5), BELOW_DIAGONAL],
  ["wishart", nrst.wishart(4.5, SCALE), TRIANGLE],
  ["inverseWishart", nrst.inverseWishart(6.5, SCALE), TRIANGLE],
])("the coordinates of %s carry its density with the Jacobian", (_, distribution, free) => {
  const target = flat((draw) => draw("x", distribution as nrst.Distribution<number[]>));
  for (const x of priorDraws(target, 10)) {
    const jacobian = Array.from(x, (at, j) => {
      const step = 1e-6 * Math.max(1, Math.abs(at));
      const [up, down] = [step, -step].map((shift) => valuesAt(target, x.with(j, at + shift)));
      return free.map((k) => (up[k] - down[k]) / (2 * step));
    });
    const values = valuesAt(target, x);
    const logDensity = distribution.logDensity((values.length === 9 ? rows(values) : values) as never);
    expect(target.logPrior(x)).toBeCloseTo(logDensity + Math.log(Math.abs(determinant(jacobian))), 4);
  }
});

it.each<[string, nrst.Distribution<never>, (value: never) => number, number]>([
  ["the least of three exponentials", ordered(nrst.exponential(1), 3), (x) => x[0], 1 / 3],
  ["the greatest of three exponentials", ordered(nrst.exponential(1), 3), (x) => x[2], 11 / 6],
  ["the greater of two normals", ordered(normal(0, 1), 2), (x) => x[1], 1 / Math.sqrt(Math.PI)],
  ["the second of four truncated", ordered(truncated(nrst.uniform(0, 9), 1, 2), 4), (x) => x[1], 1.4],
  ["the first correlation, squared", nrst.lkjCorrelation(4, 1.5), (x) => x[0][1] ** 2, 1 / 6],
  ["the last correlation, squared", nrst.lkjCorrelation(4, 1.5), (x) => x[3][2] ** 2, 1 / 6],
  ["a Wishart entry", nrst.wishart(4.5, SCALE), (x) => x[2][1], 4.5 * 0.2],
  ["an inverse Wishart entry", nrst.inverseWishart(9, SCALE), (x) => x[1][0], 0.6 / 5],
  ["a product of multivariate t", nrst.multivariateStudentT(8, [1, 0, 0], SCALE), (x) => x[0] * x[1], 0.8],
  ["a product of multinomial counts", nrst.multinomial(4, [0.2, 0.5, 0.3, 0]), (x) => x[0] * x[2], 4 * 3 * 0.06],
])("%s has its exact mean", (_, distribution, pick, expected) => {
  const random = randomStream(1, "arrays");
  const values = Array.from({ length: 10_000 }, () => pick(distribution.sample(random)));
  const error = Math.sqrt(variance(values) / values.length);
  expect(error).toBeLessThan(0.04 * expected);
  expect(Math.abs(mean(values) - expected)).toBeLessThan(4 * error);
});

it("names a matrix's entries, hands it over by rows, and knows which entries never change", () => {
  const seen: number[][][][] = [];
  const target = flat((draw) => seen.push(draw("L", nrst.lkjCholesky(2, 1), 2)));
  expect(target.quantityNames.slice(3, 6)).toEqual(["L[0][1][1]", "L[1][0][0]", "L[1][0][1]"]);
  expect([...target.fixedQuantities]).toEqual([0, 1, 4, 5]);
  expect(valuesAt(target, [0.3, -1])).toEqual(seen.at(-1).flat(2));
  expect(seen.at(-1)[1][0]).toEqual([1, 0]);
});
