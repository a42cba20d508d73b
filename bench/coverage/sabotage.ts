import { openBatch } from "../../shared/estimate/batch.js";
import { type Estimates, estimate } from "../../shared/estimate/estimates.js";
import { defineModel, defineTarget, normal, type TargetDefinition } from "../../shared/model/index.js";
import type { Target } from "../../shared/model/target.js";
import { DEFAULT_SETTINGS, type MethodSettings } from "../../shared/sampler/settings.js";
import { estimateInMemory, tourInMemory, tuneInMemory } from "../in-memory.js";
import { observed } from "../problems/awkward.js";
import { bumps } from "../problems/modes.js";
import { targetOf } from "../problems/problem.js";

/** A run made wrong on purpose, and the warning that it should get. */
export interface Sabotage {
  code: string;
  fault: string;
  run(seed: number): Estimates;
}

/** x ~ N(0, 3), observed at 0 with sd 0.002, under a kernel that draws exactly with the given chance and else stays. */
function stickyTarget(chance: number): Target {
  const exact = (beta: number): ReturnType<typeof normal> => normal(0, (1 / 9 + 250_000 * beta) ** -0.5);
  const blocks: TargetDefinition = {
    drawReference: (random) => [exact(0).sample(random)],
    logReference: (x) => exact(0).logDensity(x[0]),
    potential: (x) => -normal(x[0], 0.002).logDensity(0),
    kernel(x, beta, random) {
      if (random.uniform() < chance) x[0] = exact(beta).sample(random);
    },
  };
  return defineTarget(blocks).bind({});
}

/** Tunes on one target, then runs tours on another: a fixed number, or else to the precision. */
function mismatched(tuned: Target, toured: Target, overrides: Partial<MethodSettings>, tours?: number): Estimates {
  const settings = { ...DEFAULT_SETTINGS, ...overrides };
  const tuning = tuneInMemory(tuned, settings);
  if (tours === undefined) return estimate(tourInMemory(toured, settings, tuning), tuning, settings);
  const batch = openBatch(toured, settings, tuning, { start: 0, end: tours, limit: Infinity });
  batch.advance(() => false);
  return estimate(batch.save().sums, tuning, settings);
}

function withQuantity(quantity: (x: number) => number): Target {
  return defineModel({
    prior: (draw) => draw("x", normal(0, 2)),
    logLikelihood: (x) => normal(x, 1).logDensity(0),
    quantities: (x) => ({ quantity: quantity(x) }),
  }).bind({});
}

const healthy = stickyTarget(1);
const twoBumps = (weight: number): Target =>
  targetOf(
    bumps("", [
      { weight, center: [5], sd: 0.3 },
      { weight: 1 - weight, center: [-5], sd: 0.3 },
    ]),
  );

export const SABOTAGES: Sabotage[] = [
  {
    code: "tuning-unsettled",
    fault: "the paper's tuning, stopped after two rounds on a narrow posterior",
    run(seed) {
      const target = targetOf(observed("", 0, 1000, 3, 1e-4));
      return mismatched(target, target, { seed, tuning: "paper", reference: "prior", maxRounds: 2 }, 0);
    },
  },
  {
    code: "few-effective-tours",
    fault: "stopped after 100 tours",
    run: (seed) => mismatched(healthy, healthy, { seed }, 100),
  },
  {
    code: "evidence-disagreement",
    fault: "tuning never saw a mode that holds three quarters of the mass",
    run: (seed) =>
      mismatched(targetOf(bumps("", [{ weight: 0.25, center: [-5], sd: 0.3 }])), twoBumps(0.75), {
        seed,
        reference: "prior",
      }),
  },
  {
    code: "low-effectiveness",
    fault: "a kernel that moves once in 1,000 calls",
    run: (seed) => mismatched(healthy, stickyTarget(0.001), { seed }, 20_000),
  },
  {
    code: "heavy-tailed-visits",
    fault: "a posterior whose tails the reference lacks, and a kernel that is slow there",
    run(seed) {
      const target = defineTarget({
        drawReference: (random) => [random.normal()],
        logReference: (x) => normal(0, 1).logDensity(x[0]),
        potential: (x) => normal(0, 1).logDensity(x[0]) - normal(0, 2.5).logDensity(x[0]),
        kernel(x, beta, random) {
          if (random.uniform() < 0.001) x[0] = normal(0, (1 - 0.84 * beta) ** -0.5).sample(random);
        },
      }).bind({});
      return mismatched(target, target, { seed, levels: 1, sweeps: 1, maxRounds: 3 }, 3000);
    },
  },
  {
    code: "rare-mode",
    fault: "a mode of weight 0.004, at precision 0.5",
    run: (seed) => estimateInMemory(twoBumps(0.004), { seed, precision: 0.5 }),
  },
  {
    code: "heavy-tailed-quantity",
    fault: "a quantity with no mean",
    run: (seed) =>
      estimateInMemory(
        withQuantity((x) => 1 / x),
        { seed },
      ),
  },
  {
    code: "heavy-tailed-quantity",
    fault: "a quantity with a mean and no variance (tail index 1.5)",
    run: (seed) =>
      estimateInMemory(
        withQuantity((x) => Math.abs(x) ** (-1 / 1.5)),
        { seed },
      ),
  },
  {
    code: "constant-quantity",
    fault: "an event of probability 1e-7",
    run: (seed) =>
      estimateInMemory(
        withQuantity((x) => Number(x > 4.65)),
        { seed },
      ),
  },
];
