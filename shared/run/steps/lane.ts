import type { Target } from "../../model/target.js";
import type { Pace } from "../../planner/batches.js";
import type { MethodSettings } from "../../sampler/settings.js";
import type { Work } from "../../sampler/work.js";
import { openTask, type TaskState, type TuningState } from "../../tuning/rounds.js";
import type { StoredTask } from "../stored/tasks.js";

/**
 * Where items queue, a worker gets up to this many lanes, so that one slow lane leaves the others little to wait for.
 */
const LANES_A_WORKER = 4;

/** One round of tuning, with all that its tasks need. */
export interface Round {
  target: Target;
  settings: MethodSettings;
  state: TuningState;
}

/**
 * Cuts tasks that take `seconds` in all into lanes, each worth an item of a Map. A lane is a stretch of neighbours, so
 * the first lane that meets an error in the model meets the one that a single worker would.
 */
export function cutIntoLanes(tasks: number[], seconds: number, { workers, queues, minItemSeconds }: Pace): number[][] {
  const most = queues && workers > 1 ? LANES_A_WORKER * workers : workers;
  let count = Math.max(1, Math.min(tasks.length, most, Math.floor(seconds / minItemSeconds)));
  if (count > workers && count < tasks.length) count -= count % workers;
  const edge = (lane: number): number => Math.ceil((lane * tasks.length) / count);
  return Array.from({ length: count }, (_, lane) => tasks.slice(edge(lane), edge(lane + 1)));
}

/**
 * A lane: tasks of one round, done in turn as one piece of work. It ends early if `isEnough` says so between two tasks.
 * Each `save` gives the tasks that were finished since the last one, and the task under way.
 */
export function openLane(
  { target, settings, state }: Round,
  indices: number[],
  pausedOf: (index: number) => StoredTask | undefined,
  isEnough: () => boolean = () => false,
): Work<StoredTask[]> {
  const unsaved: StoredTask[] = [];
  let position = 0;
  let ofFinished = 0;
  let open: { work: Work<TaskState>; before: number; saves: number } | undefined;
  return {
    advance(pause) {
      while (position < indices.length) {
        const index = indices[position];
        if (!open) {
          const paused = pausedOf(index);
          const work = openTask(target, settings, state, index, paused?.state);
          open = { work, before: paused?.evaluations ?? 0, saves: (paused?.saves ?? 0) + 1 };
        }
        const { work, before } = open;
        if (!work.advance(pause)) return false;
        unsaved.push({ index, finished: true, state: work.save(), evaluations: work.evaluations, saves: 0 });
        ofFinished += work.evaluations - before;
        open = undefined;
        if (++position === indices.length || isEnough()) break;
        if (pause()) return false;
      }
      return true;
    },
    save() {
      const tasks = unsaved.splice(0);
      if (!open) return tasks;
      const { work, saves } = open;
      const index = indices[position];
      return [...tasks, { index, finished: false, state: work.save(), evaluations: work.evaluations, saves }];
    },
    get evaluations() {
      return ofFinished + (open ? open.work.evaluations - open.before : 0);
    },
  };
}
