import type { Context } from "aws-lambda";
import { reduce } from "../shared/run/steps/reduce.js";
import type { FailureNotice, FinishEvent, State, StepEvent, Summary } from "./protocol/events.js";
import { advance } from "./steps/advance.js";
import { Environment } from "./steps/environment.js";
import { finish } from "./steps/finish.js";

const environment = new Environment();

export const handler = (event: StepEvent | FinishEvent, context: Context): Promise<State | Summary | FailureNotice> =>
  event.step === "finish" ? finish(environment, event, context) : advance(environment, reduce, event, context);
