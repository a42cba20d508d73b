import { type Estimates, estimate } from "../shared/estimate/estimates.js";
import { parallelNrst } from "../shared/estimate/parallel-nrst.js";
import type { Target } from "../shared/model/target.js";
import { DEFAULT_SETTINGS, type MethodSettings } from "../shared/sampler/settings.js";
import { tuneInMemory } from "../shared/tuning/rounds.js";

export { parallelNrst as tourInMemory, tuneInMemory };

/** A whole run on one thread with no store, to the same bits as a stored run's. */
export function estimateInMemory(target: Target, overrides: Partial<MethodSettings> = {}): Estimates {
  const settings = { ...DEFAULT_SETTINGS, ...overrides };
  const tuning = tuneInMemory(target, settings);
  return estimate(parallelNrst(target, settings, tuning), tuning, settings);
}
