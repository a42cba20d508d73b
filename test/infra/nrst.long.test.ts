import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import validateDefinition from "asl-validator";
import { type App, Duration } from "aws-cdk-lib";
import { Key } from "aws-cdk-lib/aws-kms";
import { Bucket } from "aws-cdk-lib/aws-s3";
import { ScheduleExpression } from "aws-cdk-lib/aws-scheduler";
import { Topic } from "aws-cdk-lib/aws-sns";
import { AwsSolutionsChecks } from "cdk-nag";
import { describe, expect, it } from "vitest";
import { Nrst, type NrstProps } from "../../infra/index.js";
import { example, type Json, newStack, synthesize } from "./synthesize.js";

const when = ScheduleExpression.rate(Duration.days(1));
const start = new Date("2099-01-01T06:00:00Z");
const gaussian = example("paper/gaussian.ts");

describe("the construct", () => {
  const stack = newStack();
  const { all, definition, directory } = synthesize(
    () => ({
      models: [gaussian],
      dataBuckets: [Bucket.fromBucketName(stack, "Lab", "lab")],
      schedules: { daily: { when, start, job: { model: "gaussian", data: 's3://lab/it\'s "today".csv' } } },
    }),
    stack,
  );

  it("passes cdk-nag, which does find a plain bucket at fault", () => {
    const app = stack.node.root as App;
    expect(new AwsSolutionsChecks(app).validateScope(app).violations).toEqual([]);
    const careless = newStack();
    new Bucket(careless, "Plain");
    expect(new AwsSolutionsChecks(careless).validateScope(careless).violations).not.toEqual([]);
  });

  it("has a valid definition, whose every retry backs off with jitter", () => {
    expect(validateDefinition(definition).errorsText()).toBe("");
    const retriers = Object.values<Json>(definition.States)
      .flatMap((state) => [state, ...Object.values<Json>(state.ItemProcessor?.States ?? {})])
      .filter(({ Type }) => Type === "Task")
      .flatMap(({ Retry = [] }) => Retry);
    for (const retrier of retriers) expect(retrier).toMatchObject({ BackoffRate: 2, JitterStrategy: "FULL" });
    for (const map of [definition.States.Ladders, definition.States.Tours]) {
      expect(map.ItemProcessor.ProcessorConfig).toEqual({ Mode: "DISTRIBUTED", ExecutionType: "STANDARD" });
      expect(map.MaxConcurrency).toBe(100);
    }
  });

  it("has three functions on Node 24 and arm64 with a full vCPU, and reserves no concurrency", () => {
    const functions = all("Lambda::Function").map(({ Properties }) => Properties);
    const expected = { Runtime: "nodejs24.x", Architectures: ["arm64"], MemorySize: 1769, Timeout: 300 };
    for (const { RuntimeManagementConfig } of functions)
      expect(RuntimeManagementConfig.UpdateRuntimeOn).toBe("FunctionUpdate");
    expect(functions).toMatchObject([expected, expected, expected]);
    expect(functions.filter((properties) => "ReservedConcurrentExecutions" in properties)).toEqual([]);
    expect(all("Logs::LogGroup")).toMatchObject([{ Properties: { RetentionInDays: 30 } }]);
  });

  it("has a private, encrypted, TLS-only bucket that outlives the stack, in which only scratch expires", () => {
    const [{ DeletionPolicy, Properties }] = all("S3::Bucket");
    expect(DeletionPolicy).toMatch(/^Retain/);
    expect(Object.values(Properties.PublicAccessBlockConfiguration)).toEqual([true, true, true, true]);
    expect(JSON.stringify(Properties.BucketEncryption)).toContain("AES256");
    const expiring = Properties.LifecycleConfiguration.Rules.filter((rule: Json) => rule.ExpirationInDays);
    expect(expiring).toMatchObject([{ Prefix: "scratch/", Status: "Enabled" }]);
    expect(all("S3::BucketPolicy")[0].Properties.PolicyDocument.Statement).toMatchObject([
      { Effect: "Deny", Action: "s3:*", Condition: { Bool: { "aws:SecureTransport": "false" } } },
    ]);
  });

  it("hands a schedule's job to the state machine as it was written", () => {
    const [{ Properties }] = all("Scheduler::Schedule");
    const input = { model: "gaussian", data: 's3://lab/it\'s "today".csv', latest: "daily" };
    expect(JSON.parse(Properties.Target.Input)).toEqual({ ...input, scheduledAt: "<aws.scheduler.scheduled-time>" });
  });

  it("creates a schedule, which may fire at once, after all that a run needs", () => {
    const [{ DependsOn, Properties }] = all("Scheduler::Schedule");
    for (const part of ["SeeExecutions", "StopChildren", "BucketPolicy", "TourRoleDefaultPolicy", "Failures"]) {
      expect(DependsOn).toContainEqual(expect.stringContaining(part));
    }
    expect(Properties.StartDate).toBe(start.toISOString());
  });

  it("names every asset in the template, which is what keeps it from cdk gc", () => {
    const template = readFileSync(join(directory, "Test.template.json"), "utf8");
    const hashes = readdirSync(directory).flatMap((name) => /^asset\.([0-9a-f]+)/.exec(name)?.[1] ?? []);
    expect(hashes).toHaveLength(5);
    expect(hashes.filter((hash) => !template.includes(hash))).toEqual([]);
  });

  it("keeps a failed Map's error, and has a rule for the failures that pass every catcher", () => {
    for (const { Type, Catch } of Object.values<Json>(definition.States)) {
      if (Type === "Map") expect(Catch).toMatchObject([{ ResultPath: "$.mapError" }]);
    }
    const [{ Properties }] = all("Events::Rule");
    expect(Properties.EventPattern.detail.status).toEqual(["FAILED", "TIMED_OUT"]);
    expect(Properties.Targets).toMatchObject([{ Arn: expect.stringContaining("Reduce") }]);
  });
});

