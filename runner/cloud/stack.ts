import { CloudFormationClient, paginateDescribeStacks, type Stack } from "@aws-sdk/client-cloudformation";
import { SFNClient } from "@aws-sdk/client-sfn";
import type { Clients } from "../../functions/aws/claim.js";
import { CLIENT_SETTINGS } from "../../functions/aws/client-settings.js";
import { Objects } from "../../functions/aws/objects.js";
import { OUTPUTS } from "../../functions/protocol/outputs.js";
import { InputError } from "../../shared/errors.js";
import { accessError, settingsOfCdk } from "./access.js";

/** A deployed construct, and the clients that reach it. */
export interface Deployment extends Clients {
  stack: string;
  bucket: string;
  stateMachine: string;
}

// On Node 20 the SDK would print eight lines about its own future releases into the progress bar.
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";

const outputsOf = (stack: Stack, description: string): string[] =>
  (stack.Outputs ?? []).flatMap(({ Description, OutputValue }) => (Description === description && OutputValue) || []);

/** The stack of this name, or every stack of the region. */
async function describeStacks(client: CloudFormationClient, StackName?: string): Promise<Stack[]> {
  const stacks: Stack[] = [];
  try {
    for await (const page of paginateDescribeStacks({ client }, { StackName })) stacks.push(...(page.Stacks ?? []));
  } catch (error) {
    // CloudFormation's word for a stack that does not exist.
    if (error instanceof Error && error.name === "ValidationError") return [];
    const listing = "Finding a stack without its name needs cloudformation:ListStacks too; --cloud STACK does not.";
    throw accessError(error, StackName === undefined ? listing : undefined);
  }
  return stacks.filter((stack) => outputsOf(stack, OUTPUTS.stateMachine).length > 0);
}

/** Finds the construct in a stack by its outputs. With no name, the region must hold just one. */
export async function findDeployment(name: string | undefined): Promise<Deployment> {
  if (name === "") throw new InputError("--cloud is empty. Name a deployed stack.");
  const settings = { ...CLIENT_SETTINGS, ...settingsOfCdk() };
  const client = new CloudFormationClient(settings);
  const found = await describeStacks(client, name);
  if (found.length !== 1) {
    const others = name === undefined ? found : await describeStacks(client).catch(() => []);
    const names = others.map(({ StackName }) => StackName).join(", ");
    const region = await client.config.region();
    const fault = found.length > 1 ? "several stacks" : `no stack ${name === undefined ? "" : `"${name}" `}`.trimEnd();
    const remedy = names
      ? `Give --cloud one of: ${names}.`
      : "Deploy one with cdk deploy, or check the region and account.";
    throw new InputError(`${region} has ${fault} with nrst in ${found.length > 1 ? "them" : "it"}. ${remedy}`);
  }
  const [stack] = found;
  const [stateMachine, another] = outputsOf(stack, OUTPUTS.stateMachine);
  if (another) throw new InputError(`${stack.StackName} holds several nrst constructs. Give each a stack of its own.`);
  return {
    stack: stack.StackName ?? "",
    bucket: outputsOf(stack, OUTPUTS.bucket)[0],
    stateMachine,
    objects: new Objects(settings),
    stepFunctions: new SFNClient(settings),
  };
}

export const executionArn = ({ stateMachine }: Deployment, name: string): string =>
  `${stateMachine.replace(":stateMachine:", ":execution:")}:${name}`;

/** Does something with a stack, and says in the user's terms why AWS refused any call on the way. */
export async function withDeployment<T>(
  name: string | undefined,
  action: (deployment: Deployment) => Promise<T>,
): Promise<T> {
  const deployment = await findDeployment(name);
  try {
    return await action(deployment);
  } catch (error) {
    throw accessError(error);
  }
}
