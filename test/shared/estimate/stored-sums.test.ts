import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { tuneInMemory } from "../../../bench/in-memory.js";
import { openBatch } from "../../../shared/estimate/batch.js";
import {
  addHistogram,
  addValue,
  binsOf,
  coarsenHistogram,
  newHistogram,
  quantileOf,
} from "../../../shared/estimate/histogram.js";
import { sumsOfQuantity } from "../../../shared/estimate/moments.js";
import { sumsInPrefix } from "../../../shared/estimate/prefix.js";
import { coarsenSums, mergeSums, momentsOf } from "../../../shared/estimate/sums.js";
import { addMagnitudes, addTail, coarsenTail, newTail } from "../../../shared/estimate/tail.js";
import { randomStream } from "../../../shared/math/random.js";
import { defineModel, normal } from "../../../shared/model/index.js";
import { alignedSizes } from "../../../shared/planner/batches.js";
import { decode, encode } from "../../../shared/run/stored/codec.js";
import { joinPacked, packedBatchOf } from "../../../shared/run/stored/packed-batch.js";
import {
  addPackedHistograms,
  addPackedTails,
  packHistograms,
  packTails,
  unpackHistograms,
  unpackTails,
} from "../../../shared/run/stored/packing.js";
import { DEFAULT_SETTINGS } from "../../../shared/sampler/settings.js";
import { finishWork } from "../../../shared/sampler/work.js";
import { type Pilot, pilotOf } from "../../../shared/tuning/pilot.js";
import { MemoryStore } from "../../support/memory-store.js";

const SHAPES: Record<string, (z: number) => number> = {
  normal: (z) => z,
  "far from zero": (z) => 1e9 + z * 1e-5,
  "over many magnitudes": (z) => Math.exp(40 * z),
  "subnormal or infinite at times": (z) => Math.exp(500 * z),
  integer: (z) => Math.round(30 * z),
  "in tenths": (z) => Math.round(10 * z) / 10,
  "zero half of the time": (z) => Math.min(-0, z),
};

function histogramOf(pilot: Pilot, values: number[], isRounded = true) {
  const histogram = newHistogram(pilot);
  for (const value of values) addValue(histogram, pilot, value);
  if (isRounded) coarsenHistogram(histogram);
  return histogram;
}

function tailOf(values: number[]) {
  const tail = newTail();
  addMagnitudes(tail, Float64Array.from(values), values.length);
  return tail;
}

