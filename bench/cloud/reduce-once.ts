// One call of the reducer in a process of its own, as in a Lambda. It prints its next cursor, its time and its peak memory.
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { FolderStore } from "../../runner/folder/store.js";
import { AWS_TIMES } from "../../shared/planner/lambda.js";
import { reduce } from "../../shared/run/steps/reduce.js";

/** A folder whose every read waits as long as one from S3 is taken to. */
class DistantFolder extends FolderStore {
  override async get(...args: Parameters<FolderStore["get"]>): Promise<Uint8Array | undefined> {
    await sleep(1000 * AWS_TIMES.s3Request);
    return super.get(...args);
  }
}

const { folder, pace, cursor } = JSON.parse(readFileSync(0, "utf8"));
reduce({ store: new DistantFolder(folder), deadline: Number.POSITIVE_INFINITY, pace }, cursor).then((next) => {
  const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
  const cpuSeconds = (userCPUTime + systemCPUTime) / 1e6;
  console.log(JSON.stringify({ next, megabytes: maxRSS / 1024, seconds: process.uptime(), cpuSeconds }));
});
