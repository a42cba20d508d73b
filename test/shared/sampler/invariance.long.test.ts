import { describe, expect, test } from "vitest";
import { randomStream } from "../../../shared/math/random.js";
import { mean, variance } from "../../../shared/math/statistics.js";
import { defineTarget, discreteUniform, normal } from "../../../shared/model/index.js";
import { Explorer, newSweepCursor } from "../../../shared/sampler/explorer.js";
import { hamiltonianKernel } from "../../../shared/sampler/kernels/hamiltonian/kernel.js";
import { jumpKernel } from "../../../shared/sampler/kernels/jump.js";
import { CoordinateSlice } from "../../../shared/sampler/kernels/slice/coordinate.js";
import { DirectionSlice } from "../../../shared/sampler/kernels/slice/direction.js";
import { StandardSlice } from "../../../shared/sampler/kernels/slice/standard.js";
import { copyWalker, newWalker, Path } from "../../../shared/sampler/path.js";
import { newChart } from "../../../shared/sampler/references/reference.js";
import { crookedConditionals, crookedMixture } from "../../support/mixture.js";

const BETA = 0.6;
const POINTS = 12_000;

// Bounded below by 0, so that rejection gives exact draws; wavy, so that slices fall into pieces.
const potential = (x) =>
  2 + 2 * Math.cos(3 * x[0]) + 0.4 * (x[1] - x[0]) ** 2 + 0.25 * Math.abs(x[2] - 3 - x[0]) ** 1.5;

function slopes(x) {
  const gap = x[2] - 3 - x[0];
  const pull = 0.8 * (x[1] - x[0]);
  return [-6 * Math.sin(3 * x[0]) - pull - 0.375 * Math.sign(gap) * Math.abs(gap) ** 0.5, pull, 0];
}

function targetWith({ values = 12, isCircular = false, isLocal = false, gradient = undefined } = {}) {
  const index = discreteUniform(0, values - 1);
  const first = isCircular
    ? { sample: (r) => Math.PI * (2 * r.uniform() - 1), logDensity: () => -Math.log(2 * Math.PI) }
    : normal(0, 2);
  return defineTarget({
    normalized: true,
    coordinates: [
      { kind: isCircular ? "circular" : "real" },
      { kind: "real" },
      { kind: "integer", lower: 0, upper: values - 1 },
    ],
    drawReference: (random) => [first.sample(random), random.normal(), index.sample(random)],
    logReference: (x) => first.logDensity(x[0]) + normal(0, 1).logDensity(x[1]) + index.logDensity(x[2]),
    potential,
    ...(gradient && { logReferenceGradient: (x) => [-x[0] / 4, -x[1], 0], potentialGradient: gradient }),
    ...(isLocal && { potentialChange: (x, k, value) => potential(x.with(k, value)) - potential(x) }),
  }).bind({});
}

function exactDraws(path, random) {
  // A fitted reference holds 4% of the prior, so its potential is at least the prior's plus log 0.04.
  const lowest = path.isFitted ? Math.log(0.04) : 0;
  return Array.from({ length: POINTS }, () => {
    const walker = newWalker(3);
    while (!path.draw(walker, random) || random.exponential() < BETA * (walker.potential - lowest));
    return walker;
  });
}

const STATISTICS = [
  (x) => Math.tanh(x[0]),
  (x) => Math.tanh(x[1]),
  (x) => Math.tanh(x[0] ** 2 / 4),
  (x) => Math.tanh(x[1] ** 2),
  (x) => Math.cos(3 * x[0]),
  (x) => x[2],
  (x) => Math.min(8, potential(x)),
];

/** The largest drift of any statistic, in standard errors, and the share of points that moved. */
function drift(before, step) {
  const after = before.map(copyWalker);
  for (const walker of after) for (let repeat = 0; repeat < 3; repeat++) step(walker);
  const scores = STATISTICS.map((statistic) => {
    const changes = before.map(({ x }, i) => statistic(after[i].x) - statistic(x));
    return variance(changes) > 0 ? Math.abs(mean(changes)) / Math.sqrt(variance(changes) / POINTS) : 0;
  });
  return {
    z: Math.max(...scores),
    moved: mean(before.map(({ x }, i) => Number(x.some((v, k) => v !== after[i].x[k])))),
    after,
  };
}

