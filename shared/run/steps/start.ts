import { dataDifference } from "../../data/difference.js";
import { InputError } from "../../errors.js";
import type { Data } from "../../model/target.js";
import type { MethodSettings } from "../../sampler/settings.js";
import { type Job, parseJob, settingsOf } from "../job.js";
import { type Cursor, firstCursor } from "../step.js";
import { encode, hashOf, sha256 } from "../stored/codec.js";
import { refuseLaterRelease } from "../stored/later-release.js";
import { bundleKey, CHAIN_KEYS, KEYS } from "../stored/layout.js";
import { findManifest, hashOfData, type Manifest, type ModelIdentity, readManifest } from "../stored/manifest.js";
import { readObject, writeObject } from "../stored/objects.js";
import { newProgress, type Progress, readProgress } from "../stored/progress.js";
import type { Store } from "../stored/store.js";

export interface RunRequest {
  /** Used only if the run is new. */
  id: string;
  job: Job;
  model: ModelIdentity;
  /** The bundle's code. Leave it out where the store has it already. */
  bundle?: string;
  data: Data;
}

/** `otherData` tells how the data differ, if they do. */
function differenceBetween(stored: Manifest, asked: Manifest, otherData = "on other data"): string | undefined {
  if (stored.model.sourceHash !== asked.model.sourceHash) {
    return stored.model.name === asked.model.name
      ? `of another model: ${stored.model.name}, or a file that it imports, has changed since`
      : `of another model, ${stored.model.name}`;
  }
  if (stored.dataHash !== asked.dataHash) return otherData;
  const keys = Object.keys({ ...stored.settings, ...asked.settings }) as (keyof MethodSettings)[];
  const shown = ({ settings }: Manifest, name: keyof MethodSettings): string => String(settings[name] ?? "left open");
  const key = keys.find((name) => name !== "precision" && shown(stored, name) !== shown(asked, name));
  return key && `with ${key} ${shown(stored, key)}, not ${shown(asked, key)}`;
}

async function refuseAnother(store: Store, stored: Manifest, asked: Manifest, data?: Data): Promise<void> {
  const storedData = data && stored.dataHash !== asked.dataHash ? await readObject(store, "data") : undefined;
  const difference = differenceBetween(stored, asked, data && storedData && dataDifference(storedData, data));
  if (!difference) return;
  throw new InputError(
    `${store.place} holds a run ${difference}. Nothing was changed. ` +
      "Choose another place for the new run (--out), or give the same model, data and settings to go on with that one.",
  );
}

async function holds(store: Store, key: string, hash: string | undefined): Promise<boolean> {
  const bytes = await store.get(key);
  return bytes !== undefined && sha256(bytes) === hash;
}

/** Keeps the bundle that the run began with. Only if that is lost does a fresh one of the same sources replace it. */
async function pinBundle(store: Store, stored: ModelIdentity, { model, bundle }: RunRequest): Promise<ModelIdentity> {
  if (model.bundleHash === undefined) return stored;
  if (stored.bundleHash && (await holds(store, bundleKey(stored.bundleHash), stored.bundleHash))) return stored;
  if (bundle !== undefined) await store.put(bundleKey(model.bundleHash), bundle);
  return { ...stored, bundleHash: model.bundleHash };
}

async function outputsAreIntact(store: Store, { outputs }: Progress): Promise<boolean> {
  const checks = [
    holds(store, KEYS.result, outputs?.result),
    holds(store, KEYS.draws, outputs?.draws),
    ...(outputs?.chains ?? []).map((hash, k) => holds(store, CHAIN_KEYS[k], hash)),
  ];
  return (await Promise.all(checks)).every(Boolean);
}

/** Records the job as now given, and says which step to call. A finished run is left as it is. */
async function firstStep(store: Store, manifest: Manifest, asked: Job): Promise<Cursor> {
  const progress = (await readProgress(store)) ?? newProgress(manifest, asked);
  const isFinished = progress.stage === "complete" && asked.precision >= progress.job.precision;
  const job = isFinished ? { ...asked, precision: progress.job.precision } : asked;
  const cursor = firstCursor(job, progress.cost);
  if (isFinished && (await outputsAreIntact(store, progress))) return { ...cursor, next: "done" };
  // In the current format from here on, so that an earlier release, which looks only here, refuses the run.
  if (!(await holds(store, KEYS.manifest, sha256(encode(manifest))))) await writeObject(store, "manifest", manifest);
  const stage = progress.tours.needed > 0 ? "tours" : "tuning";
  const resumed: Progress = { ...progress, manifest, job, stage, updatedAt: Date.now(), failure: undefined };
  await writeObject(store, "progress", resumed);
  return cursor;
}

function manifestOf({ id, job, model: { name, sourceHash, bundleHash }, data }: RunRequest): Manifest {
  return { id, model: { name, sourceHash, bundleHash }, dataHash: hashOfData(data), settings: settingsOf(job) };
}

/** Whether the store holds this run already. Refuses another run, and writes nothing. */
export async function holdsRun(store: Store, request: RunRequest): Promise<boolean> {
  await refuseLaterRelease(store);
  const stored = await findManifest(store);
  if (stored) await refuseAnother(store, stored, manifestOf(request), request.data);
  return stored !== undefined;
}

/** Starts a run, or goes on with the same one. Another run in that place is refused before anything is written. */
export async function startRun(store: Store, request: RunRequest): Promise<Cursor> {
  await refuseLaterRelease(store);
  const asked = manifestOf(request);
  const created = !(await findManifest(store)) && (await store.create(KEYS.manifest, encode(asked)));
  const stored = created ? asked : await readManifest(store);
  await refuseAnother(store, stored, asked, request.data);

  const manifest = { ...stored, model: await pinBundle(store, stored.model, request) };
  const written = await readObject(store, "manifest");
  if (!written || hashOf(written) !== hashOf(manifest)) await writeObject(store, "manifest", manifest);
  if (created || !(await readObject(store, "data"))) await writeObject(store, "data", request.data);
  return firstStep(store, manifest, request.job);
}

/** Goes on with a stored run, on its own model, data and settings. Earlier limits give way to those in `changes`. */
export async function resumeRun(store: Store, changes: Partial<Job>): Promise<Cursor> {
  await refuseLaterRelease(store);
  const manifest = await readManifest(store);
  const last = (await readProgress(store))?.job;
  const precision = last?.precision ?? manifest.settings.precision;
  const job = parseJob({ ...manifest.settings, precision, modelTimeout: last?.modelTimeout, ...changes });
  await refuseAnother(store, manifest, { ...manifest, settings: settingsOf(job) });
  return firstStep(store, manifest, job);
}
