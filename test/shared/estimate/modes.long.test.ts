import { expect, test } from "vitest";
import { estimateInMemory, tourInMemory, tuneInMemory } from "../../../bench/in-memory.js";
import { bumps } from "../../../bench/problems/modes.js";
import { targetOf } from "../../../bench/problems/problem.js";
import { openBatch } from "../../../shared/estimate/batch.js";
import { estimate } from "../../../shared/estimate/estimates.js";
import type { TourSums } from "../../../shared/estimate/sums.js";
import { bernoulli, defineModel, normal } from "../../../shared/model/index.js";
import { DEFAULT_SETTINGS } from "../../../shared/sampler/settings.js";
import { finishWork } from "../../../shared/sampler/work.js";
import { gaussianWith } from "../../support/gaussian.js";

const PARTS = [
  { weight: 0.6, center: [-5], sd: 0.3 },
  { weight: 0.3, center: [0], sd: 0.1 },
  { weight: 0.1, center: [6], sd: 0.4 },
];
const three = targetOf(bumps("", PARTS));
const tuning = tuneInMemory(three, DEFAULT_SETTINGS);
const resultOf = (tuned, sums = tourInMemory(three, DEFAULT_SETTINGS, tuned)) =>
  estimate(sums, tuned, DEFAULT_SETTINGS);

function expectWeight({ mean, mcse }, exact) {
  expect(Math.abs(mean - exact)).toBeLessThan(4 * mcse);
  expect(mcse).toBeLessThan(0.02);
}

test("each mode has its weight, mean and sd, the heaviest first", () => {
  const { modes, quantities, tours } = resultOf(tuning);
  expect(modes).toHaveLength(3);
  PARTS.forEach(({ weight, center, sd }, k) => {
    // The mode's effective tours bound the errors of its mean and sd.
    const error = sd / Math.sqrt(weight * tours.count * tours.effectiveness);
    expectWeight(modes[k].weight, weight);
    expect(Math.abs(modes[k].means["x[0]"] - center[0])).toBeLessThan(4 * error);
    expect(Math.abs(modes[k].sds["x[0]"] - sd)).toBeLessThan(4 * error);
    expect(error).toBeLessThan(0.1 * sd);
  });
  expect(modes[0].weight.mean).toBeCloseTo(quantities.inFirst.mean, 12);
  expect(modes[0].weight.mcse).toBeCloseTo(quantities.inFirst.mcse, 12);
  const pooled = modes.reduce((total, { weight, means }) => total + weight.mean * means["x[0]"], 0);
  expect(pooled).toBeCloseTo(quantities["x[0]"].mean, 10);
});

test("a flag that moves the reals makes two modes, whose widths survive at a billionth of the gap", () => {
  const model = defineModel({
    prior: (draw) => ({ z: draw("z", bernoulli(0.3)), x: draw("x", normal(0, 5)) }),
    logLikelihood: ({ z, x }) => normal(x, 0.2).logDensity(z ? 3 : -3),
    quantities: ({ z, x }) => ({ narrow: z + 1e-9 * x }),
  });
  const { modes } = estimateInMemory(model.bind({}));
  expect(modes.map(({ means }) => means.z)).toEqual([0, 1]);
  expectWeight(modes[1].weight, 0.3);
  expect(modes[1].sds.narrow / modes[1].sds.x / 1e-9).toBeCloseTo(1, 4);
});

test("one mode is one entry, and its tours keep nothing for it", () => {
  const target = gaussianWith();
  const tuned = tuneInMemory(target, DEFAULT_SETTINGS);
  const sums = tourInMemory(target, DEFAULT_SETTINGS, tuned);
  const { modes, quantities } = estimate(sums, tuned, DEFAULT_SETTINGS);
  expect(modes).toEqual([{ weight: { mean: 1, mcse: 0 }, means: expect.any(Object), sds: expect.any(Object) }]);
  expect([modes[0].means["x[1]"], modes[0].sds["x[1]"]]).toEqual([quantities["x[1]"].mean, quantities["x[1]"].sd]);
  expect(sums.tree.nodes.filter(({ byMode }) => byMode)).toEqual([]);
});

test("tours that met one mode of several are not sure of its weight", () => {
  let sums: TourSums | undefined;
  for (let end = 1; !sums?.arrivals; end++) {
    sums = finishWork(openBatch(three, DEFAULT_SETTINGS, tuning, { start: 0, end })).sums;
  }
  const { modes } = resultOf(tuning, sums);
  expect(modes.map(({ weight }) => weight.mcse > 0.1)).not.toContain(false);
  expect(
    resultOf(tuning, finishWork(openBatch(three, DEFAULT_SETTINGS, tuning, { start: 0, end: 0 })).sums).modes,
  ).toBeUndefined();
});

test("after an incomplete search, the weight of a mode that the mixture lacks is in no entry", () => {
  const settings = { ...DEFAULT_SETTINGS, reference: "prior" };
  const blind = tuneInMemory(targetOf(bumps("", PARTS.slice(0, 2))), settings);
  const { modes } = resultOf({ ...blind, partition: { ...blind.partition, isPartial: true } });
  expect(modes).toHaveLength(2);
  expectWeight(modes[0].weight, 0.6);
  expectWeight(modes[1].weight, 0.3);
});

test("a tuning with no partition gives the same estimates, and no modes", () => {
  const { modes: _modes, ...rest } = resultOf(tuning);
  expect(resultOf({ ...tuning, partition: undefined })).toEqual(rest);
});

test("light modes that few tours reach are no cause to warn among many", () => {
  const parts = Array.from({ length: 12 }, (_, k) => ({
    weight: k % 2 ? 0.005 : 0.97 / 6,
    center: [1.5 * k - 8],
    sd: 0.05,
  }));
  const target = targetOf(bumps("", parts));
  const settings = { ...DEFAULT_SETTINGS, precision: 0.2 };
  const tuned = tuneInMemory(target, settings);
  const sums = tourInMemory(target, settings, tuned);
  expect(Math.min(...sums.modes.tours)).toBeLessThan(10);
  expect(estimate(sums, tuned, settings).warnings).toEqual([]);
});
