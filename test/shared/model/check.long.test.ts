import { expect, it } from "vitest";
import xy from "../../../examples/paper/xy.js";
import { checkModel } from "../../../shared/model/check/check-model.js";
import {
  defineModel,
  defineTarget,
  gamma,
  type Model,
  normal,
  poisson,
  type TargetDefinition,
  uniform,
} from "../../../shared/model/index.js";

const check = (model: Model) => checkModel(model, {}, { seed: 1, secondsPerCheck: Infinity });
const doubts = (model: Model) =>
  check(model).checks.filter(({ status }) => status === "failed" || status === "warning");

/** A normal mean observed once, and a count. The kernel draws the mean exactly. */
const HEALTHY: TargetDefinition = {
  normalized: true,
  coordinates: ["mean", { name: "count", kind: "integer", lower: 0 }],
  drawReference: (random) => [2 * random.normal(), poisson(3).sample(random)],
  logReference: (x) => normal(0, 2).logDensity(x[0]) + poisson(3).logDensity(x[1]),
  potential: (x) => 0.5 * (x[0] - 2) ** 2,
  potentialChange: (x, i, value) => (i === 0 ? 0.5 * ((value - 2) ** 2 - (x[0] - 2) ** 2) : 0),
  kernel(x, beta, random) {
    x[0] = (2 * beta) / (beta + 0.25) + random.normal() / Math.sqrt(beta + 0.25);
  },
};
const broken = (changes: Partial<TargetDefinition>) => defineTarget({ ...HEALTHY, kernel: undefined, ...changes });
const onUnit = (logLikelihood: (x: number) => number) =>
  defineModel({ prior: (draw) => draw("x", uniform(0, 1)), logLikelihood });

it("runs every check on a healthy target, and passes it", () => {
  const { ok, checks, secondsPerEvaluation } = check(defineTarget(HEALTHY));
  expect(checks.filter(({ status }) => status === "passed").map(({ name }) => name)).toEqual([
    "draws",
    "support",
    "determinism",
    "tails",
    "quantities",
    "sampler",
    "normalization",
    "changes",
    "kernel",
  ]);
  expect(ok).toBe(true);
  expect(secondsPerEvaluation).toBeGreaterThan(0);
});

it("passes bounded, heavy-tailed and dependent references", () => {
  const dependent = defineTarget({
    normalized: true,
    drawReference(random) {
      const scale = gamma(0.5, 1).sample(random);
      return [scale, uniform(0, 1 / scale).sample(random)];
    },
    logReference: (x) =>
      x[0] > 0 ? gamma(0.5, 1).logDensity(x[0]) + uniform(0, 1 / x[0]).logDensity(x[1]) : -Infinity,
    potential: () => 0,
  });
  expect(doubts(dependent)).toEqual([]);
});

it("passes the XY model's circular coordinates and changes", () => {
  const { checks } = checkModel(xy, {}, { seed: 1, secondsPerCheck: 0.3 });
  expect(checks.filter(({ status }) => status === "failed")).toEqual([]);
  expect(checks.find(({ name }) => name === "changes")?.status).toBe("passed");
});

it("measures the impossible share", () => {
  const share = check(onUnit((x) => (x < 0.3 ? 0 : -1e100))).impossibleShare;
  expect(Math.abs((share as number) - 0.7)).toBeLessThan(4 * Math.sqrt(0.21 / 20_000));
});

let calls = 0;
const clock = () => Math.floor(calls++ / 1000);

