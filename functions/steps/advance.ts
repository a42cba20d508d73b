import type { Context } from "aws-lambda";
import type { Cursor, StepContext } from "../../shared/run/step.js";
import { LaterReleaseError } from "../../shared/run/stored/later-release.js";
import type { State, StepEvent } from "../protocol/events.js";
import { cut } from "../protocol/limits.js";
import { billedSeconds, explainError } from "./causes.js";
import type { Environment } from "./environment.js";
import { logger } from "./telemetry.js";

type Step = (context: StepContext, cursor: Cursor) => Promise<Cursor>;

/** Calls `tune` or `reduce`, and gives the state machine its next state. */
export async function advance(environment: Environment, step: Step, event: StepEvent, lambda: Context): Promise<State> {
  const { run, cursor: before, outcomes = [] } = event.state;
  const errors = [...new Set(outcomes)].filter((outcome) => outcome !== 0);
  if (errors.length > 0) logger.warn("Items were lost", { run: run.id, map: before.map, errors });

  const { retries, enteredAt } = event;
  const elapsed = Math.max(0, Date.now() - Date.parse(enteredAt)) / 1000;
  const lostSeconds = Math.min(elapsed, retries * environment.settings.timeoutSeconds);
  const secondsOfLost = (item: number): number | undefined => billedSeconds(outcomes[item], environment.settings);
  const context = environment.contextFor(run, lambda, { retries, lostSeconds, secondsOfLost });
  // A retry takes less of the history than a step does.
  const steps = before.steps + retries;
  const cursor = await step(context, { ...before, steps }).catch((error: unknown): Cursor => {
    // No retry would help, and the run is not ours to mark as failed.
    if (!(error instanceof LaterReleaseError)) throw error;
    return { ...before, next: "failed", items: [], failure: { kind: "input", message: error.message } };
  });
  logger.info("Step done", { run: run.id, step: event.step, next: cursor.next, items: cursor.items.length });

  if (cursor.failure) {
    const causes =
      cursor.failure.kind === "system" ? errors.map((name) => explainError(name, environment.settings)) : [];
    cursor.failure = { ...cursor.failure, message: cut([cursor.failure.message, ...causes].join(" ")) };
  }
  return { run, cursor, backOff: backOffSeconds(cursor.fruitless) };
}

/** Exponential, with jitter, in the whole seconds that a Wait state takes. */
const backOffSeconds = (fruitless: number): number =>
  fruitless === 0 ? 0 : Math.ceil(Math.random() * 2 ** (fruitless + 1));
