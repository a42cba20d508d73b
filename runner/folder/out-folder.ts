import { mkdirSync, readdirSync, rmdirSync, rmSync } from "node:fs";
import { dirname, join, parse } from "node:path";
import { codeOf, InputError } from "../../shared/errors.js";
import { CHAINS, KEYS, MODELS, SCRATCH } from "../../shared/run/stored/layout.js";
import { LOCK_FILE } from "./lock.js";
import { TEMPORARY_FILE, writeError } from "./store.js";

export const DEFAULT_PARENT = "nrst-runs";
/** What a folder may hold and still count as empty: git's and file managers' own files. */
const CLUTTER = [LOCK_FILE, ".gitkeep", ".gitignore", ".DS_Store", "Thumbs.db", "desktop.ini", "lost+found"];

/** Makes the folder if need be, and returns the outermost folder that had to be made. */
export function makeFolder(folder: string): string | undefined {
  try {
    return mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw writeError(folder, error);
  }
}

/** Makes `nrst-runs/MODEL-N` with the first number that is free. */
export function makeNumberedFolder(modelName: string): string {
  makeFolder(DEFAULT_PARENT);
  for (let number = 1; ; number++) {
    const folder = join(DEFAULT_PARENT, `${parse(modelName).name}-${number}`);
    if (makeFolder(folder)) return folder;
  }
}

/** Refuses a folder that holds something, but no run: we would write over the user's own data.json. */
export function refuseForeignFolder(folder: string): void {
  const names = readdirSync(folder).filter((name) => !CLUTTER.includes(name) && !TEMPORARY_FILE.test(name));
  if (names.length === 0 || names.includes(KEYS.manifest)) return;
  throw new InputError(
    `${folder} holds files (${names.slice(0, 3).join(", ")}${names.length > 3 ? ", …" : ""}) but no run. ` +
      "Nothing was changed. Give --out a new or empty folder.",
  );
}

export function removeTemporaryFiles(folder: string): void {
  for (const name of readdirSync(folder)) if (TEMPORARY_FILE.test(name)) rmSync(join(folder, name), { force: true });
}

export function removeScratch(folder: string): void {
  rmSync(join(folder, SCRATCH), { recursive: true, force: true });
}

/** Deletes a run. The manifest goes last, so that a half-deleted folder is still recognized as a run's. */
export function removeRun(folder: string): void {
  for (const key of [SCRATCH, MODELS, CHAINS, ...Object.values(KEYS).reverse()]) {
    rmSync(join(folder, key), { recursive: true, force: true });
  }
}

/** Removes `folder` and its parents up to `outermost`, as far as they are empty. */
export function removeEmptyFolders(folder: string, outermost: string): void {
  try {
    for (let path = folder; path.startsWith(outermost); path = dirname(path)) rmdirSync(path);
  } catch (error) {
    if (!["ENOTEMPTY", "EEXIST", "ENOENT"].includes(codeOf(error))) throw error;
  }
}
