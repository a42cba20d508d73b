import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { compileProblem, LARGE_FAMILIES, type LargeFamily, largeProblem } from "../../bench/problems/large.js";
import { integrate } from "../../bench/problems/large-quadrature.js";
import { targetOf } from "../../bench/problems/problem.js";
import { densityAt } from "../../shared/model/target.js";

const POSITIVE = ["tau", "sigma"];
const SCALES = [...POSITIVE, "loading"];

describe.each(Object.keys(LARGE_FAMILIES) as LargeFamily[])("the answers of %s", (family) => {
  it("are those of its Stan program at given scales, where the rest is normal", async () => {
    const target = targetOf(await compileProblem(largeProblem(family, 9)));
    const names = target.coordinates.map(({ name }) => name);
    expect(names).toHaveLength(9);
    expect(target.warnings).toEqual([]);
    const { branches, meansOf } = LARGE_FAMILIES[family](9);
    for (const given of branches) {
      const { logDensity, summary } = given(0.7, 1.3);
      const means = meansOf(summary());
      const height = (...moves: [string, number][]): number => {
        const x = Float64Array.from(names, (name) => (POSITIVE.includes(name) ? Math.log(means[name]) : means[name]));
        for (const [name, move] of moves) x[names.indexOf(name)] += move;
        const { logPrior, potential } = densityAt(target, x);
        return logPrior - potential;
      };
      // Differences are exact for a quadratic, and so is Laplace's formula.
      const rest = names.filter((name) => !SCALES.includes(name));
      for (const name of rest) expect(height([name, 1])).toBeCloseTo(height([name, -1]), 7);
      const precision = new Matrix(
        rest.map((a) => rest.map((b) => height([a, 1]) + height([b, 1]) - height([a, 1], [b, 1]) - height())),
      );
      const pivots = new CholeskyDecomposition(precision.clone().add(precision.transpose()).div(2))
        .lowerTriangularMatrix;
      const logVolume = pivots.diag().reduce((total, pivot) => total + Math.log(Math.sqrt(2 * Math.PI) / pivot), 0);
      const logJacobian = POSITIVE.reduce((total, name) => total + Math.log(means[name] ?? 1), 0);
      expect(logDensity).toBeCloseTo(height() + logVolume - logJacobian, 7);
    }
  });

  it("do not change on a finer grid", () => {
    const [coarse, fine] = [64, 150].map((points) => integrate(LARGE_FAMILIES[family](100), points));
    expect(coarse.logEvidence).toBeCloseTo(fine.logEvidence, 4);
    for (const [name, mean] of Object.entries(fine.means)) expect(coarse.means[name]).toBeCloseTo(mean, 4);
  });
});

it("the quadrature gives a known integral and mean", () => {
  // 3 × HalfNormal(1) × Gamma(200, 100), with the means of a² and b.
  const logGamma200 = Array.from({ length: 199 }, (_, i) => Math.log(i + 1)).reduce((a, b) => a + b);
  const given = (a: number, b: number) => ({
    logDensity:
      Math.log(3) +
      Math.log(Math.sqrt(2 / Math.PI)) -
      (a * a) / 2 +
      200 * Math.log(100) -
      logGamma200 +
      199 * Math.log(b) -
      100 * b,
    summary: () => [a * a, b],
  });
  const { logEvidence, means } = integrate({
    program: "",
    data: {},
    branches: [given],
    meansOf: ([a, b]) => ({ a, b }),
  });
  expect([logEvidence, means.a, means.b]).toEqual([Math.log(3), 1, 2].map((value) => expect.closeTo(value, 5)));
});
