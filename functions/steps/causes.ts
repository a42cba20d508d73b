import type { StackSettings } from "../protocol/stack-settings.js";

const THROTTLED = "Lambda.TooManyRequestsException";
const isTimeout = (name: string): boolean => name === "Sandbox.Timedout" || name === "States.Timeout";

/** How long an invocation ran, where the error that it ended with tells. */
export function billedSeconds(outcome: 0 | string | undefined, { timeoutSeconds }: StackSettings): number | undefined {
  if (outcome === THROTTLED) return 0;
  return outcome && isTimeout(outcome) ? timeoutSeconds : undefined;
}

/** What an error of Lambda or Step Functions means for the user, and the way out. */
export function explainError(name: string, { timeoutSeconds, memoryMegabytes }: StackSettings): string {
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
    default:
      return `A function failed with ${name}. The stack's log group has the details.`;
  }
}
