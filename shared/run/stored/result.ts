import type { DataSummary } from "../../data/summary.js";
import type { Estimates } from "../../estimate/estimates.js";
import type { MethodSettings } from "../../sampler/settings.js";
import { readResultObject } from "./objects.js";
import type { Store } from "./store.js";

/** Measured work: seconds summed over workers, and the evaluations made in them. */
export interface Timing {
  seconds: number;
  evaluations: number;
}

export function addTiming(total: Timing, more: Timing): void {
  total.seconds += more.seconds;
  total.evaluations += more.evaluations;
}

export interface Timings {
  /** From start to result, summed over every time that the run was started. */
  elapsedSeconds: number;
  tuning: Timing;
  tours: Timing;
  /** The part of `tours` that threads did once their code was compiled, from which a plan forecasts. */
  warmTours?: Timing;
  /** The Maps that were run, and the items in them. */
  maps: number;
  items: number;
}

/** The facts of one run. Unlike the rest of a result, they differ between runs of the same job. */
export interface RunFacts {
  id: string;
  /** The folder or `s3://` address where the result was written. */
  place: string;
  model: { name: string; hash: string };
  dataHash: string;
  /** What was read. Absent with no data, and from a run that release 0.1.0 tuned. */
  data?: DataSummary;
  settings: MethodSettings;
  workers: number;
  /** Every version and CPU type that worked on the run. */
  versions: { nrst: string[]; node: string[]; cpu?: string[] };
  timings: Timings;
  lambdaSeconds: number;
  dollars: number;
  /** Why a large model ran without gradients. That costs time, and casts no doubt on the estimates. */
  note?: string;
}

/** What result.json holds. A number that is not known, as in a run stopped during tuning, is `null`. */
export interface Result extends Estimates {
  formatVersion: 1;
  status: "complete" | "incomplete";
  run: RunFacts;
}

export function readResult(store: Store): Promise<Result | undefined> {
  return readResultObject(store);
}
