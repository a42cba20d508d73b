import type { Context } from "aws-lambda";
import {
  INLINE_ITEM_USAGE,
  ITEM_USAGE,
  lambdaPace,
  marginSeconds,
  probePace,
  STEP_USAGE,
} from "../../shared/planner/lambda.js";
import { dollarsFor, type Usage } from "../../shared/planner/prices.js";
import type { Meter, StepContext } from "../../shared/run/step.js";
import { Objects } from "../aws/objects.js";
import { S3Store } from "../aws/s3-store.js";
import type { ActiveRun } from "../protocol/events.js";
import { MAX_STEPS } from "../protocol/limits.js";
import { stackSettings } from "../protocol/stack-settings.js";

const NOTHING = { lambdaSeconds: 0, invocations: 0, stateTransitions: 0, s3Writes: 0, s3Reads: 0 };

/** What an invocation is billed for, beyond its own seconds and requests. */
export interface Billing extends Pick<Meter, "secondsOfLost"> {
  stateTransitions: number;
  /** Those of each item of the Map before it that left no receipt. */
  transitionsOfLost?: number;
}

/** Each retry is one more transition. */
export const stepBilling = (retries = 0): Billing => ({ stateTransitions: STEP_USAGE.stateTransitions + retries });
export const itemBilling = (isInline = false): Billing => ({
  stateTransitions: (isInline ? INLINE_ITEM_USAGE : ITEM_USAGE).stateTransitions,
});

/** One process of a function: what its invocations share. */
export class Environment {
  readonly settings = stackSettings();
  readonly objects = new Objects();
  /** Start-up is billed too, with the first invocation. */
  private startUpSeconds = process.uptime();

  /** What a step needs for this invocation. */
  contextFor(run: ActiveRun, context: Context, billing = stepBilling()): StepContext {
    const { timeoutSeconds, bucket } = this.settings;
    const seconds = Math.min(timeoutSeconds, context.getRemainingTimeInMillis() / 1000);
    return {
      store: new S3Store(this.objects, bucket, run.id),
      deadline: Date.now() + 1000 * (seconds - marginSeconds(timeoutSeconds)),
      pace: { ...(run.isProbe ? probePace : lambdaPace)(run.workers, timeoutSeconds), maxSteps: MAX_STEPS },
      meter: { ...this.meter(billing), endsAt: Date.now() + 1000 * seconds },
    };
  }

  /** Counts from now. */
  meter({ stateTransitions, secondsOfLost, transitionsOfLost = 0 }: Billing): Meter {
    const begun = process.uptime() - this.startUpSeconds;
    this.startUpSeconds = 0;
    const { reads, writes } = this.objects;
    return {
      read: () => {
        const lambdaSeconds = process.uptime() - begun;
        const dollars = this.dollars({
          lambdaSeconds,
          invocations: 1,
          stateTransitions,
          s3Reads: this.objects.reads - reads,
          s3Writes: this.objects.writes - writes,
        });
        return { lambdaSeconds, dollars };
      },
      secondsOfLost,
      dollarsPerLostItem: this.dollars({ stateTransitions: transitionsOfLost }),
      dollarsPerSecond: this.dollars({ lambdaSeconds: 1 }),
      dollarsPerItem: this.dollars(ITEM_USAGE),
    };
  }

  private dollars(usage: Partial<Usage>): number {
    const { memoryMegabytes, dollarsPerGbSecond } = this.settings;
    return dollarsFor({ ...NOTHING, memoryMegabytes, ...usage }, { lambdaGbSecond: dollarsPerGbSecond }).total;
  }
}
