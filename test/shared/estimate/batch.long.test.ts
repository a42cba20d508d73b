import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { tuneInMemory } from "../../../bench/in-memory.js";
import { cutOff, spikeAndSlab } from "../../../bench/problems/awkward.js";
import { unequalModes } from "../../../bench/problems/modes.js";
import { targetOf } from "../../../bench/problems/problem.js";
import { openBatch } from "../../../shared/estimate/batch.js";
import { estimate } from "../../../shared/estimate/estimates.js";
import { mergeSums } from "../../../shared/estimate/sums.js";
import { posteriorDraws, runningEstimates } from "../../../shared/estimate/views.js";
import { decode, encode } from "../../../shared/run/stored/codec.js";
import { DEFAULT_SETTINGS } from "../../../shared/sampler/settings.js";

const TOURS = 300;
const stored = (value) => decode(Buffer.from(encode(value)));

describe.each([
  ["a fitted path", spikeAndSlab, {}, 0],
  ["the prior's path", unequalModes, { reference: "prior" }, 0],
  ["impossible draws and long stays at the top", cutOff("", 0.1, -Infinity), {}, 3],
])("tours on %s", (_, problem, overrides, tilt) => {
  const settings = { ...DEFAULT_SETTINGS, particles: 30, draws: 50, ...overrides };
  const target = targetOf(problem);
  const tuning = tuneInMemory(target, settings);
  tuning.schedule.affinities[tuning.schedule.affinities.length - 1] += tilt;

  const batch = (start, end, stride = Infinity) => {
    let calls = 0;
    let work = openBatch(target, settings, tuning, { start, end });
    while (!work.advance(() => ++calls % stride === 0)) {
      work = openBatch(target, settings, tuning, { start, end }, stored(work.save()));
    }
    return stored(work.save()).sums;
  };
  const outcome = (sums) =>
    encode([
      estimate(sums, tuning, settings),
      posteriorDraws(sums),
      runningEstimates(sums, tuning, settings, 0),
      sums.traces,
    ]);
  const whole = outcome(batch(0, TOURS));

  test("give the same bits wherever batches are cut", () => {
    const cuts = fc.uniqueArray(fc.integer({ min: 1, max: TOURS - 1 }), { maxLength: 8 });
    fc.assert(
      fc.property(cuts, fc.boolean(), (inner, fromRight) => {
        const edges = [0, ...inner.sort((a, b) => a - b), TOURS];
        const parts = edges.slice(1).map((end, i) => batch(edges[i], end));
        const merged = fromRight ? parts.reduceRight((right, left) => mergeSums(left, right)) : parts.reduce(mergeSums);
        return outcome(merged) === whole;
      }),
      { seed: 1, numRuns: 8 },
    );
  });

  test("give the same bits when stored and resumed in mid-sweep", () => {
    expect(outcome(batch(0, TOURS, 101))).toBe(whole);
  });

  test("refuse to merge with a gap or an overlap", () => {
    expect(() => mergeSums(batch(0, 5), batch(6, 9))).toThrow(/lost or doubled/);
    expect(() => mergeSums(batch(0, 5), batch(4, 9))).toThrow(/lost or doubled/);
  });
});
