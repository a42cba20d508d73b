import type { Context } from "aws-lambda";
import { failRun } from "../../shared/run/accounts/ledger.js";
import { KEYS } from "../../shared/run/stored/layout.js";
import type { Failure } from "../../shared/run/stored/progress.js";
import { type Result, readResult } from "../../shared/run/stored/result.js";
import { pointLatest } from "../aws/latest.js";
import type { ActiveRun, Crash, Execution, FailureNotice, FinishEvent, Summary } from "../protocol/events.js";
import { cut, FAULT_RETRIES, MAX_WARNINGS } from "../protocol/limits.js";
import { runIdFor, runIdOf } from "../protocol/request.js";
import { explainError } from "./causes.js";
import { type Environment, stepBilling } from "./environment.js";
import { logger, publishMetrics } from "./telemetry.js";

/** The last step of an execution, however it went: its output, or why it failed. */
export async function finish(
  environment: Environment,
  { state, execution }: FinishEvent,
  lambda: Context,
): Promise<Summary | FailureNotice> {
  if ("error" in state)
    return notice(
      state.run?.id ?? runIdOf(execution.name, JSON.stringify(state.input ?? {})),
      await recordCrash(environment, state, lambda),
    );
  if (!("run" in state)) return notice(state.id ?? runIdFor(execution.name), state.cursor.failure);
  const { run, cursor } = state;
  if (cursor.failure) return notice(run.id, cursor.failure);

  const { store } = environment.contextFor(run, lambda);
  const result = await readResult(store);
  if (!result) throw new Error(`${store.place}/${KEYS.result} is missing or damaged.`);
  const summary = summarize(result, `${store.place}/${KEYS.result}`, run, execution);
  const { bucket, stack } = environment.settings;
  if (run.latest !== undefined) await pointLatest(environment.objects, bucket, run.latest, summary);
  publishMetrics(stack, run.id, {
    Tours: result.tours.count,
    TourEffectiveness: result.tours.effectiveness,
    Dollars: result.run.dollars,
  });
  logger.info("Run ended", { run: run.id, status: result.status });
  return summary;
}

function summarize(
  result: Result,
  address: string,
  { id, latest, workers, allowed }: ActiveRun,
  { startedAt }: Execution,
): Summary {
  return {
    formatVersion: 1,
    id,
    status: result.status,
    logEvidence: result.logEvidence,
    normalizedLogEvidence: result.normalizedLogEvidence,
    tourEffectiveness: result.tours.effectiveness,
    precision: result.tours.precision,
    warnings: result.warnings.slice(0, MAX_WARNINGS).map(({ code, message }) => ({ code, message: cut(message) })),
    result: address,
    workers: allowed ?? workers,
    lambdaSeconds: result.run.lambdaSeconds,
    dollars: result.run.dollars,
    startedAt,
    latest,
  };
}

export function notice(id: string, { kind, message }: Failure): FailureNotice {
  logger.error("Run failed", { run: id, kind, cause: message });
  return {
    formatVersion: 1,
    id,
    status: "failed",
    error: kind === "input" ? "InputError" : "SystemError",
    cause: message,
  };
}

/** The step that crashed could not record why. */
export async function recordCrash(environment: Environment, { run, error }: Crash, lambda: Context): Promise<Failure> {
  const failure: Failure = { kind: "system", message: cut(explainError(error, environment.settings)) };
  if (run) {
    await failRun(environment.contextFor(run, lambda, stepBilling(FAULT_RETRIES + 1)), failure).catch(
      (cause: unknown) => logger.warn("Could not record the failure", { run: run.id, cause }),
    );
  }
  return failure;
}
