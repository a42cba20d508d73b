import type { Warning } from "../../shared/errors.js";
import type { Cursor } from "../../shared/run/step.js";
import type { Failure } from "../../shared/run/stored/progress.js";
import type { Result } from "../../shared/run/stored/result.js";

/** What an execution works on. */
export interface ActiveRun {
  id: string;
  /** The most Lambdas at once. */
  workers: number;
  /** What `workers` was at the start, once throttling has lowered it. */
  allowed?: number;
  /** Set by `nrst check --cloud`: however little the work, it goes through a Distributed Map, to time one. */
  isProbe?: true;
  /** The name under `latest/` that is to point to the result. */
  latest?: string;
}

/** The state machine's state between two steps. */
export interface State {
  run: ActiveRun;
  cursor: Cursor;
  /** Seconds to wait before the Map, after one that left nothing behind. */
  backOff: number;
  /** After a Map, for each item: 0, or the name of the error that its invocation ended with. */
  outcomes?: (0 | string)[];
  /** In place of those, if the Map itself failed. */
  mapError?: StateError;
}

/** What Step Functions hands to a catcher. */
export interface StateError {
  Error: string;
  Cause?: string;
}

/** The state, and the execution's output, after Start has met a firing of a schedule for the second time. */
export interface Duplicate {
  cursor: { next: "duplicate" };
  output: { formatVersion: 1; id: string; status: "duplicate" };
}

/** The state after Start has refused the input. */
export interface Refusal {
  id?: string;
  cursor: { next: "failed"; failure: Failure };
}

/** The state after a step has failed in spite of its retries. If that was Start, it has the input and no run. */
export interface Crash {
  input?: unknown;
  run?: ActiveRun;
  error: StateError;
}

/** From the context object of Step Functions. */
export interface Execution {
  arn: string;
  name: string;
  startedAt: string;
}

export interface StartEvent {
  step: "start";
  input: unknown;
  execution: Execution;
}

export interface StepEvent {
  step: "tune" | "reduce";
  state: State;
  /** How often this step was tried before. */
  retries: number;
}

export interface FinishEvent {
  step: "finish";
  state: State | Refusal | Crash;
  execution: Execution;
}

/** From EventBridge: an execution has failed or timed out. */
export interface EndedEvent {
  step?: undefined;
  detail: { executionArn: string; name: string; status: string } & Record<"input" | "error" | "cause", string | null>;
}

export interface ItemEvent {
  run: ActiveRun;
  item: number;
  isInline?: true;
}

/** The output of an execution, the message of the topic, and the content of a key under `latest/`. */
export interface Summary {
  formatVersion: 1;
  id: string;
  status: Result["status"];
  logEvidence: Result["logEvidence"];
  normalizedLogEvidence?: Result["logEvidence"];
  tourEffectiveness: number;
  /** The precision that was reached. */
  precision: number;
  warnings: Warning[];
  /** The `s3://` address of result.json. */
  result: string;
  /** The most Lambdas that the execution was allowed at once. */
  workers: number;
  lambdaSeconds: number;
  dollars: number;
  startedAt: string;
  latest?: string;
}

/** What the topic hears of a failed execution. `error` and `cause` are also the execution's. */
export interface FailureNotice {
  formatVersion: 1;
  id: string;
  status: "failed";
  error: "InputError" | "SystemError";
  cause: string;
}