it("uses the caller's own bucket and topic", () => {
  const { all, definition } = synthesize((stack) => ({
    bucket: Bucket.fromBucketName(stack, "Own", "own"),
    topic: Topic.fromTopicArn(stack, "News", "arn:aws:sns:us-east-1:000000000000:news"),
  }));
  expect([...all("S3::Bucket"), ...all("SNS::Topic")]).toEqual([]);
  expect(definition.States.Notify.Parameters.TopicArn).toMatch(/:news$/);
  expect(JSON.parse(all("Lambda::Function")[0].Properties.Environment.Variables.NRST_SETTINGS).bucket).toBe("own");
});

it.each<[NrstProps, RegExp]>([
  [{ maxConcurrency: 0 }, /maxConcurrency is 0.*from 1 to 3000/],
  [{ maxDollars: Infinity }, /maxDollars is Infinity/],
  [{ timeout: Duration.hours(1) }, /timeout, in seconds, is 3600/],
  [{ models: [gaussian, "other/gaussian.stan"] }, /gets the name "gaussian", which .* has too/],
  [{ models: ["my model.ts"] }, /gets the name "my model"/],
  [{ models: ["missing.ts"] }, /missing\.ts/],
  [{ schedules: { daily: { when, job: { model: "none" } } } }, /Schedule "daily": The stack has no model "none"/],
  [
    { models: [gaussian], schedules: { daily: { when, job: { model: "gaussian", precision: 0 } } } },
    /"precision" must/,
  ],
  [{ models: [gaussian], schedules: { "../x": { when, job: { model: "gaussian" } } } }, /must be a name/],
])("refuses bad props %#", (props, message) => {
  expect(() => new Nrst(newStack(), "Sampler", props)).toThrow(message);
});

it("may use the keys that encrypt the caller's bucket and topic", () => {
  const keyArn = (digit: number) =>
    `arn:aws:kms:us-east-1:000000000000:key/00000000-0000-0000-0000-00000000000${digit}`;
  const [runsKey, newsKey] = [1, 2].map(keyArn);
  const { all } = synthesize((stack) => ({
    bucket: new Bucket(stack, "Own", { encryptionKey: Key.fromKeyArn(stack, "RunsKey", runsKey) }),
    topic: new Topic(stack, "OwnTopic", { masterKey: Key.fromKeyArn(stack, "NewsKey", newsKey) }),
  }));
  const usersOf = (key: string): string[] =>
    all("IAM::Policy")
      .filter(({ Properties }) =>
        Properties.PolicyDocument.Statement.some(
          ({ Action, Resource }: Json) => Resource === key && /kms:Decrypt.*kms:GenerateDataKey/.test(String(Action)),
        ),
      )
      .map(({ Properties }) => Properties.Roles[0].replace(/^Sampler|Role.*/g, ""));
  expect(usersOf(runsKey)).toEqual(["Tune", "Tour", "Reduce"]);
  expect(usersOf(newsKey)).toEqual(["Reduce", "StateMachine"]);
});
