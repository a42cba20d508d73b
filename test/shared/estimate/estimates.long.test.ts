import { describe, expect, test } from "vitest";
import { estimateInMemory, tourInMemory, tuneInMemory } from "../../../bench/in-memory.js";
import { discreteIndex, farScales } from "../../../bench/problems/awkward.js";
import { PAPER_PROBLEMS } from "../../../bench/problems/paper.js";
import { targetOf } from "../../../bench/problems/problem.js";
import { estimate } from "../../../shared/estimate/estimates.js";
import { toursNeeded } from "../../../shared/estimate/parallel-nrst.js";
import { posteriorDraws, rejectionRates } from "../../../shared/estimate/views.js";
import { mean } from "../../../shared/math/statistics.js";
import { DEFAULT_SETTINGS } from "../../../shared/sampler/settings.js";
import { expectAnswers } from "../../support/answers.js";
import { exactLogZ, gaussianWith } from "../../support/gaussian.js";

const Z_95 = 1.959964;

describe("on the Gaussian model's own path", () => {
  const settings = { ...DEFAULT_SETTINGS, precision: 0.07, evidencePath: true };
  const target = gaussianWith({
    quantities: (x) => ({ clipped: Math.max(1.6, x[0]), rare: x[0] > 1.6 + 5.2 * Math.sqrt(0.8) }),
  });
  const tuning = tuneInMemory(target, settings);
  const sums = tourInMemory(target, settings, tuning);
  const result = estimate(sums, tuning, settings);
  const x = result.quantities["x[0]"];

  test("trial tours come from TE∞, and the last from the measured TE", () => {
    const effective = 4 * (Z_95 / 0.07) ** 2;
    expect(result.tours.limit).toBe(1 / (1 + 2 * result.tuning.barrier));
    const first = (evaluations: number) => toursNeeded(undefined, { ...tuning, evaluations }, settings);
    // After dear tuning the first wave is a quarter longer, so that a second is rare.
    const least = Math.ceil(effective / result.tours.limit);
    expect([first(0), first(1e12)]).toEqual([least, Math.floor(1.25 * least)]);
    expect(result.tours.count * result.tours.effectiveness).toBeGreaterThanOrEqual(effective);
    expect(result.tours.count * result.tours.effectiveness).toBeLessThan(1.2 * effective);
    expect(result.tours.precision).toBeLessThanOrEqual(0.07);
  });

  test("sd and quantiles are the posterior's", () => {
    const sd = Math.sqrt(0.8);
    expect(x.ess).toBeGreaterThan(4000);
    expect(Math.abs(x.sd - sd)).toBeLessThan((4 * sd) / Math.sqrt(x.ess));
    // The standard error of a normal's 5% quantile is 2.11 sd/√n, and that of its median 1.25.
    for (const [p, z, error] of [
      ["0.05", -1.644854, 2.11],
      ["0.5", 0, 1.25],
      ["0.95", 1.644854, 2.11],
    ]) {
      expect(Math.abs(x.quantiles[p] - 1.6 - z * sd)).toBeLessThan((4 * error * sd) / Math.sqrt(x.ess));
    }
  });

  test("a quantile inside an atom is the atom", () => {
    expect(result.quantities.clipped.quantiles["0.25"]).toBe(1.6);
  });

  test("an event of probability 1e-7 gets an interval that holds it, and a warning", () => {
    const { mean, mcse, interval } = result.quantities.rare;
    expect([mean, interval[0]]).toEqual([0, 0]);
    expect(mcse).toBeGreaterThan(0);
    expect(interval[1]).toBeGreaterThan(1e-7);
    expect(interval[1]).toBeLessThan(0.002);
    expect(result.warnings).toEqual([expect.objectContaining({ code: "constant-quantity", quantities: ["rare"] })]);
  });

  test("log Z(β) is right at every level", () => {
    expect(result.evidencePath).toHaveLength(result.tuning.levels + 1);
    for (const { beta, mean, mcse } of result.evidencePath) {
      expect(mcse).toBeLessThan(0.02);
      expect(Math.abs(mean - exactLogZ(beta))).toBeLessThanOrEqual(4 * mcse);
    }
  });

  test("the saved draws are bounded in number and unbiased", () => {
    const draws = posteriorDraws(sums);
    expect(draws).toHaveLength(2000);
    expect(Math.abs(mean(draws.map((draw) => draw[0])) - 1.6)).toBeLessThan(
      4 * Math.hypot(x.mcse, x.sd / Math.sqrt(2000)),
    );
  });

  test("the tours' rejection rates add up to the barrier", () => {
    const total = rejectionRates(sums).reduce((sum, { up, down }) => sum + (up + down) / 2, 0);
    expect(total).toBeCloseTo(1.04, 1);
  });

  test("the critical path is a part of the evaluations that includes the longest tour", () => {
    const { criticalPath, longestTour, tuning: spent } = result.evaluations;
    expect(criticalPath).toBe(longestTour + tuning.criticalPath);
    // No round has more than 1,000 tasks.
    expect(tuning.criticalPath).toBeGreaterThan(spent / 1000);
    expect(tuning.criticalPath).toBeLessThan(spent / 50);
  });

  test("wrong affinities cost tours and leave the answers right", () => {
    const affinities = tuning.schedule.affinities.map((c, level) => c + (level % 2 ? 0.5 : -0.15 * level));
    const tilted = { ...tuning, schedule: { ...tuning.schedule, affinities } };
    const estimates = estimate(tourInMemory(target, settings, tilted), tilted, settings);
    expect(estimates.tours.count).toBeGreaterThan(result.tours.count);
    expectAnswers(PAPER_PROBLEMS[0], estimates);
  });

  test("with no tours nothing is claimed", () => {
    const none = estimate(undefined, tuning, settings);
    expect([none.logEvidence.mean, none.quantities["x[0]"].mean, none.tours.count]).toEqual([
      Number.NaN,
      Number.NaN,
      0,
    ]);
  });
});

test("sds keep their digits at 1e9 and at 1e-9", () => {
  const { x, y } = estimateInMemory(targetOf(farScales)).quantities;
  expect(Math.abs(x.sd / Math.SQRT1_2 - 1)).toBeLessThan(4 / Math.sqrt(2 * 1500));
  expect(Math.abs(y.sd / (1e-9 * Math.SQRT1_2) - 1)).toBeLessThan(4 / Math.sqrt(2 * 1500));
});

test("the quantiles of an integer are its values", () => {
  expect(estimateInMemory(targetOf(discreteIndex)).quantities.k.quantiles).toEqual({
    0.05: 0,
    0.25: 1,
    0.5: 2,
    0.75: 2,
    0.95: 2,
  });
});
