import { beforeAll, describe, expect, it } from "vitest";
import { densityAt, type Model, type Target } from "../../../../shared/model/target.js";
import { compile, logJoint, quantitiesAt } from "../programs.js";
import { DATA } from "../scipy/data.js";

const STEP = 1e-5;

/** An ordinary point, with no two coordinates alike. */
export function pointOf({ coordinates }: Target, shift = 0): Float64Array {
  return Float64Array.from(coordinates, (_, i) => Math.sin(2.3 * i + 1 + shift));
}

/** Both gradients match central differences, and asking for them leaves the value's bits alone. */
export function expectGradients(target: Target, x: Float64Array, tolerance = 1e-6) {
  expect(target.noGradientsBecause).toBeUndefined();
  const density = { logPrior: 0, potential: 0 };
  // What the arrays held before must not matter.
  const gradients = { logPrior: x.map(() => Number.NaN), potential: x.map(() => Number.NaN) };
  target.evaluate(x, density, gradients);
  expect(density.potential).toBeLessThan(Infinity);
  expect(density).toEqual(densityAt(target, x));
  const wrong = [...x.keys()].flatMap((i) => {
    const [up, down] = [STEP, -STEP].map((step) => densityAt(target, x.with(i, x[i] + step)));
    return (["logPrior", "potential"] as const).flatMap((term) => {
      const slope = (up[term] - down[term]) / (2 * STEP);
      const isClose = Math.abs(gradients[term][i] - slope) < tolerance * (1 + Math.abs(slope));
      return isClose ? [] : `${term} in ${target.coordinates[i].name}: ${gradients[term][i]} against ${slope}`;
    });
  });
  expect(wrong).toEqual([]);
}

/** `weighed` gives each number of a value a weight of its own, so that a derivative in the wrong place shows. */
const FUNCTIONS = `
  real weighed(real x) { return 1.7 * x; }
  real weighed(vector x) { return dot_product(x, cos(linspaced_vector(rows(x), 1, rows(x)))); }
  real weighed(row_vector x) { return weighed(x'); }
  real weighed(matrix x) { return weighed(to_vector(x)); }
  real weighed(array[] real x) { return weighed(to_vector(x)); }
  real weighed(array[,] real x) { return weighed(to_matrix(x)); }
  real weighed(array[] vector x) { real total = 0; for (each in x) total = 0.7 * total + weighed(each); return total; }`;

const ROWS = 150;
const rows = (entry: (i: number) => number) => Array.from({ length: ROWS }, (_, i) => entry(i));
/** Beside SciPy's data, which the parameters move a little: a table whose rows repeat, in no order. */
const TABLE = {
  N: ROWS,
  y: rows((i) => 2 * Math.sin(i * i)),
  x: rows((i) => Math.cos(i)),
  dummy: rows((i) => Number(i % 7 < 3)),
  group: rows((i) => 1 + (((i * i) % 5) % 3)),
  hit: rows((i) => Number(i % 11 < 4)),
  count: rows((i) => (i * i) % 7),
  design: rows((i) => i).map((i) => [1, Math.sin(i), Math.cos(3 * i)]),
};
const GIVEN = { ...TABLE, ...Object.fromEntries(Object.entries(DATA).map(([name, value]) => [`${name}0`, value])) };

function program(bodies: string[], functions: string): string {
  const cases = bodies.map((body, k) => `if (which == ${k + 1}) { ${body} }`);
  const sums = cases.filter((each) => !each.includes("~")).map((each) => each.replaceAll("target +=", "added +="));
  return `functions { ${FUNCTIONS} ${functions} }
data {
  int which; matrix[3, 3] A0, B0, G0; matrix[3, 2] X0; vector[3] v0, w0, p0; vector[2] b0;
  array[3] int flags0, counts0, order0;
  int N; vector[N] y, x, dummy; array[N] int group, hit, count; matrix[N, 3] design;
}
transformed data {
  array[3] int flags = flags0, counts = counts0, order = order0; array[0] real none; array[0] int nothing;
  array[N] row_vector[3] listed; for (n in 1:N) listed[n] = reverse(design[n]);
}
parameters { vector[54] z; }
transformed parameters {
  vector[54] e = tanh(z) / 20;
  matrix[3, 3] A = A0 + symmetrize_from_lower_tri(to_matrix(e[1:9], 3, 3)), B = B0 + to_matrix(e[10:18], 3, 3), G;
  for (i in 1:3) G[i] = softmax(G0[i]' + segment(e, 16 + 3 * i, 3))';
  matrix[3, 2] X = X0 + to_matrix(e[28:33], 3, 2);
  vector[3] v = v0 + e[34:36], w = w0 + e[37:39], p = softmax(log(p0) + e[40:42]);
  vector[2] b = b0 + e[43:44];
  real s = 1.3 + e[45], t = 0.6 + e[46];
}
model { z ~ std_normal(); ${cases.join("\n")} }
generated quantities { real added = 0; ${sums.join("\n")} }`;
}

/**
 * Tests statements that add to the target. Their value must be what the same statements give among the generated
 * quantities, whose code is written apart from the density's and is held to SciPy by other tests.
 */
export function checkStatements(title: string, bodies: string[], functions = "", tolerance?: number) {
  describe(title, () => {
    let model: Model;
    let without: Target;
    beforeAll(async () => {
      model = await compile(program(bodies, functions));
      without = model.bind({ ...GIVEN, which: 0 });
    });
    it.each(bodies.map((body, k) => [body, k + 1] as const))("%s", (body, which) => {
      const target = model.bind({ ...GIVEN, which });
      const x = pointOf(target);
      expectGradients(target, x, tolerance);
      const added = logJoint(target, x) - logJoint(without, x);
      expect(Math.abs(added)).toBeGreaterThan(1e-6);
      if (!body.includes("~")) expect(added).toBeCloseTo(quantitiesAt(target, x).added, 8);
    });
  });
}

export function checkExpressions(title: string, expressions: string[], functions = "", tolerance?: number) {
  const bodies = expressions.map((expression) => `target += weighed(${expression});`);
  checkStatements(title, bodies, functions, tolerance);
}
