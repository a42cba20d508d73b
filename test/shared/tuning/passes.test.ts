import { expect, it } from "vitest";
import { defineModel, normal, poisson } from "../../../index.js";
import { decode, encode, hashOf } from "../../../shared/run/stored/codec.js";
import { DEFAULT_SETTINGS } from "../../../shared/sampler/settings.js";
import {
  closeRound,
  divideRound,
  openTask,
  plansOf,
  startTuning,
  tuneInMemory,
} from "../../../shared/tuning/rounds.js";

const settings = { ...DEFAULT_SETTINGS, search: 0, ladders: 2 };
const model = defineModel({
  prior: (draw) => ({ x: draw("x", normal(0, 10), 2), k: draw("k", poisson(3)) }),
  logLikelihood: ({ x, k }) => normal(x[0] ** 2, 0.3).logDensity(x[1]) + normal(k, 0.5).logDensity(x[0]),
});
const stored = <T>(value: T) => decode(Buffer.from(encode(value))) as T;

it("rounds of populations give the same bits pass by pass, with every task stored at every tenth update", () => {
  const target = model.bind({});
  let state = startTuning();
  let criticalPath = 0;
  let passes = 0;
  while (!state.tuning) {
    const plans = plansOf(settings, state);
    if (plans && !state.division) state = divideRound(state, plans);
    const tasks = Array.from({ length: state.tasks }, (_, index) => {
      let updates = 0;
      let work = openTask(target, settings, state, index);
      while (!work.advance(() => plans !== undefined && ++updates % 10 === 0)) {
        work = openTask(target, settings, state, index, stored(work.save()));
      }
      return stored(work.save());
    });
    criticalPath += Math.max(...tasks.map(({ evaluations }) => evaluations));
    passes += Number(plans !== undefined);
    state = stored(closeRound(target, settings, state, tasks));
  }
  expect(passes).toBeGreaterThan(15);
  expect(hashOf(state.tuning)).toBe(hashOf(stored(tuneInMemory(target, settings))));
  // The critical path that a result states is one that a run can take.
  expect(state.tuning.criticalPath).toBe(criticalPath);
});
