import { expect, test } from "vitest";
import { estimateInMemory, tuneInMemory } from "../../../bench/in-memory.js";
import { randomEffects, twistedMeans } from "../../../bench/problems/gradients.js";
import { compileProblem, LARGE_FAMILIES, largeProblem } from "../../../bench/problems/large.js";
import { compare, targetOf } from "../../../bench/problems/problem.js";
import { logGamma, logSumExp } from "../../../shared/math/special.js";
import { sum } from "../../../shared/math/statistics.js";
import { decode, encode } from "../../../shared/run/stored/codec.js";
import { DEFAULT_SETTINGS } from "../../../shared/sampler/settings.js";
import { closeRound, openTask, startTuning } from "../../../shared/tuning/rounds.js";
import { expectAnswers } from "../../support/answers.js";

const stored = (value) => decode(Buffer.from(encode(value)));
const kernelsOf = ({ schedule }) => schedule.kernels.at(-1).map(({ name }) => name);

test.each([
  randomEffects({ groups: 100, isCentred: true, noise: 1 }),
  randomEffects({ groups: 100, isCentred: true, noise: 4 }),
  randomEffects({ groups: 100, isCentred: false, noise: 1 }),
  randomEffects({ groups: 30, isCentred: false, noise: 0.3 }),
  twistedMeans(40, "an integer shift"),
  twistedMeans(40, "an edge"),
  twistedMeans(40, "a narrow second mode"),
])("trajectories give the exact answers of $name", (problem) => {
  const target = targetOf(problem);
  const tuning = tuneInMemory(target, DEFAULT_SETTINGS);
  const estimates = estimateInMemory(target, {}, tuning);
  expect(kernelsOf(tuning)).toContain("hamiltonian");
  expectAnswers(problem, estimates);
  expect(estimates.tuning.barrier).toBeLessThan(0.6);
  expect(estimates.modes).toHaveLength(problem.name.includes("second mode") ? 2 : 1);
  expect(estimates.warnings).toEqual([]);
});

test.each([...Object.keys(LARGE_FAMILIES).map((family) => [family, 60]), ["wide-regression", 260]])(
  "the Stan program %s of %i parameters has its exact answers",
  async (family, size) => {
    const problem = await compileProblem(largeProblem(family, size));
    const target = targetOf(problem);
    const tuning = tuneInMemory(target, DEFAULT_SETTINGS);
    expect(tuning.mixture.components[0].rotation !== undefined).toBe(size > 200);
    expectAnswers(problem, estimateInMemory(target, {}, tuning));
  },
);

test("the long low shelf that a vague gamma prior gives a precision is weighed", async () => {
  const [groups, spread, vague] = [40, 1.4, 0.001];
  const y = Array.from({ length: groups }, (_, j) => (j % 2 === 0 ? 50 : -50) * spread);
  const program = `data { vector[${groups}] y; }
    parameters { vector[${groups}] theta; real<lower=0> precision; }
    model { precision ~ gamma(${vague}, ${vague}); theta ~ normal(0, inv_sqrt(precision)); y ~ normal(theta, 50); }
    generated quantities { int isOnShelf = log(precision) > -4; }`;
  const grid = Array.from({ length: 6000 }, (_, i) => -15 + (i + 0.5) / 200);
  const logTerms = grid.map((at) => {
    const variance = 50 ** 2 + Math.exp(-at);
    const logPrior = vague * (Math.log(vague) + at - Math.exp(at)) - logGamma(vague);
    return logPrior - (groups / 2) * (Math.log(2 * Math.PI * variance) + (50 * spread) ** 2 / variance);
  });
  const logTotal = logSumExp(logTerms);
  const isOnShelf = sum(logTerms.map((term, i) => (grid[i] > -4 ? Math.exp(term - logTotal) : 0)));
  const exact = { name: "shelf", program, data: { y }, logEvidence: logTotal - Math.log(200), means: { isOnShelf } };
  const problem = await compileProblem(exact);
  for (const seed of [1, 2, 3]) {
    const [evidence, shelf] = compare(problem, estimateInMemory(targetOf(problem), { seed }));
    expect(Math.max(Math.abs(evidence.z), Math.abs(shelf.z))).toBeLessThan(4);
    expect(shelf.mcse).toBeLessThan(isOnShelf / 2);
  }
});

test("a small model keeps its slices and its wide search, though it has gradients", () => {
  const tuning = tuneInMemory(targetOf(randomEffects({ groups: 3, isCentred: false, noise: 1 })), DEFAULT_SETTINGS);
  expect(kernelsOf(tuning)).not.toContain("hamiltonian");
  expect(tuning.search.starts).toBeGreaterThan(1000);
});

test.each([
  randomEffects({ groups: 25, isCentred: true, noise: 2 }),
  twistedMeans(22, "an integer shift"),
  twistedMeans(22, "a narrow second mode"),
])("tuning of $name has the same bits if it is stored and resumed every few steps", (problem) => {
  const settings = { ...DEFAULT_SETTINGS, ladders: 2, precision: 0.4 };
  const target = targetOf(problem);
  const paused = new Set();
  let calls = 0;
  let state = startTuning();
  while (!state.tuning) {
    const { stage } = state.underWay;
    const tasks = Array.from({ length: state.tasks }, (_, index) => {
      let work = openTask(target, settings, state, index);
      while (!work.advance(() => ++calls % 17 === 0)) {
        paused.add(stage.survey?.step.name ?? stage.name);
        work = openTask(target, settings, state, index, stored(work.save()));
      }
      return stored(work.save());
    });
    state = stored(closeRound(target, settings, state, tasks));
  }
  expect([...paused]).toEqual(expect.arrayContaining(["chains", "dependences", "fits", "climbs", "ladders"]));
  expect(encode(state.tuning)).toBe(encode(tuneInMemory(target, settings)));
});
