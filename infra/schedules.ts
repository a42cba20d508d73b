import { Duration, Stack } from "aws-cdk-lib";
import { ContextAttribute, Schedule, ScheduleTargetInput } from "aws-cdk-lib/aws-scheduler";
import { StepFunctionsStartExecution } from "aws-cdk-lib/aws-scheduler-targets";
import type { IStateMachine } from "aws-cdk-lib/aws-stepfunctions";
import type { Construct } from "constructs";
import { parseRequest, unknownModel } from "../functions/protocol/request.js";
import { InputError } from "../shared/errors.js";
import type { NrstSchedule } from "./props.js";

/** Finds at synthesis what would otherwise fail at each firing. */
export function checkSchedule(name: string, { job }: NrstSchedule, models: string[]): void {
  try {
    if (parseRequest({ ...job, latest: name }).id !== undefined) {
      throw new InputError('Each firing is a run of its own. Remove "id" from the job.');
    }
    if (!models.includes(job.model)) throw unknownModel(job.model, models);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`Schedule "${name}": ${error.message}`) : error;
  }
}

/** Each firing is a new run, named after the schedule and the time at which it was due. */
export function createSchedule(
  scope: Construct,
  name: string,
  { when, start, job }: NrstSchedule,
  machine: IStateMachine,
): Schedule {
  return new Schedule(scope, `Schedule-${name}`, {
    description: `nrst: ${name}`,
    schedule: when,
    start,
    target: new StepFunctionsStartExecution(machine, {
      input: ScheduleTargetInput.fromText(
        Stack.of(scope).toJsonString({ ...job, latest: name, scheduledAt: ContextAttribute.scheduledTime }),
      ),
      // These retry the start alone, never a run that failed. By default a firing could come a day late.
      retryAttempts: 10,
      maxEventAge: Duration.hours(1),
    }),
  });
}
