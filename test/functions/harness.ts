// The three handlers in this process, each held to the policy of its role in a synthesized stack.
import { readFileSync } from "node:fs";
import { Duration } from "aws-cdk-lib";
import { Bucket } from "aws-cdk-lib/aws-s3";
import type { Context } from "aws-lambda";
import { vi } from "vitest";
import { example, type Json, synthesize } from "../infra/synthesize.js";
import { Account, type Grant } from "./account.js";

export const NAMES = ["tune", "tour", "reduce"] as const;
type Name = (typeof NAMES)[number];

const { all, directory } = synthesize((stack) => ({
  models: [example("eight-schools.ts")],
  dataBuckets: [Bucket.fromBucketName(stack, "Lab", "lab")],
  maxConcurrency: 20,
  timeout: Duration.seconds(3),
}));
export const account = new Account();
vi.stubEnv("NRST_SETTINGS", all("Lambda::Function")[0].Properties.Environment.Variables.NRST_SETTINGS);
export const { bucket, catalog } = JSON.parse(process.env.NRST_SETTINGS ?? "");
account.publish(directory, catalog.bucket);

export const logged: Json[] = [];
for (const stream of [process.stdout, process.stderr]) {
  const write = stream.write.bind(stream);
  vi.spyOn(stream, "write").mockImplementation((line) =>
    String(line).startsWith("{") ? logged.push(JSON.parse(String(line))) > 0 : write(line),
  );
}
const handlers: Record<string, Json> = {};
for (const name of NAMES) {
  // Each function has its own memory.
  vi.resetModules();
  handlers[name] = (await import(`../../functions/${name}.ts`)).handler;
}

function grantsOf(name: Name): Grant[] {
  const role = all("Lambda::Function")[NAMES.indexOf(name)].Properties.Role.split(":").at(-1);
  return all("IAM::Policy")
    .filter(({ Properties }) => Properties.Roles.includes(role))
    .flatMap(({ Properties }) => Properties.PolicyDocument.Statement)
    .flatMap(({ Action, Resource }) =>
      [Action].flat().flatMap((action) => [Resource].flat().map((resource) => ({ action, resource }))),
    );
}
export const policies = { tune: grantsOf("tune"), tour: grantsOf("tour"), reduce: grantsOf("reduce") };
const executions = policies.tune.find(({ action }) => action === "states:DescribeExecution")?.resource ?? "";

export async function invoke(name: Name, event: unknown, milliseconds = 3000): Promise<Json> {
  account.policy = policies[name];
  const context = { getRemainingTimeInMillis: () => milliseconds } as Context;
  return JSON.parse(JSON.stringify((await handlers[name](event, context)) ?? null));
}

export const executionOf = (name: string, startedAt = "2030-01-01T00:00:00Z") => ({
  name,
  startedAt,
  arn: executions.replace("*", name),
});
export const begin = (name: string, input: unknown) =>
  invoke("tune", { step: "start", input, execution: executionOf(name) });

/** Calls the handlers in the state machine's order, each item `times` times. */
export async function complete(
  state: Json,
  { times = 1, startedAt = undefined as string | undefined } = {},
): Promise<Json> {
  for (let now = state; ; ) {
    const { next, items } = now.cursor;
    if (next === "done" || next === "failed") {
      return invoke("reduce", { step: "finish", state: now, execution: executionOf("any", startedAt) });
    }
    for (const item of Array(times).fill(items).flat()) await invoke("tour", { run: now.run, item });
    const step = next === "tune" || next === "ladders" ? "tune" : "reduce";
    // A first step with no time left saves its task, which later steps must tidy away.
    const milliseconds = now.cursor.steps === 0 ? 0 : undefined;
    now = await invoke(step, { step, state: now, retries: 0 }, milliseconds);
  }
}

export const data = JSON.parse(readFileSync(example("eight-schools.json"), "utf8"));
/** A short search, since these tests load the sources, and are not about modes. */
export const job = { model: "eight-schools", data, precision: 0.5, search: 400 };
export const stored = (key: string) => JSON.parse(String(account.objects.get(`${bucket}/${key}`)));
