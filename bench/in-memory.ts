import { type Estimates, estimate } from "../shared/estimate/estimates.js";
import { repair } from "../shared/estimate/overrun.js";
import { parallelNrst } from "../shared/estimate/parallel-nrst.js";
import type { TourSums } from "../shared/estimate/sums.js";
import { beyondRepair, overturnedBy } from "../shared/estimate/unfinished.js";
import type { Target } from "../shared/model/target.js";
import { DEFAULT_SETTINGS, type MethodSettings } from "../shared/sampler/settings.js";
import { tuneInMemory } from "../shared/tuning/rounds.js";
import type { Tuning } from "../shared/tuning/tuning.js";

export { tuneInMemory };

/** The tours of this one tuning, however long they are: nothing is repaired. */
export function tourInMemory(target: Target, settings: MethodSettings, tuning: Tuning): TourSums {
  return parallelNrst(target, settings, tuning, Infinity).sums;
}

/** A whole run on one thread with no store, to the same bits as a stored run's. It may start from a given tuning. */
export function estimateInMemory(target: Target, overrides: Partial<MethodSettings> = {}, first?: Tuning): Estimates {
  const settings = { ...DEFAULT_SETTINGS, ...overrides };
  for (let tuning = first ?? tuneInMemory(target, settings); ; ) {
    const { sums, overrun } = parallelNrst(target, settings, tuning);
    if (!overrun) return estimate(sums, tuning, settings);
    const again = repair(tuning, sums, overrun);
    if (!again) {
      const estimates = overturnedBy(sums.end, estimate(sums, tuning, settings));
      return { ...estimates, warnings: [beyondRepair(tuning), ...estimates.warnings] };
    }
    tuning = tuneInMemory(target, settings, again);
  }
}
