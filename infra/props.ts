import type { Duration } from "aws-cdk-lib";
import type { Architecture } from "aws-cdk-lib/aws-lambda";
import type { RetentionDays } from "aws-cdk-lib/aws-logs";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import type { ScheduleExpression } from "aws-cdk-lib/aws-scheduler";
import type { ITopic } from "aws-cdk-lib/aws-sns";
import type { DataSettings } from "../shared/data/options.js";
import type { Job } from "../shared/run/job.js";

/** The input of the state machine: a deployed model, its data, and the command's settings in camel case. */
export interface NrstJob extends Readonly<Partial<Job> & DataSettings> {
  readonly model: string;
  /**
   * The data themselves, or where they lie: `s3://BUCKET/KEY` in one of `dataBuckets`, or `data/KEY` in the stack's
   * own bucket. The objects of an array are merged.
   * @default - no data
   */
  readonly data?: Readonly<Record<string, unknown>> | string | readonly string[];
}

export interface NrstSchedule {
  /** For example `ScheduleExpression.rate(Duration.days(1))`. */
  readonly when: ScheduleExpression;
  /**
   * No firing comes before this.
   * @default - a rate first fires as the deploy that creates it ends
   */
  readonly start?: Date;
  /** Each firing is a run of its own, and reads the data afresh. */
  readonly job: NrstJob;
}

export interface NrstProps {
  /**
   * Model files to deploy (.ts, .js, .mjs, .stan, .bug, .bugs or .jags), relative to where the app runs. A job names a model by its key
   * here or, in an array, by its file name without the extension.
   * @default - none; `nrst run --cloud` uploads any model without a deploy
   */
  readonly models?: readonly string[] | Readonly<Record<string, string>>;
  /**
   * Reruns by name. `latest/NAME.json` in the bucket points to the newest result of each.
   * @default - none
   */
  readonly schedules?: Readonly<Record<string, NrstSchedule>>;
  /**
   * Buckets that a job may read data from.
   * @default - none; a job may always read under `data/` in the stack's own bucket
   */
  readonly dataBuckets?: readonly IBucket[];
  /**
   * The most Lambdas that one run uses at once, up to 3,000. A job's `workers` lowers it, and a run takes no
   * more than nine tenths of the account's unreserved concurrency.
   * @default 100
   */
  readonly maxConcurrency?: number;
  /**
   * The cap in dollars of a run that sets none.
   * @default 5
   */
  readonly maxDollars?: number;
  /**
   * The time-out of each function, from 3 seconds to 15 minutes. Longer work goes on in the next invocation.
   * @default Duration.minutes(5)
   */
  readonly timeout?: Duration;
  /**
   * The memory of each function, in megabytes. The default has one full vCPU, and a function uses no more than one.
   * @default 1769
   */
  readonly memorySize?: number;
  /** @default Architecture.ARM_64 */
  readonly architecture?: Architecture;
  /** @default RetentionDays.ONE_MONTH */
  readonly logRetention?: RetentionDays;
  /**
   * Your own bucket for the runs. Give it a rule that expires `scratch/`.
   * @default - a new one: private, encrypted, TLS only, and kept when the stack is deleted
   */
  readonly bucket?: IBucket;
  /**
   * Your own topic, to hear of each completion and failure.
   * @default - a new one
   */
  readonly topic?: ITopic;
}
