import type { Context } from "aws-lambda";
import type { Cursor, Meter, StepContext } from "../../shared/run/step.js";
import { LaterReleaseError } from "../../shared/run/stored/later-release.js";
import type { State, StepEvent } from "../protocol/events.js";
import { cut } from "../protocol/limits.js";
import { billedSeconds, explainError } from "./causes.js";
import { type Environment, itemBilling, stepBilling } from "./environment.js";
import { logger } from "./telemetry.js";
import { afterThrottling, backOffSeconds } from "./throttling.js";

type Step = (context: StepContext, cursor: Cursor) => Promise<Cursor>;

/** Calls `tune` or `reduce`, and gives the state machine its next state. */
export async function advance(environment: Environment, step: Step, event: StepEvent, lambda: Context): Promise<State> {
  const { state, retries } = event;
  const { cursor: before, outcomes = [], mapError } = state;
  const run = afterThrottling(state.run, outcomes);
  const { settings } = environment;
  const names = [...new Set(outcomes)].filter((outcome) => outcome !== 0);
  const errors = mapError ? [mapError] : names.map((name) => ({ Error: name }));
  if (errors.length > 0) logger.warn("Items were lost", { run: run.id, map: before.map, errors });

  // Items catch their own errors, so a Map that fails could not start them. Any that it did start hand in receipts.
  const secondsOfLost: Meter["secondsOfLost"] = (item) =>
    mapError ? "unstarted" : billedSeconds(outcomes[item], settings);
  const transitionsOfLost = itemBilling(before.isInline).stateTransitions;
  const context: StepContext = {
    ...environment.contextFor(run, lambda, { ...stepBilling(retries), secondsOfLost, transitionsOfLost }),
    lossCause: errors.map((error) => explainError(error, settings)).join(" ") || undefined,
  };
  // A retry takes less of the history than a step does.
  const steps = before.steps + retries;
  const cursor = await step(context, { ...before, steps }).catch((error: unknown): Cursor => {
    // No retry would help, and the run is not ours to mark as failed.
    if (!(error instanceof LaterReleaseError)) throw error;
    return { ...before, next: "failed", items: [], failure: { kind: "input", message: error.message } };
  });
  logger.info("Step done", { run: run.id, step: event.step, next: cursor.next, items: cursor.items.length });

  if (cursor.failure) cursor.failure = { ...cursor.failure, message: cut(cursor.failure.message) };
  return { run, cursor, backOff: backOffSeconds(cursor.fruitless, outcomes) };
}
