/**
 * Writes this version's stored runs to test/fixtures/runs/VERSION, one of each kind below.
 * Every later release must open them, so it never writes over a run that is there.
 */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { compileModel } from "../compiler/compile.js";
import { loadData } from "../runner/data-files.js";
import { FolderStore } from "../runner/folder/store.js";
import { optionsFor } from "../shared/data/options.js";
import { localPace } from "../shared/planner/batches.js";
import { type Job, parseJob } from "../shared/run/job.js";
import type { Cursor, StepContext } from "../shared/run/step.js";
import { runItem } from "../shared/run/steps/item.js";
import { reduce } from "../shared/run/steps/reduce.js";
import { startRun } from "../shared/run/steps/start.js";
import { tune } from "../shared/run/steps/tune.js";
import { sha256 } from "../shared/run/stored/codec.js";
import type { Store } from "../shared/run/stored/store.js";
import { VERSION } from "../shared/run/stored/version.js";

const FIXTURES = fileURLToPath(new URL("../test/fixtures", import.meta.url));
const FOLDER = join(FIXTURES, "runs", VERSION);

interface Kind {
  model: string;
  data?: string;
  job?: Partial<Job>;
  /** Takes the run from its start to where it is left. By default, to its end. */
  advance?: (context: StepContext, cursor: Cursor) => Promise<unknown>;
}

const KINDS: Record<string, Kind> = {
  finished: { model: "model.ts" },
  stan: { model: "coin.stan", data: "coin.json" },
  hamiltonian: { model: "means.stan", data: "means.json" },
  bugs: { model: "labels.bug", data: "labels.R" },
  integer: { model: "integer.ts", job: { reference: "prior" } },
  "two-modes": { model: "two-modes.ts" },
  interrupted: { model: "model.ts", advance: stopInFirstTours },
  merged: { model: "integer.ts", advance: stopAfterMerge },
  tuning: { model: "model.ts", advance: stopWhileTuning },
};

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

/** Calls the steps until the cursor says `next`. */
async function advanceTo(next: Cursor["next"], context: StepContext, first: Cursor): Promise<Cursor> {
  let cursor = first;
  while (cursor.next !== next) {
    if (cursor.next === "done" || cursor.failure)
      throw new Error(`${context.store.place} ended before "${next}". ${cursor.failure?.message ?? ""}`);
    for (const item of cursor.items) await runItem(context, item);
    cursor = await (cursor.next === "tune" || cursor.next === "ladders" ? tune : reduce)(context, cursor);
  }
  return cursor;
}

/** As a kill leaves a Map: its first item finished, and its second paused. */
async function breakOffMap(context: StepContext): Promise<void> {
  await runItem(context, 0);
  await runItem({ ...context, deadline: 0 }, 1);
}

function stopWhileTuning(context: StepContext, cursor: Cursor): Promise<void> {
  return advanceTo("ladders", context, cursor).then(() => breakOffMap(context));
}

/** One batch is finished and not merged, and the next is paused within a tour. */
function stopInFirstTours(context: StepContext, cursor: Cursor): Promise<void> {
  return advanceTo("tours", context, cursor).then(() => breakOffMap(context));
}

/** The first batch is merged into sums.json, and the rest of its wave is still to run. */
async function stopAfterMerge(context: StepContext, first: Cursor): Promise<void> {
  const cursor = await advanceTo("tours", context, first);
  await runItem(context, 0);
  await reduce(context, cursor);
}

/**
 * A Stan or BUGS bundle holds copies of npm packages, which are not ours to commit. This cuts them out. One that the bundle
 * calls is loaded from the working folder's node_modules instead; nrst's own runtime and the program stay as compiled.
 */
function withoutPackages(bundle: string): string {
  const copies = /^\/\/ \S*node_modules\/(\S+)\nvar (require_\w+) = __commonJS\(\{\n.*?^\}\);\n\n/gms;
  // Of ml-matrix's ES module, the bundle needs only esbuild's lines that name the classes of the CommonJS one.
  const rest = bundle.replace(/^\/\/ \S*node_modules\/ml-matrix\/matrix\.mjs\n|^var matrix_default = .*\n/gm, "");
  const own = rest.replace(copies, "");
  if (own.includes("node_modules/")) throw new Error("The bundle holds a package in a form that cannot be cut out.");
  const installed = 'require("node:module").createRequire(process.cwd() + "/")';
  return rest.replace(copies, (_, path: string, name: string) =>
    own.includes(`${name}()`) ? `var ${name} = () => ${installed}("${path.replace("/matrix.js", "")}");\n` : "",
  );
}

async function make(name: string, kind: Kind): Promise<void> {
  const { code, ...compiled } = await compileModel(join(FIXTURES, kind.model));
  const bundle = withoutPackages(code);
  const model = { ...compiled, bundleHash: sha256(bundle) };
  const data = await loadData(join(FIXTURES, kind.data ?? "data.csv"), optionsFor(kind.model));
  const job = parseJob({ precision: 0.2, draws: 50, ...kind.job });
  // Every round and wave is cut into two items, however short.
  const pace = { ...localPace(1), workers: 2, queues: false, soloSeconds: 0, minItemSeconds: 1e-9 };
  const context = { store: storeNamed(name), pace, deadline: Number.POSITIVE_INFINITY };
  const cursor = await startRun(context.store, { id: name, job, model, bundle, data });
  await (kind.advance ? kind.advance(context, cursor) : advanceTo("done", context, cursor));
}

for (const [name, kind] of Object.entries(KINDS)) {
  const isThere = existsSync(join(FOLDER, name));
  if (!isThere) await make(name, kind);
  console.log(`${isThere ? "Kept" : "Wrote"} ${join(FOLDER, name)}`);
}
