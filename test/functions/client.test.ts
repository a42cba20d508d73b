// The client of a deployed stack, against an account in memory whose executions never end.
import { copyFileSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CloudFormationClient } from "@aws-sdk/client-cloudformation";
import { afterAll, expect, it, vi } from "vitest";
import { compileModel } from "../../compiler/compile.js";
import { OUTPUTS } from "../../functions/protocol/outputs.js";
import { runOnStack } from "../../runner/cloud/library.js";
import { FolderStore } from "../../runner/folder/store.js";
import type { RunOptions } from "../../runner/run-options.js";
import { parseJob } from "../../shared/run/job.js";
import { startRun } from "../../shared/run/steps/start.js";
import { ROOT } from "../support/command.js";
import { Account } from "./account.js";

const MACHINE = "arn:aws:states:us-east-1:000000000000:stateMachine:m";
const Outputs = [
  { Description: OUTPUTS.stateMachine, OutputValue: MACHINE },
  { Description: OUTPUTS.bucket, OutputValue: "runs" },
];
const account = new Account();
vi.spyOn(CloudFormationClient.prototype, "send").mockImplementation(async () => ({ Stacks: [{ Outputs }] }));

const started: { name: string; input: string }[] = [];
account.intercept = (call, input) => {
  if (call !== "StartExecution") return undefined;
  account.running.add(`${MACHINE.replace("stateMachine", "execution")}:${input.name}`);
  return started.push(input);
};

const scratch = mkdtempSync(join(tmpdir(), "nrst-client-"));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));
const model = join(scratch, "schools.v1.2.ts");
copyFileSync(`${ROOT}examples/eight-schools.ts`, model);
const data = JSON.parse(readFileSync(`${ROOT}examples/eight-schools.json`, "utf8"));

const ENOUGH = new Error("Seen enough.");
function leave(): never {
  throw ENOUGH;
}

/** Starts an execution, and gives its name and run once `onProgress` has ended the wait for it. */
async function launched(folder: string, onProgress: RunOptions["onProgress"] = leave) {
  await expect(runOnStack("Lab", { model, data, onProgress }, () => join(scratch, folder))).rejects.toBe(ENOUGH);
  const [{ name, input }] = started.splice(0);
  return { name, id: JSON.parse(input).id };
}

it('names an execution after its model, without the "." that would keep it out of the logs', async () => {
  const { name, id } = await launched("new");
  expect(name).toMatch(/^schools-v1-2-[0-9a-f]{8}$/);
  expect(id).toBe(name);
});

it('keeps a "." in the id of a stored run, and leaves it out of the name of its execution', async () => {
  const { code, ...identity } = await compileModel(model);
  const request = { id: "schools.v1", job: parseJob({}), model: identity, bundle: code, data };
  await startRun(new FolderStore(join(scratch, "stored")), request);
  expect(await launched("stored")).toEqual({
    id: "schools.v1",
    name: expect.stringMatching(/^schools-v1-[0-9a-f]{8}$/),
  });
});

it("rejects with the error of an async onProgress, as a local run does", async () => {
  await launched("async", async () => leave());
});
