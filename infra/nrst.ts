import { CfnOutput, Duration, RemovalPolicy, Stack } from "aws-cdk-lib";
import { Architecture } from "aws-cdk-lib/aws-lambda";
import { type ILogGroup, LogGroup, RetentionDays } from "aws-cdk-lib/aws-logs";
import { BlockPublicAccess, Bucket, BucketEncryption, type IBucket } from "aws-cdk-lib/aws-s3";
import type { Schedule } from "aws-cdk-lib/aws-scheduler";
import { type ITopic, Topic } from "aws-cdk-lib/aws-sns";
import { LogLevel, StateMachine } from "aws-cdk-lib/aws-stepfunctions";
import { Construct } from "constructs";
import { FOLDERS } from "../functions/protocol/bucket-layout.js";
import { MAX_CONCURRENCY } from "../functions/protocol/limits.js";
import { OUTPUTS } from "../functions/protocol/outputs.js";
import { InputError } from "../shared/errors.js";
import { DEFAULT_TIMEOUT_SECONDS } from "../shared/planner/lambda.js";
import { DEFAULT_PRICES, ONE_VCPU_MEGABYTES, X86_GB_SECOND } from "../shared/planner/prices.js";
import { acknowledge, acknowledgeRoleDependency } from "./acknowledge.js";
import { Definition } from "./definition.js";
import { createFunctions, type Functions } from "./functions.js";
import { Models, namedModels } from "./models.js";
import { grantAccess } from "./permissions.js";
import type { NrstProps } from "./props.js";
import { checkSchedule, createSchedule } from "./schedules.js";
import { watchFailures } from "./watch.js";

const SCRATCH_LIFE = Duration.days(30);

/** A bucket, three Lambdas and the state machine that fans a run out over them. It costs next to nothing while idle. */
export class Nrst extends Construct {
  readonly bucket: IBucket;
  readonly topic: ITopic;
  readonly logGroup: ILogGroup;
  readonly functions: Functions;
  readonly stateMachine: StateMachine;
  readonly schedules: Readonly<Record<string, Schedule>>;

  constructor(scope: Construct, id: string, props: NrstProps = {}) {
    super(scope, id);
    const {
      maxConcurrency = 100,
      maxDollars = 5,
      timeout = Duration.seconds(DEFAULT_TIMEOUT_SECONDS),
      dataBuckets = [],
    } = props;
    const { memorySize = ONE_VCPU_MEGABYTES, architecture = Architecture.ARM_64 } = props;
    requireInteger("maxConcurrency", maxConcurrency, 1, MAX_CONCURRENCY);
    requireInteger("timeout, in seconds,", timeout.toSeconds({ integral: false }), 3, 900);
    requireInteger("memorySize", memorySize, 256, 10_240);
    if (!(maxDollars > 0 && Number.isFinite(maxDollars))) {
      throw new InputError(`maxDollars is ${maxDollars}, but must be a finite number above 0.`);
    }
    const files = namedModels(props.models ?? []);
    const schedules = Object.entries(props.schedules ?? {});
    for (const [name, schedule] of schedules) checkSchedule(name, schedule, [...files.keys()]);

    this.bucket = props.bucket ?? this.createBucket();
    this.topic = props.topic ?? new Topic(this, "Topic", { enforceSSL: true });
    this.logGroup = new LogGroup(this, "Logs", {
      // Step Functions names any other log group in a policy of the account, which soon outgrows its limit.
      logGroupName: `/aws/vendedlogs/nrst/${Stack.of(this).stackName}-${this.node.addr.slice(-8)}`,
      retention: props.logRetention ?? RetentionDays.ONE_MONTH,
      removalPolicy: RemovalPolicy.DESTROY,
    });
    const models = new Models(this, "Models", files);
    const { catalog, assetBucket } = models;
    const functions = createFunctions(this, {
      architecture,
      timeout,
      logGroup: this.logGroup,
      settings: {
        stack: Stack.of(this).stackName,
        bucket: this.bucket.bucketName,
        topic: this.topic.topicArn,
        catalog,
        dataBuckets: dataBuckets.map((bucket) => bucket.bucketName),
        maxConcurrency,
        maxDollars,
        timeoutSeconds: timeout.toSeconds(),
        memoryMegabytes: memorySize,
        dollarsPerGbSecond: architecture.name === "x86_64" ? X86_GB_SECOND : DEFAULT_PRICES.lambdaGbSecond,
      },
    });
    this.functions = functions;
    models.nameIn(functions.tune);
    this.stateMachine = new StateMachine(this, "StateMachine", {
      definitionBody: new Definition(this, "Definition", { functions, topic: this.topic, maxConcurrency, timeout })
        .body,
      logs: { destination: this.logGroup, level: LogLevel.ALL, includeExecutionData: false },
    });
    acknowledge(this.stateMachine, "SF2", "A trace would repeat the execution's history, at a price for each batch.");
    acknowledgeRoleDependency(this.stateMachine);
    const { stateMachine, bucket, topic } = this;
    grantAccess(this, { functions, stateMachine, bucket, topic, assetBucket, dataBuckets });
    watchFailures(this, stateMachine, functions.reduce);
    const prerequisites = this.node.children;
    this.schedules = Object.fromEntries(
      schedules.map(([name, schedule]) => [name, createSchedule(this, name, schedule, this.stateMachine)]),
    );
    // A rate with no start fires as soon as it exists. By then every policy, and the topic's subscriptions, must too.
    for (const schedule of Object.values(this.schedules)) {
      schedule.node.addDependency(...prerequisites);
      acknowledgeRoleDependency(schedule);
    }

    new CfnOutput(this, "StateMachineArn", {
      description: OUTPUTS.stateMachine,
      value: this.stateMachine.stateMachineArn,
    });
    new CfnOutput(this, "BucketName", { description: OUTPUTS.bucket, value: this.bucket.bucketName });
    new CfnOutput(this, "TopicArn", { description: OUTPUTS.topic, value: this.topic.topicArn });
  }

  private createBucket(): Bucket {
    const bucket = new Bucket(this, "Bucket", {
      blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
      encryption: BucketEncryption.S3_MANAGED,
      enforceSSL: true,
      removalPolicy: RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE,
      lifecycleRules: [
        { id: "scratch", prefix: FOLDERS.scratch, expiration: SCRATCH_LIFE },
        { id: "uploads", abortIncompleteMultipartUploadAfter: Duration.days(1) },
      ],
    });
    acknowledge(
      bucket,
      "S1",
      "Access logs need a second bucket and a line for each batch. Pass your own bucket to have them.",
    );
    return bucket;
  }
}

function requireInteger(name: string, value: number, least: number, most: number): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  throw new InputError(`${name} is ${value}, but must be a whole number from ${least} to ${most}.`);
}
