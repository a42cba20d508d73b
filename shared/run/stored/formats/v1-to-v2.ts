import { prefixOf } from "../../../estimate/prefix.js";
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
    modes: tuning.modes.map(({ anchor, share }) => ({ anchor, share })),
    schedule: { ...schedule, kernels: schedule.kernels.map(kernelsOf) },
  };
}

/** Format 1 counted by component, and kept nothing from which the error of a mode's weight follows. */
function sumsOf({ modeTours, modeVisits, tree, ...sums }: v1.TourSums): v2.TourSums {
  const prefixes = tree.prefixes.map(({ size, used, moments }) => prefixOf(size, moments.slice().fill(0, used)));
  const unknown = (): Float64Array => modeTours.map(() => Number.NaN);
  return {
    ...sums,
    tree: { ...tree, prefixes },
    gradients: 0,
    modes: { tours: modeTours, visits: modeVisits, squaredVisits: unknown(), visitsByAll: unknown() },
  };
}

/**
 * Unfinished tuning starts afresh. A paused batch keeps its whole tours, and runs the one under way again.
 * Tuning and tours get no hash, so that they match each other, and nothing that a later format stored.
 */
export function toVersion2<U extends v2.Unfinished>(): Migration<v1.Format, v2.Format<U>> {
  return {
    manifest: unchanged,
    data: unchanged,
    progress: (progress) => ({ ...progress, repairs: 0 }),
    tuning: ({ tuning, ...totals }) => tuning && { ...totals, stage: "done", repairs: 0, tuning: tuningOf(tuning) },
    sums: ({ sums, wave }) => ({ ...(sums && { sums: sumsOf(sums) }), wave }),
    task: () => undefined,
    batch: sumsOf,
    pausedBatch: ({ state, saves }) => ({ state: { sums: sumsOf(state.sums) }, saves }),
    receipt: unchanged,
  };
}
