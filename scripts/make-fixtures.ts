/**
 * Writes this version's two stored runs, one finished and one interrupted, to test/fixtures/runs/VERSION.
 * Every later release must open them, so it never writes over a version that has some.
 */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { compileModel } from "../compiler/compile.js";
import { loadData } from "../runner/data-files.js";
import { FolderStore } from "../runner/folder/store.js";
import { localPace } from "../shared/planner/batches.js";
import { parseJob } from "../shared/run/job.js";
import { runItem } from "../shared/run/steps/item.js";
import { reduce } from "../shared/run/steps/reduce.js";
import { startRun } from "../shared/run/steps/start.js";
import type { Cursor, StepContext } from "../shared/run/steps/step.js";
import { tune } from "../shared/run/steps/tune.js";
import type { Store } from "../shared/run/stored/store.js";
import { VERSION } from "../shared/run/stored/version.js";

const FIXTURES = fileURLToPath(new URL("../test/fixtures", import.meta.url));
const FOLDER = join(FIXTURES, "runs", VERSION);

/** A folder's store under a name that is no path of this machine. */
function storeNamed(place: string): Store {
  const folder = new FolderStore(join(FOLDER, place));
  return {
    place,
    get: (key) => folder.get(key),
    put: (key, body) => folder.put(key, body),
    create: (key, body) => folder.create(key, body),
    list: (prefix) => folder.list(prefix),
    delete: (keys) => folder.delete(keys),
  };
}

/** Starts a run, and takes it to its first Map of tours. */
async function begin(place: string): Promise<{ context: StepContext; cursor: Cursor }> {
  const { code, ...model } = await compileModel(join(FIXTURES, "model.ts"));
  const data = await loadData(join(FIXTURES, "data.csv"));
  const job = parseJob({ precision: 0.2, draws: 50 });
  const context = { store: storeNamed(place), pace: localPace(1), deadline: Number.POSITIVE_INFINITY };
  let cursor = await startRun(context.store, { id: place, job, model, bundle: code, data });
  while (cursor.next === "tune") cursor = await tune(context, cursor);
  const halves = { ...context.pace, workers: 2, queues: false, soloSeconds: 0, minItemSeconds: 1e-9 };
  return { context, cursor: await reduce({ ...context, pace: halves }, cursor) };
}

async function makeFinished(): Promise<void> {
  let { context, cursor } = await begin("finished");
  while (cursor.next === "tours") {
    for (const item of cursor.items) await runItem(context, item);
    cursor = await reduce(context, cursor);
  }
}

/** As a kill leaves it: one batch finished and not merged, and the next paused within a tour. */
async function makeInterrupted(): Promise<void> {
  const { context } = await begin("interrupted");
  await runItem(context, 0);
  await runItem({ ...context, deadline: 0 }, 1);
}

if (existsSync(FOLDER)) throw new Error(`${FOLDER} exists. A released version's fixtures stay as they are.`);
await makeFinished();
await makeInterrupted();
console.log(`Wrote ${FOLDER}`);
