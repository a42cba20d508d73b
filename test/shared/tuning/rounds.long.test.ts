import { describe, expect, test } from "vitest";
import { estimateInMemory, tuneInMemory } from "../../../bench/in-memory.js";
import { spikeAndSlab } from "../../../bench/problems/awkward.js";
import { unequalModes } from "../../../bench/problems/modes.js";
import { PAPER_PROBLEMS } from "../../../bench/problems/paper.js";
import { targetOf } from "../../../bench/problems/problem.js";
import { defineModel, normal, uniform } from "../../../shared/model/index.js";
import { decode, encode } from "../../../shared/run/stored/codec.js";
import { DEFAULT_SETTINGS } from "../../../shared/sampler/settings.js";
import { closeRound, openTask, startTuning } from "../../../shared/tuning/rounds.js";
import { expectAnswers } from "../../support/answers.js";
import { exactDraw, exactKernel, exactLogZ, gaussianWith } from "../../support/gaussian.js";

const [gaussian] = PAPER_PROBLEMS;
const tune = (target, overrides) => tuneInMemory(target, { ...DEFAULT_SETTINGS, ...overrides });
const stored = (value) => decode(Buffer.from(encode(value)));

describe("the paper's tuning", () => {
  const tuning = tune(gaussianWith(), { tuning: "paper", reference: "prior" });
  const { betas, affinities } = tuning.schedule;

  test("finds affinities of −log Z(β)", () => {
    expect(tuning.logEvidence.error).toBeLessThan(0.06);
    betas.forEach((beta, i) => {
      expect(Math.abs(affinities[i] + exactLogZ(beta))).toBeLessThan(4 * tuning.logEvidence.error);
    });
  });

  test("finds the barrier of 1.04, five levels, and even rejections", () => {
    expect(betas).toHaveLength(6);
    expect(tuning.barrier[5]).toBeCloseTo(1.04, 1);
    for (let i = 1; i <= 5; i++) expect(tuning.barrier[i] - tuning.barrier[i - 1]).toBeCloseTo(0.208, 1);
  });

  test("ends where log Z is 0, and no sooner where the likelihood has a large constant", () => {
    const rounds = [-exactLogZ(1), 1e7].map((constant) => {
      const target = gaussianWith({
        potential: (x) => x.reduce((sum, v) => sum - normal(v, 1).logDensity(2), -constant),
      });
      return tune(target, { tuning: "paper", reference: "prior", barrierTolerance: 0.05 }).rounds;
    });
    expect(rounds[0]).toBeLessThan(DEFAULT_SETTINGS.maxRounds);
    expect(rounds[1]).toBe(rounds[0]);
  });
});

test.each([
  [{ tuning: "paper", reference: "prior", maxRounds: 10 }],
  [{ tuning: "paper", maxRounds: 10 }],
  [{ affinity: "median", reference: "prior" }],
  [{ affinity: "median" }],
  [{ ladders: 1 }],
  [{ sweeps: 2, gridFactor: 4 }],
  [{ levels: 2, reference: "prior" }],
  [{ levels: 5, reference: "prior" }],
  [{ levels: 50, reference: "prior", precision: 0.15 }],
])("the Gaussian model has the same answers with %j", (overrides) => {
  const estimates = estimateInMemory(targetOf(gaussian), overrides);
  expectAnswers(gaussian, estimates);
  if (overrides.levels) expect(estimates.tuning.levels).toBe(overrides.levels);
});

test("sweeps follow the autocorrelation of V", () => {
  // A kernel that draws afresh once in ten calls has autocorrelation 0.9ⁿ, which falls below 0.5 at n = 7.
  const kernel = (x, beta, random) => random.uniform() < 0.1 && exactKernel(x, beta, random);
  const settings = { tuning: "paper", reference: "prior", levels: 3, maxRounds: 13, barrierTolerance: 1e-9 };
  const { sweeps } = tune(gaussianWith({ kernel }), { ...settings, maxCorrelation: 0.5 }).schedule;
  for (const count of sweeps.slice(1)) expect(Math.abs(count - 7)).toBeLessThanOrEqual(1);
});

test("a reference without its constant is never replaced, so the evidence stays right", () => {
  const target = gaussianWith({
    normalized: false,
    drawReference: (random) => exactDraw(0, random),
    logReference: (x) => -(x[0] ** 2 + x[1] ** 2 + x[2] ** 2) / 8,
  });
  const estimates = estimateInMemory(target);
  expect(estimates.tuning.reference).toBe("prior");
  expectAnswers(gaussian, estimates);
});

test("a fitted reference is kept only where it has the lower barrier", () => {
  const flat = defineModel({ prior: (draw) => draw("x", uniform(0, 1), 2), logLikelihood: () => 0 }).bind({});
  expect(tune(flat).reference).toBe("prior");
  expect(tune(targetOf(gaussian)).reference).toBe("fitted");
});

test("a likelihood that is zero everywhere is refused, with the number of draws", () => {
  const model = defineModel({ prior: (draw) => draw("x", uniform(0, 1)), logLikelihood: () => -Infinity });
  expect(() => tune(model.bind({}))).toThrow(/No possible point was found in 1,000,000 draws/);
});

test.each([
  [unequalModes, { particles: 30 }],
  [spikeAndSlab, { particles: 30 }],
  [gaussian, { tuning: "paper", reference: "prior", maxRounds: 5 }],
])("tuning that is stored and resumed every few updates has the same bits (%#)", (problem, overrides) => {
  const settings = { ...DEFAULT_SETTINGS, ladders: 2, ...overrides };
  const target = targetOf(problem);
  let calls = 0;
  let state = startTuning();
  while (!state.tuning) {
    const tasks = Array.from({ length: state.tasks }, (_, index) => {
      let work = openTask(target, settings, state, index);
      while (!work.advance(() => ++calls % 211 === 0))
        work = openTask(target, settings, state, index, stored(work.save()));
      return stored(work.save());
    });
    state = stored(closeRound(target, settings, state, tasks));
  }
  expect(calls).toBeGreaterThan(2000);
  expect(encode(state.tuning)).toBe(encode(tuneInMemory(target, settings)));
});
