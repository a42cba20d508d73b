import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { groupedHierarchical } from "../../bench/experiments/grouped-hierarchical.js";
import { fbdr } from "../../bench/experiments/rivals/fbdr.js";
import { gt95 } from "../../bench/experiments/rivals/gt95.js";
import { independentLevels, onTheFly, uniformSchedule } from "../../bench/experiments/rivals/own-tuning.js";
import { sh16 } from "../../bench/experiments/rivals/sh16.js";
import { runTours } from "../../bench/experiments/tours.js";
import hierarchical from "../../examples/paper/hierarchical.js";
import { readData } from "../../shared/data/read.js";
import { randomStream } from "../../shared/math/random.js";
import { nonReversible } from "../../shared/sampler/tempering.js";

/** x ~ N(0, 2²), and 2 is observed with sd 1: the posterior is N(1.6, 0.8). */
const target = {
  coordinates: [{ name: "x", kind: "real" }],
  quantityNames: [],
  prior: "normalized",
  warnings: [],
  drawPrior(random, x) {
    x[0] = 2 * random.normal();
  },
  logPrior: (x) => -(x[0] ** 2) / 8,
  evaluate(x, density) {
    density.logPrior = this.logPrior(x);
    density.potential = (x[0] - 2) ** 2 / 2;
  },
  quantities() {},
};
const exactLogZ = (beta) => -Math.log(1 + 4 * beta) / 2 - (2 * beta) / (1 + 4 * beta);

/** The affinities are wrong on purpose: a correct step is valid under any. */
const schedule = {
  betas: Float64Array.of(0, 0.1, 0.3, 0.6, 1),
  affinities: Float64Array.of(0, 0.6, 0.7, 1.6, 1.3),
  sweeps: Float64Array.of(1, 1, 1, 1, 1),
  kernels: new Array(5).fill([{ name: "slice", widths: Float64Array.of(6), doublingShare: 0.15 }]),
};

/** The largest gap between a step's long-run shares of the levels at a fixed V and the exact ones. */
function imbalance(step, potential) {
  const random = randomStream(1, "balance");
  const index = { level: 0, direction: 1 };
  const steps = 200_000;
  const shares = new Array(5).fill(0);
  for (let n = 0; n < steps; n++) {
    step.move(index, potential, schedule, random);
    shares[index.level] += 1 / steps;
  }
  const weights = schedule.betas.map((beta, level) => Math.exp(schedule.affinities[level] - beta * potential));
  const total = weights.reduce((sum, weight) => sum + weight);
  return Math.max(...shares.map((share, level) => Math.abs(share - weights[level] / total)));
}

describe.each([
  ["GT95", gt95, 1],
  ["SH16", sh16, 2],
  ["FBDR", fbdr, 2],
  ["NRST", nonReversible, 2],
])("%s", (_, step, referenceVisits) => {
  it.each([0.2, 1.5, 4])("keeps the conditional distribution of the level at V = %d", (potential) => {
    expect(imbalance(step, potential)).toBeLessThan(0.008);
  });

  it("gives the exact posterior mean and evidence from independent tours", () => {
    const runs = Array.from({ length: 30 }, (_, run) => {
      let [visits, total] = [0, 0];
      const limits = { effectiveTours: 400, budget: Infinity };
      const { tours } = runTours({ target, schedule, step }, randomStream(1, "tours", run), limits, (walker, level) => {
        if (level === 4) [visits, total] = [visits + 1, total + walker.x[0]];
      });
      return [total / visits, Math.log(visits / tours / referenceVisits) - 1.3];
    });
    [1.6, exactLogZ(1)].forEach((exact, column) => {
      const errors = runs.map((run) => run[column] - exact);
      const bias = errors.reduce((sum, error) => sum + error) / 30;
      const standardError = Math.sqrt(errors.reduce((sum, error) => sum + (error - bias) ** 2, 0) / 29 / 30);
      expect(standardError).toBeLessThan(0.012);
      expect(Math.abs(bias)).toBeLessThan(4 * standardError);
    });
  });
});

it("catches a reversible step that lacks the Hastings factor at the ends", () => {
  const broken = {
    move(index, potential, { betas, affinities }, random) {
      const { level } = index;
      const next = level === 0 || (level < 4 && random.uniform() < 0.5) ? level + 1 : level - 1;
      const cost = (betas[next] - betas[level]) * potential - affinities[next] + affinities[level];
      if (random.exponential() > cost) index.level = next;
    },
  };
  expect(imbalance(broken, 1.5)).toBeGreaterThan(0.03);
});

it("lets FBDR jump over levels and SH16 stand still, which NRST never does", () => {
  const moves = (step) => {
    const random = randomStream(1, "moves");
    return new Set(
      Array.from({ length: 500 }, () => {
        const index = { level: 1, direction: 1 };
        step.move(index, 4, schedule, random);
        const top = { level: 3, direction: 1 };
        step.move(top, 0, schedule, random);
        return [`${index.level - 1}`, top.level === 3 && top.direction === 1 ? "still" : "moved"];
      }).flat(),
    );
  };
  expect(moves(fbdr)).toContain("3");
  expect(moves(sh16)).toContain("still");
  expect([...moves(nonReversible)].sort()).toEqual(["0", "1", "moved"]);
});

it("stops a run at its budget and says so", () => {
  const costs = runTours({ target, schedule, step: gt95 }, randomStream(1, "budget"), {
    effectiveTours: 1e6,
    budget: 5000,
  });
  expect(costs.hitBudget).toBe(true);
  expect(costs.serial).toBeGreaterThanOrEqual(5000);
  expect(costs.serial).toBeLessThan(5100);
});

it.each([
  ["independent levels", independentLevels],
  ["on the fly", onTheFly],
])("the rivals' tuning by %s finds −log Z(β)", (_, tune) => {
  const { betas, affinities } = tune(target, uniformSchedule(schedule, 20), 300_000, randomStream(1, "own"));
  expect(betas[5]).toBe(0.25);
  for (const level of [5, 20])
    expect(Math.abs(affinities[level] - affinities[0] + exactLogZ(betas[level]))).toBeLessThan(0.04);
});

it("gives the experiments' hierarchical model the example's densities", async () => {
  const bytes = readFileSync(new URL("../../examples/paper/hierarchical.csv", import.meta.url));
  const data = await readData([{ name: "hierarchical.csv", bytes }]);
  const random = randomStream(1, "points");
  const targets = [hierarchical.bind(data), groupedHierarchical(data)];
  for (let point = 0; point < 20; point++) {
    const x = Float64Array.from(targets[0].coordinates, () => 2 * random.normal());
    const [example, grouped] = targets.map((model) => [model.logPrior(x), model.potential(x)]);
    expect(grouped).toEqual(example.map((value) => expect.closeTo(value, 5)));
  }
});
