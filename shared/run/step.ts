import type { Model } from "../model/target.js";
import type { Pace } from "../planner/batches.js";
import type { Job } from "./job.js";
import type { Cost, Failure } from "./stored/progress.js";
import type { Store } from "./stored/store.js";

/** The back end's prices. Without one a run costs nothing and has no cap in dollars. */
export interface Meter {
  /** The cost of this invocation so far, with its start-up, requests and state transitions. */
  read(): Cost;
  /** One more second of a worker. */
  dollarsPerSecond: number;
  /** One more item of a Map, its seconds aside. */
  dollarsPerItem: number;
  /** The billed seconds of an item that left no receipt, if known. */
  secondsOfLost?(item: number): number | "unstarted" | undefined;
  /** The state transitions of such an item, if that is less than `dollarsPerItem`. */
  dollarsPerLostItem?: number;
  /** When this invocation times out, in milliseconds since 1970. */
  endsAt?: number;
}

/** What a back end hands to every step. */
export interface StepContext {
  store: Store;
  /** When the step must have saved its work, in milliseconds since 1970. Leave a margin for the last write. */
  deadline: number;
  pace: Pace;
  meter?: Meter;
  /** Why the last Map lost items, in whole sentences, if the back end knows. */
  lossCause?: string;
  /** A model that has no bundle, because it was passed as an object. */
  model?: Model;
  /** Asked a few times a second; true brings the deadline forward to now. */
  interrupted?: () => boolean;
  /** Told a few times a second of the evaluations made since it was last told. */
  onEvaluations?: (count: number) => void;
}

/** What passes from step to step: a few hundred bytes of JSON, plus `items`. */
export interface Cursor {
  /**
   * `tune`, `reduce`: call that step with this cursor. A repair leads from `reduce` back to `tune`.
   * `ladders`, for the tasks of any stage of tuning: call `runItem` for each of `items`, then `tune`.
   * `tours`: the same, then `reduce`.
   * `done`: result.json is written, complete or not. `failed`: see `failure`.
   */
  next: "tune" | "ladders" | "tours" | "reduce" | "done" | "failed";
  job: Job;
  /** 0, 1, 2, … for a Map; otherwise empty. */
  items: number[];
  /** Whether they are for an inline Map, on a back end that has two kinds. */
  isInline?: boolean;
  /** The number of the Map that `items` belong to. */
  map: number;
  /** Calls of `tune` and `reduce` since the run was last started. Inline Maps fill an execution's history, so their items count too. */
  steps: number;
  /**
   * How far the stored work reached at the last step: the attempt and its round or tour, and the saves made within it.
   */
  reached: [number, number];
  /** Steps in a row that found the run no further on. */
  fruitless: number;
  /** Steps that found it further back, because stored work was lost. */
  setbacks: number;
  /** The cost so far, in case progress.json is lost. */
  cost: Cost;
  failure?: Failure;
}

export function firstCursor(job: Job, cost: Cost): Cursor {
  return { next: "tune", job, items: [], map: 0, steps: 0, reached: [-1, 0], fruitless: 0, setbacks: 0, cost };
}
