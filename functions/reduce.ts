import { SNSClient } from "@aws-sdk/client-sns";
import type { Context } from "aws-lambda";
import { reduce } from "../shared/run/steps/reduce.js";
import { CLIENT_SETTINGS } from "./aws/client-settings.js";
import type { EndedEvent, FinishEvent, StepEvent } from "./protocol/events.js";
import { advance } from "./steps/advance.js";
import { ended } from "./steps/ended.js";
import { Environment } from "./steps/environment.js";
import { finish } from "./steps/finish.js";

const environment = new Environment();
const sns = new SNSClient(CLIENT_SETTINGS);

export function handler(event: StepEvent | FinishEvent | EndedEvent, context: Context): Promise<unknown> {
  if (event.step === undefined) return ended(sns, environment, event, context);
  return event.step === "finish" ? finish(environment, event, context) : advance(environment, reduce, event, context);
}
