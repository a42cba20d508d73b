import { ArnFormat, Stack } from "aws-cdk-lib";
import { Policy, PolicyStatement } from "aws-cdk-lib/aws-iam";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import type { ITopic } from "aws-cdk-lib/aws-sns";
import type { StateMachine } from "aws-cdk-lib/aws-stepfunctions";
import type { Construct } from "constructs";
import { ASSET_EXTENSION, FOLDERS } from "../functions/protocol/bucket-layout.js";
import { acknowledge } from "./acknowledge.js";
import type { Functions } from "./functions.js";
import type { HandlerName } from "./handler-bundle.js";

interface Resources {
  functions: Functions;
  stateMachine: StateMachine;
  bucket: IBucket;
  topic: ITopic;
  assetBucket: IBucket;
  dataBuckets: readonly IBucket[];
}

type Folder = keyof typeof FOLDERS;

/** No function may write under `models/` or `data/`, and none may delete outside `scratch/`. */
const ACCESS: Record<HandlerName, Record<string, Folder[]>> = {
  tune: {
    "s3:GetObject": ["runs", "scratch", "models", "data"],
    "s3:PutObject": ["runs", "scratch"],
    "s3:DeleteObject": ["scratch"],
  },
  tour: {
    "s3:GetObject": ["runs", "scratch", "models"],
    "s3:PutObject": ["scratch"],
  },
  reduce: {
    "s3:GetObject": ["runs", "scratch", "latest"],
    "s3:PutObject": ["runs", "latest"],
    "s3:DeleteObject": ["scratch"],
  },
};

const allow = (actions: string[], resources: string[]): PolicyStatement => new PolicyStatement({ actions, resources });

export function grantAccess(scope: Construct, resources: Resources): void {
  const { functions, stateMachine, bucket, topic, assetBucket, dataBuckets } = resources;
  for (const name of ["tune", "tour", "reduce"] as const) {
    const handler = functions[name];
    for (const [action, folders] of Object.entries(ACCESS[name])) {
      const keys = folders.map((folder) => bucket.arnForObjects(`${FOLDERS[folder]}*`));
      handler.addToRolePolicy(allow([action], keys));
    }
    // Also what makes S3 answer 404 for a missing object, and not 403.
    handler.addToRolePolicy(allow(["s3:ListBucket"], [bucket.bucketArn]));
    bucket.encryptionKey?.grant(handler, "kms:Decrypt", "kms:GenerateDataKey");
    if (handler.role) {
      acknowledge(handler.role, "IAM5", "Keys are named at run time; GetAccountSettings takes no resource.");
    }
  }
  for (const handler of [functions.tune, functions.tour]) {
    handler.addToRolePolicy(allow(["s3:GetObject"], [assetBucket.arnForObjects(`*${ASSET_EXTENSION}`)]));
  }
  for (const data of dataBuckets) {
    functions.tune.addToRolePolicy(allow(["s3:GetObject"], [data.arnForObjects("*")]));
    data.encryptionKey?.grantDecrypt(functions.tune);
  }
  functions.tune.addToRolePolicy(allow(["lambda:GetAccountSettings"], ["*"]));
  // The CDK's SnsPublish task grants the topic, but not its key.
  topic.masterKey?.grant(stateMachine, "kms:Decrypt", "kms:GenerateDataKey*");
  topic.grantPublish(functions.reduce);

  const executions = (suffix: string): string =>
    Stack.of(scope).formatArn({
      service: "states",
      resource: "execution",
      resourceName: stateMachine.stateMachineName + suffix,
      arnFormat: ArnFormat.COLON_RESOURCE_NAME,
    });
  // Policies of their own: in a role's default policy, the state machine's name would make a dependency cycle.
  const claims = new Policy(scope, "SeeExecutions", {
    statements: [allow(["states:DescribeExecution"], [executions(":*")])],
  });
  functions.tune.role?.attachInlinePolicy(claims);
  // A Map's children are named MACHINE/LABEL:ID, which the CDK's own grant for MACHINE:* does not cover.
  const children = new Policy(scope, "StopChildren", {
    roles: [stateMachine.role],
    statements: [allow(["states:DescribeExecution", "states:StopExecution"], [executions("/*")])],
  });
  for (const policy of [claims, children]) acknowledge(policy, "IAM5", "Executions are named at run time.");
  acknowledge(
    stateMachine,
    "IAM5",
    "Executions are named at run time, a function's versions share its grant, and log delivery takes no resource.",
  );
}
