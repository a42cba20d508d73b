import type { Random } from "../math/random.js";
import type { MoveLog, Mover } from "./kernels/kernel.js";
import { KERNELS, type KernelName, kernelsSuiting, type LevelKernel } from "./kernels/table.js";
import type { Path, Walker } from "./path.js";
import type { Pause } from "./work.js";

/** How far a sweep has come. */
export interface SweepCursor {
  isUnderWay: boolean;
  /** The position in the level's list of kernels, and each kernel's own cursor. */
  kernel: number;
  within: Partial<Record<KernelName, unknown>>;
}

export function newSweepCursor(): SweepCursor {
  return { isUnderWay: false, kernel: 0, within: {} };
}

/** The exploration step. One sweep applies each of a level's kernels that suits the path, in turn. */
export class Explorer {
  private readonly movers = new Map<KernelName, Mover<object>>();

  constructor(
    path: Path,
    random: Random,
    private readonly cursor: SweepCursor,
  ) {
    for (const name of kernelsSuiting(path)) {
      cursor.within[name] ??= KERNELS[name].newCursor(path);
      this.movers.set(name, KERNELS[name].open(path, random, cursor.within[name]));
    }
  }

  /** Goes on with one sweep at β; false if paused within it. The caller asks `pause` between sweeps. */
  sweep(walker: Walker, beta: number, kernels: LevelKernel[], pause: Pause, logs?: MoveLog[]): boolean {
    const { cursor } = this;
    cursor.isUnderWay = true;
    while (cursor.kernel < kernels.length) {
      const kernel = kernels[cursor.kernel];
      if (this.movers.get(kernel.name)?.move(walker, beta, kernel, pause, logs?.[cursor.kernel]) === false)
        return false;
      if (++cursor.kernel < kernels.length && pause()) return false;
    }
    cursor.kernel = 0;
    cursor.isUnderWay = false;
    return true;
  }
}
