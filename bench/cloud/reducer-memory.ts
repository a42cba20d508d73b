import { execFileSync } from "node:child_process";
import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { defineModel, normal } from "../../index.js";
import { FolderStore } from "../../runner/folder/store.js";
import { ROOT } from "../../scripts/cdk.js";
import type { Model } from "../../shared/model/target.js";
import { lambdaPace } from "../../shared/planner/lambda.js";
import { type Job, parseJob } from "../../shared/run/job.js";
import { runItem } from "../../shared/run/steps/item.js";
import { startRun } from "../../shared/run/steps/start.js";
import { tune } from "../../shared/run/steps/tune.js";
import { writeObject } from "../../shared/run/stored/objects.js";
import { type Progress, readProgress } from "../../shared/run/stored/progress.js";
import { readResult } from "../../shared/run/stored/result.js";

interface Measurement {
  tours: number;
  quantities: number;
  "largest Map": number;
  "peak MB": number;
  /** Of the longest call, and its CPU time on all threads. */
  seconds: number;
  "CPU seconds": number;
}

const SLOW_EVALUATION = 0.005;

const normalMean = (derived: number): Model =>
  defineModel({
    prior: (draw) => ({ x: draw("x", normal(0, 1)) }),
    logLikelihood: ({ x }) => normal(x, 1).logDensity(1),
    quantities: ({ x }) => ({ wave: Array.from({ length: derived }, (_, k) => Math.sin(x + k)) }),
  });

/** A real run, cut into `workers` batches a Map, with each call of the reducer in a fresh process. */
async function measure(scratch: string, model: Model, settings: Partial<Job>, workers: number): Promise<Measurement> {
  const folder = mkdtempSync(join(scratch, "run-"));
  const store = new FolderStore(folder);
  // Maps that cost nothing are as wide as they may be.
  const pace = { ...lambdaPace(workers), minItemSeconds: 1e-9, maxItemSeconds: 1e6, map: undefined, inline: undefined };
  const context = { store, model, pace, deadline: Number.POSITIVE_INFINITY };
  let cursor = await startRun(store, {
    id: "bench",
    job: parseJob(settings),
    model: { name: "", sourceHash: "" },
    data: {},
  });
  let peak = 0;
  let batches = 0;
  let longest = { seconds: 0, cpuSeconds: 0 };
  while (cursor.next !== "done") {
    if (cursor.failure) throw new Error(cursor.failure.message);
    for (const item of cursor.items) await runItem(context, item);
    if (cursor.next === "tune" || cursor.next === "ladders") {
      cursor = await tune(context, cursor);
      continue;
    }
    batches = Math.max(batches, cursor.items.length);
    // The reducer sizes batches by this. So slow a model fills every worker, however many its quantities.
    const progress = (await readProgress(store)) as Progress;
    await writeObject(store, "progress", { ...progress, secondsPerEvaluation: SLOW_EVALUATION });
    const input = JSON.stringify({ folder, pace, cursor });
    const output = JSON.parse(
      execFileSync(process.execPath, [join(scratch, "reduce.cjs")], { input, encoding: "utf8" }),
    );
    cursor = output.next;
    if (output.seconds > longest.seconds) longest = output;
    peak = Math.max(peak, Math.round(output.megabytes));
  }
  const { tours, quantities = {} } = (await readResult(store)) ?? {};
  return {
    tours: tours?.count ?? 0,
    quantities: Object.keys(quantities).length,
    "largest Map": batches,
    "peak MB": peak,
    seconds: Number(longest.seconds.toFixed(1)),
    "CPU seconds": Number(longest.cpuSeconds.toFixed(1)),
  };
}

function bundleReducer(scratch: string): void {
  const entryPoints = [join(ROOT, "bench/cloud/reduce-once.ts")];
  buildSync({ entryPoints, outfile: join(scratch, "reduce.cjs"), bundle: true, platform: "node" });
}

/** A wave of 1,000 batches with 1,000 quantities. */
export async function wideReducer(scratch: string): Promise<void> {
  bundleReducer(scratch);
  console.table([await measure(scratch, normalMean(999), { precision: 0.01 }, 1000)]);
}

export async function reducerMemory(scratch: string): Promise<void> {
  bundleReducer(scratch);
  const precision = 0.0033;
  const million = await measure(scratch, normalMean(0), { precision }, 100);
  const tenMillion = await measure(scratch, normalMean(0), { precision: precision / Math.sqrt(10) }, 1000);
  console.table([million, tenMillion]);
  console.log(`Ten times the tours take ${(tenMillion["peak MB"] / million["peak MB"]).toFixed(2)} times the memory.`);
}