const prior = { reference: "prior" };
const fitted = { reference: "fitted", mixture: crookedMixture, priorShare: 0.04 };
const coordinate = (index, width, doubles) => (path, random) => {
  const kernel = new CoordinateSlice(path, random);
  return (walker, beta) => kernel.update(walker, index, beta, width, doubles);
};
const jump = (path, random) => {
  const kernel = jumpKernel.open(path, random, jumpKernel.newCursor(path));
  return (walker, beta) => kernel.move(walker, beta, { count: 1 }, () => false);
};
const residual = (doubles) => (path, random) => {
  const kernel = new StandardSlice(path, path.reference.charts, newChart(path.target), random);
  return (walker, beta) => {
    if (kernel.open(walker)) for (const index of [0, 1]) kernel.update(walker, index, beta, doubles);
  };
};
const direction = (path, random) => {
  const kernel = new DirectionSlice(path, random);
  return (walker, beta) => kernel.update(walker, beta, Float64Array.of(0, 0, 1), Float64Array.of(1, 0.5, 4));
};
const sweep = (path, random) => {
  const explorer = new Explorer(path, random, newSweepCursor());
  const kernels = [
    { name: "jump", count: 1 },
    { name: "slice", widths: Float64Array.of(2, 3, 4), doublingShare: 0.3 },
  ];
  return (walker, beta) => explorer.sweep(walker, beta, kernels, () => false);
};
const conditional = { ...fitted, mixture: crookedConditionals };
/** It pauses after every step, and goes on from its cursor alone. */
const trajectory = (path, random) => {
  const cursor = hamiltonianKernel.newCursor(path);
  return (walker, beta) => {
    while (!hamiltonianKernel.open(path, random, cursor).move(walker, beta, { stepSize: 0.3, angle: 1 }, () => true));
  };
};

describe.each([
  ["a slice by shrinkage", {}, prior, coordinate(0, 5, false)],
  ["a slice by doubling", {}, prior, coordinate(0, 0.4, true)],
  ["a slice on a circle", { isCircular: true }, prior, coordinate(0, 9, true)],
  ["a slice by local changes", { isLocal: true }, prior, coordinate(0, 3, true)],
  ["an integer with few values", { values: 7 }, prior, coordinate(2, 1, false)],
  ["an integer with many values", {}, prior, coordinate(2, 4, true)],
  ["a direction", {}, prior, direction],
  ["a jump on the prior's path", {}, { ...fitted, reference: "prior" }, jump],
  ["a jump on a fitted path", {}, fitted, jump],
  ["residual slices", {}, fitted, residual(false)],
  ["residual slices by doubling, on a circle", { isCircular: true }, fitted, residual(true)],
  ["a whole sweep", {}, fitted, sweep],
  ["a trajectory", { gradient: slopes }, conditional, trajectory],
  ["a trajectory with a wrong gradient", { gradient: (x) => [x[1], 0, 0] }, conditional, trajectory],
])("%s", (_, options, shape, make) => {
  const random = randomStream(1, "invariance");
  const path = new Path(targetWith(options), shape);
  const before = exactDraws(path, random);
  const step = make(path, random);

  test("leaves the tempered distribution invariant, and the walker's terms true", () => {
    const { z, moved, after } = drift(before, (walker) => step(walker, BETA));
    expect(z).toBeLessThan(4);
    expect(moved).toBeGreaterThan(0.2);
    for (const walker of after.slice(0, 200)) {
      path.evaluate(walker.x);
      expect([walker.potential, walker.logReference]).toEqual([
        expect.closeTo(path.potential, 9),
        expect.closeTo(path.logReference, 9),
      ]);
    }
  });

  test("is caught when run at the wrong temperature", () => {
    expect(drift(before, (walker) => step(walker, 1.4 * BETA)).z).toBeGreaterThan(6);
  });
});

test("a trajectory that is always accepted is caught", () => {
  const random = randomStream(1, "broken");
  const path = new Path(targetWith({ gradient: slopes }), conditional);
  const before = exactDraws(path, random);
  const step = trajectory(path, Object.assign(random, { exponential: () => Infinity }));
  expect(drift(before, (walker) => step(walker, BETA)).z).toBeGreaterThan(6);
});
