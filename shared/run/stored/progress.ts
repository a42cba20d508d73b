import type { DataSummary } from "../../data/summary.js";
import type { PriorQuantiles } from "../../estimate/prior-quantiles.js";
import type { Job } from "../job.js";
import type { Manifest } from "./manifest.js";
import { readObject } from "./objects.js";
import type { RunFacts, Timing, Timings } from "./result.js";
import type { Store } from "./store.js";

/** What a run has used of AWS. */
export interface Cost {
  lambdaSeconds: number;
  dollars: number;
}

/** Why a run stopped without a result. `input` is the user's to mend, and is never retried. */
export interface Failure {
  kind: "input" | "system";
  message: string;
}

/** The most that one item may spend. */
export interface Allowance {
  seconds: number;
  evaluations: number;
}

/** One item of a Map: a lane of a tuning round's `tasks`, of which some may be `paused`, or the tours start … end − 1. */
export type Item = ({ tasks: number[]; paused?: number[] } | { start: number; end: number }) & { allowance: Allowance };

/** What an item leaves for the step after its Map, which sees none of the Map's results. */
export interface Receipt extends Timing {
  warm?: Timing;
  cost?: Cost;
  failure?: Failure;
  /** Set if a tour of its batch passed the limit on steps. */
  overran?: true;
  /** The message of an error that it threw, which another try may not meet. */
  fault?: string;
}

/** Where a run stands, what it has spent, and what the Map under way is to do: progress.json. */
export interface Progress {
  /** A copy, from which a damaged run.json is restored. */
  manifest: Manifest;
  /** As last given. */
  job: Job;
  stage: "tuning" | "tours" | "complete" | "incomplete" | "failed";
  /** How often tours have had tuning start again. `round` and `tours` are those since the last time. */
  repairs: number;
  round: number;
  /** `needed` is the end of the wave that was planned for `precision` and this tuning; more waves may follow. */
  tours: { done: number; needed: number; precision?: number; tuningHash?: string };
  evaluations: number;
  /** The evaluations expected in the rest of this round or wave. */
  evaluationsLeft: number;
  /** As last measured. */
  secondsPerEvaluation?: number;
  timings: Timings;
  cost: Cost;
  versions: RunFacts["versions"];
  /** In milliseconds since 1970. */
  updatedAt: number;
  /** The items of Map number `timings.maps`, until their receipts are counted. */
  plan?: Item[];
  /** The hashes of result.json and the draws, which have no room for their own. Format 1 had no chains. */
  outputs?: { result: string; draws: string; chains?: string[] };
  /** Receipts that `cost` includes and that may not be deleted yet, so that a retry does not charge them again. */
  enteredReceipts?: string[];
  /** While a step that is billed is at work: when it times out. */
  stepEndsAt?: number;
  /** What the Distributed Maps that lost no item took beyond their longest items, in all. */
  mapOverhead?: { maps: number; seconds: number };
  failure?: Failure;
  /** Why a large model runs without gradients. */
  note?: string;
  /** What the model read of the data. */
  data?: DataSummary;
  /** For the report. Set when tuning ends. */
  prior?: PriorQuantiles[];
}

export function newProgress(manifest: Manifest, job: Job): Progress {
  return {
    manifest,
    job,
    stage: "tuning",
    repairs: 0,
    round: 0,
    tours: { done: 0, needed: 0 },
    evaluations: 0,
    evaluationsLeft: 0,
    timings: {
      elapsedSeconds: 0,
      tuning: { seconds: 0, evaluations: 0 },
      tours: { seconds: 0, evaluations: 0 },
      maps: 0,
      items: 0,
    },
    cost: { lambdaSeconds: 0, dollars: 0 },
    versions: { nrst: [], node: [] },
    updatedAt: Date.now(),
  };
}

export function readProgress(store: Store): Promise<Progress | undefined> {
  return readObject(store, "progress");
}
