import { describe, expect, it } from "vitest";
import { tuneInMemory } from "../../../bench/in-memory.js";
import { openBatch } from "../../../shared/estimate/batch.js";
import { momentsOf } from "../../../shared/estimate/sums.js";
import { wouldOverturn } from "../../../shared/estimate/unfinished.js";
import { defineTarget, normal } from "../../../shared/model/index.js";
import type { Target } from "../../../shared/model/target.js";
import { DEFAULT_SETTINGS } from "../../../shared/sampler/settings.js";
import { finishWork } from "../../../shared/sampler/work.js";

/** From N(0, 1) to N(0, sd), under a kernel that draws exactly. */
function widening(sd: number): Target {
  return defineTarget({
    drawReference: (random) => [random.normal()],
    logReference: (x) => normal(0, 1).logDensity(x[0]),
    potential: (x) => normal(0, 1).logDensity(x[0]) - normal(0, sd).logDensity(x[0]),
    kernel(x, beta, random) {
      x[0] = normal(0, (1 - beta + beta / sd ** 2) ** -0.5).sample(random);
    },
  }).bind({});
}

describe("an unfinished tour", () => {
  const settings = { ...DEFAULT_SETTINGS, reference: "prior" as const, search: 0 };
  const target = widening(0.01);
  const tuning = tuneInMemory(target, settings);
  const moments = momentsOf(finishWork(openBatch(target, settings, tuning, { start: 0, end: 2000 })).sums);

  it("of a healthy run overturns nothing, wherever it is paused", () => {
    const work = openBatch(target, settings, tuning, { start: 2000, end: 2300 });
    let pauses = 0;
    for (; !work.advance(() => true); pauses++) expect(wouldOverturn(work.save(), moments, tuning)).toBe(false);
    expect(pauses).toBeGreaterThan(2000);
  });

  it.each([
    ["many visits", { steps: 500, visits: 490 }, 0, true],
    ["many steps below the top", { steps: 2000, visits: 0 }, 0, true],
    ["a few visits far from the mean", { steps: 30, visits: 12 }, 1e4, true],
    ["a few visits near the mean", { steps: 30, visits: 12 }, 0, false],
  ])("with %s: %j, sum %d, overturns: %s", (_name, length, total, expected) => {
    const work = openBatch(target, settings, tuning, { start: 2000, end: 2300 });
    while (!work.save().underWay) work.advance(() => true);
    const state = work.save();
    Object.assign(state.underWay?.length ?? {}, length);
    state.underWay?.record.totals.fill(total);
    expect(wouldOverturn(state, moments, tuning)).toBe(expected);
  });
});
