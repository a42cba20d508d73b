import { describe, expect, test } from "vitest";
import { randomStream } from "../../../../shared/math/random.js";
import { Ascent, startAscent } from "../../../../shared/tuning/search/ascent.js";
import { drawStart } from "../../../../shared/tuning/search/guided.js";
import { followStarts } from "../../../../shared/tuning/search/starts.js";
import { Surface } from "../../../../shared/tuning/search/surface.js";
import {
  banana,
  evaluatorOf,
  PRIOR_SD,
  rotatedNormal,
  searchInMemory,
  shaped,
  TILTED,
} from "../../../support/search.js";

describe.each([
  { name: "a rotated normal", logDensity: rotatedNormal, top: TILTED.center, steps: 40 },
  { name: "a banana", logDensity: banana, top: [1, 1], steps: 100 },
])("on $name", ({ logDensity, top, steps }) => {
  const target = shaped(top.length, logDensity);

  test(`the ascent never falls, and is at the top within ${steps} steps`, () => {
    const surface = new Surface(target, evaluatorOf(target));
    const random = randomStream(1, "ascent");
    for (let start = 0; start < 20; start++) {
      const from = surface.enter(drawStart(target, random));
      const ascent = new Ascent(surface, startAscent(from), new Float64Array(top.length).fill(PRIOR_SD));
      for (let step = 0; step < steps; step++) expect(ascent.step()).toBeGreaterThanOrEqual(0);
      // A hundredth of a nat is a seventh of a standard deviation.
      expect(logDensity(ascent.point.y)).toBeGreaterThan(-0.01);
    }
  });

  test("the search lists one peak, at the top", () => {
    const { stage, learned } = searchInMemory(target, { search: 1000 });
    expect(learned.search).toMatchObject({ starts: 1000, modesFound: 1, isComplete: true });
    const { peaks } =
      stage.name === "fit" ? stage.fit : (stage as Extract<typeof stage, { name: "chains" }>).groundwork;
    expect(peaks).toHaveLength(1);
    expect(logDensity(peaks[0].x)).toBeGreaterThan(-0.01);
  });
});

test("a start in the basin of a known normal costs under 4 evaluations", () => {
  const target = shaped(4, rotatedNormal);
  // Every axis has a quarter of each principal precision.
  const width = 2 / Math.hypot(...TILTED.sds.map((sd) => 1 / sd));
  const peak = { x: Float64Array.from(TILTED.center), height: 0, widths: new Float64Array(4).fill(width) };
  const known = { scales: new Float64Array(4).fill(PRIOR_SD), peaks: [peak], waymarks: [], centers: [] };
  const plan = { given: [], draws: 1000, drawsPerGuided: 10, budget: Infinity };
  let calls = 0;
  const counted = (x: Float64Array) => {
    calls++;
    return evaluatorOf(target)(x);
  };
  const outcome = followStarts(target, known, plan, counted, randomStream(1, "starts"));
  expect(outcome).toMatchObject({ followed: 1000, found: [], hits: [[0, 1000]] });
  expect(calls).toBeLessThan(4 * 1000);
});
