import { parseFields } from "../../shared/run/stored/codec.js";
import type { StateError } from "../protocol/events.js";
import type { StackSettings } from "../protocol/stack-settings.js";

export const THROTTLED = "Lambda.TooManyRequestsException";
const isTimeout = (name: string): boolean => name === "Sandbox.Timedout" || name === "States.Timeout";
/** Errors of the call to Lambda, as against those of the function: it was not run. */
const isRefusal = (name: string): boolean => /^Lambda\.\w+Exception$/.test(name) || name === "States.Permissions";

/** How long an invocation ran, where the error that it ended with tells. */
export function billedSeconds(outcome: 0 | string | undefined, { timeoutSeconds }: StackSettings): number | undefined {
  if (!outcome) return undefined;
  if (isRefusal(outcome)) return 0;
  return isTimeout(outcome) ? timeoutSeconds : undefined;
}

/** What an error of Lambda or Step Functions means for the user, the way out, and AWS's own words. */
export function explainError({ Error: name, Cause }: StateError, settings: StackSettings): string {
  const detail = parseFields(Buffer.from(Cause ?? ""))?.errorMessage ?? Cause;
  const isThrottled = name === "Lambda.Unknown" && /\bTooManyRequestsException\b/.test(Cause ?? "");
  return `${meaningOf(isThrottled ? THROTTLED : name, settings)}${detail ? ` (${detail})` : ""}`;
}

function meaningOf(name: string, { timeoutSeconds, memoryMegabytes }: StackSettings): string {
  if (isTimeout(name)) {
    return (
      `A function timed out after ${timeoutSeconds} s: the model never returns, or one update of a parameter ` +
      "takes too long. Mend the model, or raise the construct's timeout."
    );
  }
  switch (name) {
    case "Runtime.OutOfMemory":
      return `A function ran out of its ${memoryMegabytes} MB. Raise the construct's memorySize.`;
    case "Runtime.ExitError":
      return `A function's process ended: the model exits, or needs more than ${memoryMegabytes} MB.`;
    case "Lambda.Unknown":
      return "Lambda did not say why a function ended: it may have timed out, run out of memory or been throttled.";
    case THROTTLED:
      return "Lambda kept throttling: other work is using the account's concurrency. Go on later, or with fewer workers.";
    case "States.DataLimitExceeded":
      return "A message of the state machine passed 256 KiB. If the input holds the data, put them in S3 instead.";
    default:
      if (isRefusal(name))
        return `Lambda refused to run a function, with ${name}. Check the stack's roles and functions.`;
      return name.startsWith("States.")
        ? `Step Functions failed with ${name}. The execution's history has the details.`
        : `A function failed with ${name}. The stack's log group has the details.`;
  }
}
