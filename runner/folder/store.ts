import { linkSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { threadId } from "node:worker_threads";
import { codeOf, InputError } from "../../shared/errors.js";
import type { Store } from "../../shared/run/stored/store.js";

/** Files that are being written. One that a killed process left is of no use to anyone. */
export const TEMPORARY_FILE = /^\.nrst-\d+-\d+\.tmp$/;

/** Says in the user's terms why a folder cannot be written. */
export function writeError(folder: string, error: unknown): unknown {
  const code = codeOf(error);
  if (["ENOSPC", "EDQUOT", "EFBIG"].includes(code)) {
    return new Error(
      `${folder}: no space is left to save the run (${code}). Free some, then start it again: what was saved is kept.`,
    );
  }
  if (["EACCES", "EPERM", "EROFS"].includes(code)) {
    return new InputError(`${folder}: you may not write here (${code}). Choose another folder with --out.`);
  }
  if (["ENOTDIR", "EEXIST", "ENAMETOOLONG", "ENOENT"].includes(code)) {
    return new InputError(`${folder} is not a folder, and cannot be made one (${code}). Choose another with --out.`);
  }
  return error;
}

function unlessMissing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (["ENOENT", "ENOTDIR"].includes(codeOf(error))) return undefined;
    throw error;
  }
}

/**
 * A run's folder. Writes are renamed into place, so a killed process leaves no part of one. They are not flushed:
 * what a power cut damages fails its checksum and is worked out again.
 */
export class FolderStore implements Store {
  readonly place: string;

  constructor(folder: string) {
    this.place = resolve(folder);
  }

  async get(key: string): Promise<Uint8Array | undefined> {
    return unlessMissing(() => readFileSync(join(this.place, key)));
  }

  async put(key: string, body: Uint8Array | string): Promise<void> {
    this.write(key, body, renameSync);
  }

  async create(key: string, body: Uint8Array | string): Promise<boolean> {
    return this.write(key, body, (temporary, path) => {
      try {
        linkSync(temporary, path);
      } catch {
        // Either the object is there, or the file system has no hard links.
        if (statSync(path, { throwIfNoEntry: false })) return false;
        renameSync(temporary, path);
      }
      return true;
    });
  }

  async list(folder: string): Promise<string[]> {
    return (unlessMissing(() => readdirSync(join(this.place, folder))) ?? []).map((name) => folder + name);
  }

  async delete(keys: readonly string[]): Promise<void> {
    for (const key of keys) rmSync(join(this.place, key), { force: true });
  }

  private write<T>(key: string, body: Uint8Array | string, move: (temporary: string, path: string) => T): T {
    const path = join(this.place, key);
    const temporary = join(this.place, `.nrst-${process.pid}-${threadId}.tmp`);
    try {
      mkdirSync(dirname(path), { recursive: true });
      try {
        writeFileSync(temporary, body);
        return move(temporary, path);
      } finally {
        rmSync(temporary, { force: true });
      }
    } catch (error) {
      throw writeError(this.place, error);
    }
  }
}
