import { join } from "node:path";
import { expect, it } from "vitest";
import { defineModel, normal, run } from "../../../index.js";
import { openFolder } from "../../../runner/folder/open-folder.js";
import { timeStoredModel } from "../../../runner/local/warm-timing.js";
import { planOf } from "../../../shared/analysis/run-plan.js";
import { DEFAULT_CLOUD } from "../../../shared/planner/platforms.js";
import { folderWith } from "../../support/command.js";

it("forecasts from the best timing that a run has, and says when that is cold or brief", async () => {
  const model = defineModel({ prior: (draw) => ({ x: draw("x", normal(0, 1)) }), logLikelihood: ({ x }) => -x * x });
  const out = join(folderWith(), "run");
  await run({ model, out, precision: 0.3 });
  const opened = await openFolder(out);
  const timing = (seconds, each) => ({ seconds, evaluations: seconds / each });
  const plan = (warmTours, fresh) => {
    const timed = { ...opened, timings: { ...opened.timings, tours: timing(20, 8e-6), warmTours } };
    const assumptions = { localWorkers: 1, cloud: { ...DEFAULT_CLOUD, concurrency: 1 } };
    const { tourSeconds, warnings } = planOf(timed, {}, assumptions, fresh).plan;
    const microseconds = Math.round((1e6 * tourSeconds.mean * opened.sums.end) / opened.sums.evaluations);
    return [microseconds, warnings.find(({ code }) => code === "short-measurement")?.message];
  };
  expect(plan(timing(0.5, 2e-6))).toEqual([8, expect.stringMatching(/several times too long. Run more/)]);
  expect(plan(timing(3, 2e-6))).toEqual([2, expect.stringContaining("only a few seconds")]);
  expect(plan(timing(12, 2e-6))).toEqual([2, undefined]);
  expect(plan(timing(3, 2e-6), timing(2.5, 1e-6))).toEqual([1, undefined]);
  await expect(timeStoredModel(opened, 1)).rejects.toThrow("holds no model to time");
});
