import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { TestProject } from "vitest/node";
import { latestKey } from "../../../functions/protocol/bucket-layout.js";
import { findDeployment } from "../../../runner/cloud/stack.js";
import { bootstrap, deploy } from "../../../scripts/cdk.js";
import { startEmulator } from "../../../scripts/emulator.js";
import { startS3Proxy } from "./s3-proxy.js";
import { SCHOOL_FILES } from "./schools.js";

declare module "vitest" {
  export interface ProvidedContext {
    /** Scratch space, with the assemblies `root` and `short` in it. */
    folder: string;
    short: Record<string, string>;
    s3Proxy: string;
  }
}

/** Changes the schedule's data after its first result. The minutes between firings pass while other tests run. */
async function feedSchedule(inbox: string, signal: AbortSignal): Promise<void> {
  const { objects, bucket } = await findDeployment("Short");
  const address = { bucket: inbox, key: "schools.csv" };
  await objects.put(address, SCHOOL_FILES[0]);
  while (!signal.aborted && !(await objects.get({ bucket, key: latestKey("schools") }))) await sleep(1000);
  await objects.put(address, SCHOOL_FILES[1]);
}

export default async function setup(project: TestProject): Promise<() => Promise<void>> {
  const emulator = await startEmulator();
  const folder = mkdtempSync(join(tmpdir(), "nrst-cloud-"));
  const proxy = await startS3Proxy(emulator.variables.AWS_ENDPOINT_URL);
  const ending = new AbortController();
  let feeding: Promise<void> | undefined;
  const teardown = async (): Promise<void> => {
    ending.abort();
    await feeding;
    proxy.close();
    await emulator.stop();
    rmSync(folder, { recursive: true, force: true });
  };
  try {
    process.env.S3_PROXY = proxy.url;
    await bootstrap(folder);
    const [short] = await Promise.all([
      deploy(join(folder, "short"), "node --import tsx test/cloud/support/app.ts").then((outputs) => {
        feeding = feedSchedule(outputs.InboxName, ending.signal);
        return outputs;
      }),
      deploy(join(folder, "root")),
    ]);
    project.provide("folder", folder);
    project.provide("short", short);
    project.provide("s3Proxy", proxy.url);
    return teardown;
  } catch (error) {
    await teardown();
    throw error;
  }
}
