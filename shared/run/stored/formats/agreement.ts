/**
 * Holds the engine's types to the format that is written. Nothing imports this file: it is for the compiler.
 * An error here means that what is stored has changed, which needs a new version in history.ts.
 */
import type { TourSums } from "../../../estimate/sums.js";
import type { Data } from "../../../model/target.js";
import type { TuningState } from "../../../tuning/rounds.js";
import type { MergedTours, PausedBatch } from "../batches.js";
import type { Manifest } from "../manifest.js";
import type { Progress, Receipt } from "../progress.js";
import type { Result } from "../result.js";
import type { StoredTask } from "../tasks.js";
import type { Current } from "./history.js";
import type * as v1 from "./v1.js";

interface InMemory {
  manifest: Manifest;
  data: Data;
  progress: Progress;
  tuning: TuningState;
  sums: MergedTours;
  task: StoredTask[];
  batch: TourSums;
  pausedBatch: PausedBatch;
  receipt: Receipt;
}

type Assignable<From extends To, To> = From;

/** With every field required, at any depth: assignment alone overlooks an optional field that one side lacks. */
type Complete<T> = T extends Float64Array | Float32Array
  ? T
  : T extends object
    ? { [K in keyof T]-?: Complete<T[K]> }
    : T;

export type Agreement = [
  Assignable<InMemory, Current>,
  Assignable<Current, InMemory>,
  Assignable<Complete<InMemory>, Complete<Current>>,
  Assignable<Complete<Current>, Complete<InMemory>>,
  // A result may gain fields, and lose none.
  Assignable<Result, v1.Result>,
  Assignable<Complete<Result>, Complete<v1.Result>>,
];
