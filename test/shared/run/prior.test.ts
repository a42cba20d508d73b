import { describe, expect, it } from "vitest";
import { PRIOR_LEVELS, priorQuantiles } from "../../../shared/estimate/prior-quantiles.js";
import { normalQuantile } from "../../../shared/math/special.js";
import { loadModel } from "../../../shared/run/model/bundle.js";
import { readProgress } from "../../../shared/run/stored/progress.js";
import { MemoryStore } from "../../support/memory-store.js";
import { execute, outputsOf, requestFor } from "./machine.js";

/** The posterior of x is N(1, 0.01²), so only the prior reaches below −0.5. */
const bundleOf = (farOut: string) => `const { defineModel, normal } = require("nrst");
  exports.default = defineModel({
    prior: (draw) => ({ x: draw("x", normal(2, 1)) }),
    logLikelihood: ({ x }, { y }) => normal(x, 0.01).logDensity(y),
    quantities: ({ x }) => { if (x < -0.5) { ${farOut} } return { twice: 2 * x }; },
  });`;

async function runOf(farOut: string) {
  const store = new MemoryStore();
  expect((await execute(store, requestFor({}, bundleOf(farOut)))).next).toBe("done");
  return { prior: (await readProgress(store))?.prior, outputs: await outputsOf(store) };
}

describe("the prior that a run keeps for its report", () => {
  it("has the quantiles of each parameter, and nothing of derived quantities", async () => {
    const { prior = [] } = await runOf("");
    expect(prior.map(({ name }) => name)).toEqual(["x"]);
    // Under four standard errors with the fewest draws that are ever kept.
    for (const k of [20, 32, 44])
      expect(Math.abs(prior[0].quantiles[k] - 2 - normalQuantile(PRIOR_LEVELS[k]))).toBeLessThan(0.2);
  });

  it("changes no bit of the result, even if the model throws or never returns at a draw of it", async () => {
    const { outputs } = await runOf("");
    expect((await runOf("throw new Error()")).outputs).toEqual(outputs);
    expect(await runOf("for (;;);")).toEqual({ prior: [], outputs });
  });

  it("is empty where a stand-in takes the place of some parameter's prior", () => {
    const target = loadModel(bundleOf("")).bind({ y: 1 });
    const standingIn = (names) =>
      Object.create(target, { prior: { value: "stand-in" }, startsFromStandIn: { value: names } });
    expect([[], ["x"]].map((names) => priorQuantiles(standingIn(names), 1).length)).toEqual([1, 0]);
  });
});
