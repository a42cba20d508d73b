import { expect, it } from "vitest";
import { randomStream } from "../../../shared/math/random.js";
import type { Target } from "../../../shared/model/target.js";
import { CoordinateSlice } from "../../../shared/sampler/kernels/slice/coordinate.js";
import { LocalPath } from "../../../shared/sampler/local-path.js";
import { newWalker, Path, type PathShape } from "../../../shared/sampler/path.js";
import { fitIntegerTable } from "../../../shared/sampler/references/integer-table.js";
import { bind } from "../../compiler/bugs/programs.js";

const TEXT = `w ~ dbeta(2, 2)
  for (i in 1:N) { z[i] ~ dcat(c(w, 1, 2)); b[i] ~ dnorm(centre[z[i]], z[i]); y[i] ~ dnorm(b[i] + z[i] * w, 1) }`;
const labelled = (N: number) =>
  bind(TEXT, { N, centre: [-1, 0, 2], y: Array.from({ length: N }, (_, i) => Math.sin(i)) });

/** Two components, in which every other real follows an integer. */
function fitted({ coordinates }: Target, family?: object): PathShape {
  const [integers, reals] = ["integer", "real"].map((kind) =>
    [...coordinates.keys()].filter((k) => coordinates[k].kind === kind),
  );
  const terms = (j: number, coefficient: number) =>
    j % 2 === 0
      ? { intercept: 0, features: [], coefficients: [] }
      : { intercept: 0.1, features: [3 * integers[j - 1] + 1], coefficients: [coefficient] };
  const components = [0, 0.1].map((shift) => ({
    ...family,
    center: new Float64Array(coordinates.length).fill(shift),
    scale: new Float64Array(coordinates.length).fill(2),
    tables: integers.map((k) =>
      fitIntegerTable(
        k,
        Float64Array.from({ length: 99 }, (_, i) => 1 + ((i * i + k) % 3)),
      ),
    ),
    conditionals: reals.map((coordinate, j) => ({ coordinate, mean: terms(j, 0.3), logScale: terms(j, -0.2) })),
  }));
  return { reference: "fitted", priorShare: 0.1, mixture: { weights: Float64Array.of(0.4, 0.6), components } };
}

it.each<[string, (target: Target) => PathShape]>([
  ["the prior", () => ({ reference: "prior" })],
  ["a mixture", (target) => fitted(target)],
  ["a conditional mixture", (target) => fitted(target, { family: "conditional" })],
])("follows the whole density on a path from %s", (_, shapeOf) => {
  const target = labelled(10);
  const [path, whole] = [0, 1].map(() => new Path(target, shapeOf(target)));
  const local = new LocalPath(path, target.neighbours as NonNullable<Target["neighbours"]>);
  const random = randomStream(1, "test");
  const walker = newWalker(path.dimension);
  while (!path.draw(walker, random));
  local.open(walker);
  for (let turn = 0; turn < 200; turn++) {
    const index = target.coordinates.findIndex(({ name }) => name === `z[${1 + ((turn * 7) % 10)}]`);
    const value = 1 + random.integer(3);
    expect(local.evaluate(walker.x, index, value)).toBe(whole.evaluate(walker.x.with(index, value)));
    expect(local.logReference).toBeCloseTo(whole.logReference, 9);
    expect(local.potential).toBeCloseTo(whole.potential, 9);
    if (random.uniform() < 0.5) continue;
    walker.x[index] = value;
    local.accept(walker.x, index);
  }
});

it("sweeps a thousand labels for the work of a few whole densities", () => {
  const target = labelled(1000);
  const path = new Path(target, { reference: "prior" });
  const random = randomStream(1, "test");
  const walker = newWalker(path.dimension);
  path.draw(walker, random);
  const before = walker.x.slice();
  const slice = new CoordinateSlice(path, random);
  const labels = [...target.coordinates.keys()].filter((k) => target.coordinates[k].kind === "integer");
  slice.sweepLocally(walker, labels.length, (k) => slice.update(walker, labels[k], 1, 1, false));
  expect(labels.filter((k) => walker.x[k] !== before[k]).length).toBeGreaterThan(50);
  expect(path.evaluations).toBeLessThan(6);
});
