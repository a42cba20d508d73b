import { type Duration, Stack } from "aws-cdk-lib";
import { Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import * as lambda from "aws-cdk-lib/aws-lambda";
import type { ILogGroup } from "aws-cdk-lib/aws-logs";
import type { Construct } from "constructs";
import { SETTINGS_VARIABLE, type StackSettings } from "../functions/protocol/stack-settings.js";
import { acknowledge, acknowledgeRoleDependency } from "./acknowledge.js";
import { bundleHandler, type HandlerName } from "./handler-bundle.js";
import { temporaryFolder } from "./temporary-folder.js";

export type Functions = Readonly<Record<HandlerName, lambda.Function>>;

interface FunctionsProps {
  settings: StackSettings;
  architecture: lambda.Architecture;
  timeout: Duration;
  logGroup: ILogGroup;
}

/** No function reserves concurrency: that fails to deploy in a new account. The size of each Map keeps the cap. */
export function createFunctions(scope: Construct, { settings, ...props }: FunctionsProps): Functions {
  const create = (id: string, name: HandlerName, description: string): lambda.Function => {
    // A role of our own, since the default one may write to every log group of the account.
    const role = new Role(scope, `${id}Role`, { assumedBy: new ServicePrincipal("lambda.amazonaws.com") });
    props.logGroup.grantWrite(role);
    const folder = temporaryFolder();
    bundleHandler(name, folder);
    const handler = new lambda.Function(scope, id, {
      ...props,
      description,
      role,
      runtime: lambda.Runtime.NODEJS_24_X,
      // By default Lambda changes Node's version at any time, even within a run, and with it perhaps the last bits.
      runtimeManagementMode: lambda.RuntimeManagementMode.FUNCTION_UPDATE,
      code: lambda.Code.fromAsset(folder),
      handler: "index.handler",
      memorySize: settings.memoryMegabytes,
      environment: { [SETTINGS_VARIABLE]: Stack.of(scope).toJsonString(settings) },
    });
    acknowledge(
      handler,
      "L1",
      "Equal bits are promised within one version of Node, so it changes only with a release.",
    );
    acknowledgeRoleDependency(handler);
    return handler;
  };
  return {
    tune: create("Tune", "tune", "nrst: starts a run and tunes it"),
    tour: create("Tour", "tour", "nrst: runs a batch of tours, or ladders of a tuning round"),
    reduce: create("Reduce", "reduce", "nrst: merges the batches and writes the result"),
  };
}
