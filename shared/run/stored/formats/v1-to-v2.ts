import type { Migration } from "./migration.js";
import type * as v1 from "./v1.js";
import type * as v2 from "./v2.js";

const unchanged = <T>(stored: T): T => stored;

/** Format 1 did not store whether the target has a kernel of its own. A level skips the kernels that do not suit it. */
function kernelsOf({ jumps, widths, doublingShare }: v1.LevelKernel): v2.LevelKernel[] {
  return [{ name: "jump", count: jumps }, { name: "slice", widths, doublingShare }, { name: "own" }];
}

function tuningOf(tuning: v1.Tuning): v2.Tuning {
  const { schedule } = tuning;
  return {
    ...tuning,
    repairs: 0,
    dimension: schedule.kernels[0].widths.length,
    schedule: { ...schedule, kernels: schedule.kernels.map(kernelsOf) },
  };
}

/** Unfinished tuning starts afresh. A paused batch keeps its whole tours, and runs the one under way again. */
export function toVersion2<U extends v2.Unfinished>(): Migration<v1.Format, v2.Format<U>> {
  return {
    manifest: unchanged,
    data: unchanged,
    progress: unchanged,
    tuning: ({ tuning, ...totals }) => tuning && { ...totals, stage: "done", repairs: 0, tuning: tuningOf(tuning) },
    sums: unchanged,
    task: () => undefined,
    batch: unchanged,
    pausedBatch: ({ state, saves }) => ({ state: { sums: state.sums }, saves }),
    receipt: unchanged,
  };
}
