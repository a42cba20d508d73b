import { resolve } from "node:path";
import { InputError } from "../../shared/errors.js";
import { holdsRun, type RunRequest, startRun } from "../../shared/run/steps/start.js";
import { KEYS } from "../../shared/run/stored/layout.js";
import { findManifest } from "../../shared/run/stored/manifest.js";
import { type Result, readResult } from "../../shared/run/stored/result.js";
import { lockFolder } from "../folder/lock.js";
import {
  makeFolder,
  refuseForeignFolder,
  removeRun,
  removeScratch,
  removeTemporaryFiles,
} from "../folder/out-folder.js";
import { FolderStore } from "../folder/store.js";
import type { Caller } from "./calls.js";
import { drive } from "./drive.js";

/** A new run that meets bad input within this time is removed, so that the mended model can use the same folder. */
const EARLY_MS = 30_000;

export interface FolderRunHooks {
  signal?: AbortSignal;
  /** Told if another process is at work in the folder, which this one then waits for. */
  onWait?: (holder: string) => void;
}

/** Takes a run in a folder from where it stands to its result. */
export async function runInFolder(
  folder: string,
  request: RunRequest,
  caller: Caller,
  hooks: FolderRunHooks,
): Promise<Result> {
  const store = new FolderStore(folder);
  makeFolder(folder);
  if (!(await holdsRun(store, request))) refuseForeignFolder(folder);
  const unlock = await lockFolder(store.place, hooks);
  const start = performance.now();
  let isNew = false;
  try {
    // Asked again, because whoever held the lock may have started a run here, or removed one.
    isNew = !(await findManifest(store));
    removeTemporaryFiles(folder);
    await drive({ caller, folder: resolve(folder), signal: hooks.signal }, await startRun(store, request));
    const result = await readResult(store);
    if (!result) throw new Error(`${folder}: ${KEYS.result} vanished as soon as it was written. Start the run again.`);
    if (result.status === "complete") removeScratch(folder);
    return result;
  } catch (error) {
    // A run that fails early must not stand in the way of the mended model or data.
    const early = performance.now() - start < EARLY_MS || !(await store.get(KEYS.tuning));
    if (isNew && early && error instanceof InputError) removeRun(folder);
    throw error;
  } finally {
    unlock();
  }
}