it.each<[string, string, Model, RegExp]>([
  [
    "a sampler 10% too wide",
    "sampler",
    broken({ normalized: false, drawReference: (random) => [2.2 * random.normal(), poisson(3).sample(random)] }),
    /pulls (mean inwards|logReference up)/,
  ],
  [
    "a sampler of counts from 1",
    "sampler",
    broken({ normalized: false, drawReference: (random) => [2 * random.normal(), 1 + poisson(3).sample(random)] }),
    /count down/,
  ],
  [
    "a sampler with the wrong weights of two modes",
    "sampler",
    defineTarget({
      drawReference: (random) => [random.normal() + (random.uniform() < 0.4 ? 100 : -100)],
      logReference: (x) => -0.5 * (Math.abs(x[0]) - 100) ** 2,
      potential: () => 0,
    }),
    /x\[0\] up/,
  ],
  [
    "a dropped constant",
    "normalization",
    broken({ logReference: (x) => HEALTHY.logReference(x) + 0.1 }),
    /integral is 0\.(09|10)/,
  ],
  [
    "a change of the wrong sign",
    "changes",
    broken({ potentialChange: (...move) => -(HEALTHY.potentialChange?.(...move) ?? 0) }),
    /potentialChange gave/,
  ],
  ["a reference said to be flat", "changes", broken({ logReferenceChange: () => 0 }), /logReferenceChange gave 0/],
  [
    "a kernel that ignores beta",
    "kernel",
    broken({ kernel: (x, _, random) => HEALTHY.kernel?.(x, 1, random) }),
    /not leave/,
  ],
  [
    "a kernel that ignores the potential",
    "kernel",
    broken({ kernel: (x, _, random) => HEALTHY.kernel?.(x, 0, random) }),
    /not leave/,
  ],
  ["a kernel that stays", "kernel", broken({ kernel: () => {} }), /never moved/],
  [
    "a kernel with Math.random",
    "determinism",
    broken({ kernel: (x) => x.fill(Math.round(Math.random())) }),
    /Math\.random/,
  ],
  ["a rare NaN", "draws", onUnit((x) => (x < 0.001 ? Number.NaN : 0)), /NaN.*x = 0\.000/s],
  [
    "a NaN far out",
    "tails",
    defineModel({ prior: (draw) => draw("x", normal(0, 1)), logLikelihood: (x) => Math.log(x + 8) }),
    /Math\.log/,
  ],
  ["a slow clock", "determinism", onUnit((x) => x * clock()), /and then/],
  ["no possible point", "support", onUnit(() => -Infinity), /No possible point was found in 1020000 draws/],
  ["a thin support", "support", onUnit((x) => (x < 0.002 ? 0 : -Infinity)), /99\.\d+% of the prior/],
  ["an infinite quantity", "quantities", broken({ quantities: () => ({ odds: 1 / 0 }) }), /"odds" is Infinity/],
  ["a fault at once", "start", onUnit(() => Math.random()), /Math\.random/],
])("catches %s", (_, name, model, message) => {
  const found = doubts(model);
  expect(found[0]).toMatchObject({ name, message: expect.stringMatching(message) });
});

const GRADIENTS = { logReferenceGradient: (x) => [-x[0] / 4, 0], potentialGradient: (x) => [x[0] - 2, 0] };

it("passes right gradients, and says when a run would not use them", () => {
  expect(check(broken(GRADIENTS)).checks).toContainEqual(
    expect.objectContaining({ name: "gradients", status: "passed" }),
  );
  expect(doubts(broken({ ...GRADIENTS, normalized: false }))).toContainEqual(
    expect.objectContaining({ name: "gradients", message: expect.stringContaining("normalized: true") }),
  );
});

it.each([
  ["potentialGradient", (x) => [2 - x[0], 0]],
  ["potentialGradient", (x) => [1.01 * (x[0] - 2), 0]],
  ["potentialGradient", () => [NaN, 0]],
  ["logReferenceGradient", (x) => [-x[0] / 2, 0]],
])("names a wrong %s and its coordinate (%#)", (name, gradient) => {
  expect(doubts(broken({ ...GRADIENTS, [name]: gradient }))).toEqual([
    { name: "gradients", status: "failed", message: expect.stringMatching(new RegExp(`^${name} gives .* for mean,`)) },
  ]);
});
