// The SIMD kernels against the plain ones, which are the table's own formulas.
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { compileModel } from "../../../compiler/compile.js";
import { asColumn, Matrix } from "../../../compiler/stan/runtime/core/values.js";
import * as products from "../../../compiler/stan/runtime/distributions/products.js";
import * as sums from "../../../compiler/stan/runtime/distributions/sums.js";
import { multiply } from "../../../compiler/stan/runtime/library/matrices.js";
import type { Likelihood } from "../../../compiler/stan/runtime/simd/memory.js";
import * as plain from "../../../compiler/stan/runtime/simd/plain.js";
import * as wide from "../../../compiler/stan/runtime/simd/wide.js";
import { randomStream } from "../../../shared/math/random.js";
import * as table from "../../../shared/model/families/table.js";
import { loadModel } from "../../../shared/run/model/bundle.js";
import { folderWith } from "../../support/command.js";
import { derivative, expectSlope } from "../../support/differences.js";

const RUNS = { seed: 1, numRuns: 400 };
const EDGES = [0, Number.MIN_VALUE, 1e-310, 1e-20, 1, 1 - 2 ** -53, 37, 708, 709.78, 709.79, 745.1, 746, 1e19, 1e300];
const SPECIAL = [...EDGES, Number.MAX_VALUE, Infinity].flatMap((x) => [x, -x]).concat(Number.NaN);

/** `fc.double` spreads its draws over the exponents, so it seldom gives an ordinary number. */
const between = (min: number, max: number) => fc.noBias(fc.nat(2 ** 30)).map((k) => min + ((max - min) * k) / 2 ** 30);
const anything = fc.oneof(fc.constantFrom(...SPECIAL), fc.double(), between(-750, 750));
const doubles = (numbers: number[]): Float64Array => Float64Array.from(numbers);

/** Equal where not finite, and otherwise within a few units in the last place of `scale`. */
function expectNear(actual: number, expected: number, scale = Math.abs(expected), units = 8): void {
  if (!Number.isFinite(expected)) expect(actual).toBe(expected);
  else if (!(Math.abs(actual - expected) <= units * (Number.EPSILON * scale + Number.MIN_VALUE))) {
    expect(actual).toBe(expected);
  }
}

describe.each([
  ["exps", Math.exp],
  ["logs", Math.log],
] as const)("%s", (name, exact) => {
  function check(numbers: number[]): void {
    const out = doubles(numbers);
    wide.map(name, out, out);
    for (const [i, x] of numbers.entries()) expectNear(out[i], exact(x), undefined, 2);
  }
  it("takes the edges of the range", () => check(SPECIAL));
  it("is within two units in the last place", () => {
    const numbers = fc.array(fc.oneof(anything, between(0, 3)), { maxLength: 99, size: "max" });
    fc.assert(fc.property(numbers, check), RUNS);
  });
});

const ORDINARY: Record<Likelihood, fc.Arbitrary<number>> = {
  bernoulli: between(0, 1),
  bernoulli_logit: between(-9, 9),
  binomial: between(0, 1),
  binomial_logit: between(-9, 9),
  poisson: between(0, 30),
  poisson_log: between(-9, 9),
};

describe.each(Object.entries(sums.SUMMED) as [Likelihood, string][])("%s", (name, key) => {
  const byRows = plain.likelihood({ ...table }[name], key);
  const hasTrials = key.includes("N");
  const count = name.startsWith("bernoulli") ? fc.nat(1) : fc.oneof(fc.nat(3), fc.nat(2 ** 20));
  type Row = [y: number, failures: number, x: number];

  function check(rows: Row[], sameCounts = false): void {
    const counted = sameCounts ? rows.map(([, , x]): Row => [rows[0][0], rows[0][1], x]) : rows;
    const column = (pick: (row: Row) => number) => (sameCounts ? pick(counted[0]) : doubles(counted.map(pick)));
    const y = column(([each]) => each);
    const trials = hasTrials ? column(([each, failures]) => each + failures) : undefined;
    const x = doubles(rows.map((row) => row[2]));
    const [slopes, expectedSlopes] = [x.slice(), x.slice()];
    const expected = byRows(y, trials, x, expectedSlopes);
    const actual = wide.likelihood(name, y, trials, slopes, slopes);
    expect(wide.likelihood(name, y, trials, x)).toBe(actual);
    if (!Number.isFinite(expected)) return void expect(Number.isFinite(actual) || actual > 0).toBe(false);
    // A Poisson term is a difference, so it is only as exact as its parts. Every other is a sum of negative numbers.
    const parts = counted.map(([each, , value]) =>
      each === 0 ? 0 : each * (name === "poisson" ? Math.log(value) : value),
    );
    const cancelled = name.startsWith("poisson") ? parts.reduce((total, part) => total + Math.abs(part), 0) : 0;
    const size = counted.reduce((total, [each, failures]) => total + each + failures, 1);
    expectNear(actual, expected, Math.abs(expected) + cancelled + size * 1e-307, 8 + rows.length);
    for (const [i, [each, failures]] of counted.entries()) {
      const scale = Math.abs(expectedSlopes[i]) + (name.startsWith("bernoulli") ? 0 : 1 + each + failures);
      expectNear(slopes[i], expectedSlopes[i], scale);
    }
  }

  it("agrees on ordinary rows, and with one count for all", () => {
    const rows = fc.array(fc.tuple(count, count, ORDINARY[name]), { minLength: 1, maxLength: 99, size: "max" });
    fc.assert(fc.property(rows, fc.boolean(), check), { ...RUNS, numRuns: 100 });
  });

  it("agrees at each extreme, alone and in either lane", () => {
    for (const x of SPECIAL) {
      for (const row of [
        [0, 0, x],
        [0, 1, x],
        [1, 0, x],
        [1, 2, x],
      ] as Row[]) {
        check([row]);
        check([[1, 1, 0.3], row]);
      }
    }
  });

  it("agrees on any mix of extremes", () => {
    const rows = fc.array(fc.tuple(count, count, fc.oneof(anything, ORDINARY[name])), { maxLength: 5 });
    fc.assert(
      fc.property(rows, (each) => check(each)),
      RUNS,
    );
  });

  it("agrees on more rows than one running product holds, or the memory held before", () => {
    check(Array.from({ length: 5001 }, (_, i): Row => [i % 2, i % 3, (1 + (i % 7)) / 1000]));
  });

  it.each([0, 1, 3, 4, 70])("is what generated code gets for %d rows", (length) => {
    const [x, slopes, expectedSlopes] = [0, 1, 2].map(() => new Float64Array(length).fill(0.3));
    const actual = ({ ...sums }[name] as (...args: unknown[]) => number)(1, ...(hasTrials ? [4] : []), x, slopes);
    expectNear(actual, byRows(1, hasTrials ? 4 : undefined, x, expectedSlopes), 10 * length);
    for (const [i, slope] of slopes.entries()) expectNear(slope, expectedSlopes[i], 4);
  });
});

