import { LambdaClient } from "@aws-sdk/client-lambda";
import { SFNClient } from "@aws-sdk/client-sfn";
import type { Context } from "aws-lambda";
import { tune } from "../shared/run/steps/tune.js";
import { CLIENT_SETTINGS } from "./aws/client-settings.js";
import type { Duplicate, Refusal, StartEvent, State, StepEvent } from "./protocol/events.js";
import { advance } from "./steps/advance.js";
import { Environment } from "./steps/environment.js";
import { start } from "./steps/start.js";

const environment = new Environment();
const clients = {
  objects: environment.objects,
  lambda: new LambdaClient(CLIENT_SETTINGS),
  stepFunctions: new SFNClient(CLIENT_SETTINGS),
};

export const handler = (event: StartEvent | StepEvent, context: Context): Promise<State | Refusal | Duplicate> =>
  event.step === "start" ? start(clients, environment, event) : advance(environment, tune, event, context);
