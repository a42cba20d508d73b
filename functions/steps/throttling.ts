import type { ActiveRun, State } from "../protocol/events.js";
import { THROTTLED } from "./causes.js";

type Outcomes = NonNullable<State["outcomes"]>;

/** After a Map that nothing throttled, a run takes back this many times its workers. */
const RECOVERY = 1.25;
/** A full account stays full for longer than a crash lasts: about as long as other work's invocations run. */
const FULL_ACCOUNT_SECONDS = 120;

/**
 * The run with as many workers as the last Map found room for. Throttled items do not wait for the others to end,
 * which would double the Map's time: their work is shared among the next Map's workers.
 */
export function afterThrottling(run: ActiveRun, outcomes: Outcomes): ActiveRun {
  const admitted = outcomes.filter((outcome) => outcome !== THROTTLED).length;
  if (admitted === 0) return run;
  if (admitted < outcomes.length) return { ...run, workers: admitted, allowed: run.allowed ?? run.workers };
  return { ...run, workers: Math.min(run.allowed ?? run.workers, Math.ceil(RECOVERY * run.workers)) };
}

/** Grows with the Maps in a row that gained nothing. It has jitter, and the whole seconds that a Wait state takes. */
export function backOffSeconds(fruitless: number, outcomes: Outcomes): number {
  if (fruitless === 0) return 0;
  const longest = outcomes.includes(THROTTLED) ? fruitless * FULL_ACCOUNT_SECONDS : 2 ** (fruitless + 1);
  return Math.ceil((longest * (1 + Math.random())) / 2);
}