describe("products", () => {
  const operands = (entry: fc.Arbitrary<number>, most: number) =>
    fc.tuple(fc.integer({ min: 1, max: 3 * most }), fc.integer({ min: 1, max: most })).chain(([rows, cols]) => {
      const list = (length: number) => fc.array(entry, { minLength: length, maxLength: length }).map(doubles);
      return fc.tuple(
        list(rows * cols).map((values) => new Matrix(rows, cols, values)),
        list(cols),
        list(rows),
      );
    });
  const rare = fc.oneof(
    { weight: 30, arbitrary: between(-9, 9) },
    fc.constantFrom(0, 1e-310, 1e100, Infinity, -Infinity, Number.NaN),
  );

  function check([a, b, v]: [Matrix, Float64Array, Float64Array]): void {
    const out = new Float64Array(a.rows);
    wide.times(a, b, out);
    expect(out).toEqual(multiply(a, asColumn(b)).values);
    const [actual, expected, scales] = [b.slice(), b.slice(), b.map(Math.abs)];
    wide.addTransposedTimes(a, v, actual);
    plain.addTransposedTimes(a, v, expected);
    plain.addTransposedTimes(new Matrix(a.rows, a.cols, a.values.map(Math.abs)), v.map(Math.abs), scales);
    for (const [j, each] of actual.entries()) expectNear(each, expected[j], scales[j], a.rows);
  }

  it("X b has the plain bits, and Xᵀ v agrees to rounding", () => {
    fc.assert(fc.property(fc.oneof(operands(between(-9, 9), 12), operands(rare, 4)), check), { ...RUNS, numRuns: 200 });
  });

  it("keeps each matrix while others come, the memory grows and other kernels run", () => {
    const random = randomStream(1, "products");
    const normals = (length: number): Float64Array => Float64Array.from({ length }, () => random.normal());
    const all = [9, 70, 3001].map(
      (rows) => [new Matrix(rows, 70, normals(rows * 70)), normals(70), normals(rows)] as const,
    );
    for (const [a, b, v] of [...all, ...all]) {
      check([a, b, v]);
      sums.exp(new Float64Array(1000 * a.rows));
      expect(products.times(a, b)).toEqual(multiply(a, asColumn(b)).values);
    }
  });

  it("refuses a vector of the wrong size", () => {
    const a = new Matrix(40, 5, new Float64Array(200));
    expect(() => products.times(a, new Float64Array(4))).toThrow("a 40 × 5 matrix cannot multiply a 4 × 1 one");
  });
});

it("gives a logistic regression the value and the gradient of its rows, from the model's bundle", async () => {
  const program = `data { matrix[61, 3] X; array[61] int y; } parameters { vector[3] b; }
    model { b ~ std_normal(); y ~ bernoulli_logit(X * b); }`;
  const { code } = await compileModel(join(folderWith({ "m.stan": program }), "m.stan"));
  const X = Array.from({ length: 61 }, (_, i) => [1, Math.sin(i), Math.cos(i * i)]);
  const y = X.map((_, i) => Number(i % 3 === 0));
  const { Instance } = WebAssembly;
  // biome-ignore lint/complexity/useArrowFunction: it is called with new
  const instances = vi.spyOn(WebAssembly, "Instance").mockImplementation(function (module, imports) {
    return new Instance(module, imports);
  });
  const target = loadModel(code).bind({ X, y });
  expect(instances).toHaveBeenCalled();
  instances.mockRestore();

  const byRows = (b: Float64Array): number =>
    X.reduce(
      (total, row, i) => total - Math.log1p(Math.exp((1 - 2 * y[i]) * (row[0] * b[0] + row[1] * b[1] + row[2] * b[2]))),
      b.reduce((total, each) => total - 0.5 * (each * each + Math.log(2 * Math.PI)), 0),
    );
  const b = Float64Array.of(0.3, -1.2, 0.7);
  const [density, gradients] = [
    { logPrior: 0, potential: 0 },
    { logPrior: b.slice(), potential: b.slice() },
  ];
  target.evaluate(b, density, gradients);
  expect(density.logPrior - density.potential).toBeCloseTo(byRows(b), 10);
  for (const j of b.keys()) {
    expectSlope(
      gradients.logPrior[j] - gradients.potential[j],
      derivative((x) => byRows(b.with(j, x)), b[j]),
      `b[${j}]`,
    );
  }
});