describe.each(Object.entries(SHAPES))("a quantity that is %s", (name, shape) => {
  const random = randomStream(1, name);
  const sample = (length: number) => Array.from({ length }, () => shape(random.normal()));
  const pilot = pilotOf(sample(500));
  const values = sample(3000);
  const [exact, rounded] = [false, true].map((isRounded) => histogramOf(pilot, values, isRounded));

  it("is rounded to the same bits however it was cut up", () => {
    const whole = tailOf(values);
    expect([...whole]).toEqual(
      values
        .map(Math.abs)
        .sort((a, b) => a - b)
        .slice(-whole.length),
    );
    coarsenTail(whole);
    const cuts = fc.uniqueArray(fc.integer({ min: 1, max: values.length - 1 }), { maxLength: 30, size: "max" });
    const property = fc.property(cuts, (inner) => {
      const edges = [0, ...inner.sort((a, b) => a - b)];
      const [histogram, tail] = [newHistogram(pilot), newTail()];
      for (const part of edges.map((edge, i) => values.slice(edge, edges[i + 1]))) {
        addHistogram(histogram, histogramOf(pilot, part));
        coarsenHistogram(histogram);
        addTail(tail, tailOf(part));
        coarsenTail(tail);
      }
      expect([histogram, tail]).toEqual([rounded, whole]);
    });
    fc.assert(property, { seed: 1, numRuns: 15 });
  });

  it("keeps each quantile to 1/64 of its bin, and exactly where it is discrete", () => {
    const bins = binsOf(exact);
    for (const probability of [0.05, 0.25, 0.5, 0.75, 0.93]) {
      const [before, after] = [bins, binsOf(rounded)].map((each) => quantileOf(each, probability));
      const { lower, upper } = bins.findLast((bin) => bin.lower <= before) ?? bins[0];
      if (before !== after) expect(Math.abs(after - before)).toBeLessThanOrEqual((upper - lower) / 64);
    }
  });

  it("comes back from its short form to the bit, rounded or not", () => {
    const crowded = rounded.map((value, at) => (at % 3 === 0 ? value * 2 ** 28 : value));
    expect(unpackHistograms(packHistograms([exact, rounded, crowded]))).toEqual([exact, rounded, crowded]);
    const tails = [tailOf(values), tailOf(values), tailOf(values.slice(0, 9))];
    coarsenTail(tails[1]);
    expect(unpackTails(packTails(tails))).toEqual(tails);
  });

  it("is added from its short form as from its long one", () => {
    const size = fc.oneof(fc.nat(200), fc.nat(1500));
    const property = fc.property(size, size, fc.boolean(), (first, second, isRounded) => {
      const parts = [values.slice(0, first), values.slice(first, first + second)];
      const [histogram, otherHistogram] = parts.map((part) => histogramOf(pilot, part, isRounded));
      const [tail, otherTail] = parts.map(tailOf);
      if (isRounded) coarsenTail(otherTail);
      const histograms = [histogram.slice(), histogram.slice()];
      const tails = [tail.slice(), tail.slice()];
      addPackedHistograms(histograms, packHistograms([otherHistogram, otherHistogram]));
      addPackedTails(tails, packTails([otherTail, otherTail]));
      addHistogram(histogram, otherHistogram);
      addTail(tail, otherTail);
      expect([...histograms, ...tails]).toEqual([histogram, histogram, tail, tail]);
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
  });
});

describe("batches of 300 quantities", () => {
  const target = defineModel({
    prior: (draw) => ({ x: draw("x", normal(0, 1)), y: draw("y", normal(0, 1)) }),
    logLikelihood: ({ x }) => normal(x, 0.5).logDensity(1),
    quantities: ({ x, y }) => ({ z: Array.from({ length: 298 }, (_, i) => x * Math.cos(i) + y * Math.sin(i)) }),
  }).bind({});
  const settings = { ...DEFAULT_SETTINGS, search: 0, draws: 0 };
  const tuning = tuneInMemory(target, settings);
  const batch = (start: number, end: number) => finishWork(openBatch(target, settings, tuning, { start, end })).sums;

  it("take under 1.5 kB a quantity, and merge from the store to the bits of one batch", () => {
    let end = 0;
    const texts = alignedSizes(0, [683, 683, 683]).map((size) => {
      end += size;
      return encode(batch(end - size, end));
    });
    for (const text of texts) expect(text.length / 300).toBeLessThan(1500);
    const merged = texts.map((text) => decode<ReturnType<typeof batch>>(Buffer.from(text))).reduce(mergeSums);
    expect(encode(merged)).toBe(encode(batch(0, 3 * 683)));
    // With its last line end lost, a batch is read the slow way and comes whole.
    for (const whole of [undefined, 0, 1]) {
      const stored = texts.map((text, k) => Buffer.from(k === whole ? text.trimEnd() : text));
      const joined = stored.map((bytes) => packedBatchOf(new MemoryStore(), "", bytes)).reduce(joinPacked, undefined);
      coarsenSums(joined);
      expect(encode(joined)).toBe(encode(merged));
    }
  });

  it("keep the running estimates to single precision", () => {
    const prefix = batch(0, 100).tree.prefixes.find(({ size }) => size === 64);
    const { ratio, sd } = sumsOfQuantity(momentsOf(batch(0, 64)), 7);
    const kept = sumsInPrefix(prefix, 7);
    expect(kept.sd / sd).toBeCloseTo(1, 6);
    for (const [key, value] of Object.entries(ratio)) expect(kept.ratio[key] / value).toBeCloseTo(1, 6);
  });
});

it("aligned batches cover the same tours, each within an eighth of its size", () => {
  const sizes = fc.array(fc.integer({ min: 1, max: 100_000 }), { minLength: 1 });
  const property = fc.property(fc.nat(), sizes, (first, even) => {
    const aligned = alignedSizes(first, even);
    expect(aligned.reduce((a, b) => a + b)).toBe(even.reduce((a, b) => a + b));
    for (const [i, size] of even.entries()) expect(Math.abs(aligned[i] - size)).toBeLessThanOrEqual(size / 8);
  });
  fc.assert(property, { seed: 1 });
});
