import { InputError } from "../../errors.js";
import { FORMAT_VERSION, parseFields, RESULT_VERSION, textOf } from "./codec.js";
import { inOrder } from "./in-order.js";
import { BATCHES, KEYS, RECEIPTS, TASKS } from "./layout.js";
import type { Store } from "./store.js";

/** An object has a format that this release does not know. That is no damage, so nothing may repair it. */
export class LaterReleaseError extends InputError {}

/** Enough of an object's start to hold its version. */
const HEAD_BYTES = 64;
const READS_AT_ONCE = 32;

export function refuseLaterVersion({ place }: Store, key: string, version: unknown, known: number): void {
  if (typeof version !== "number" || version <= known) return;
  throw new LaterReleaseError(
    `${place} was written by a later release: ${key} has format ${version}, and this release reads up to ${known}. ` +
      "Upgrade nrst, and any stack that is to work on the run.",
  );
}

/** The version is the first field, unless a formatter has sorted them. */
async function versionOf(store: Store, key: string): Promise<unknown> {
  const head = await store.get(key, HEAD_BYTES);
  if (!head) return undefined;
  const first = /^\s*\{\s*"formatVersion"\s*:\s*(\d+)\s*[,}]/.exec(textOf(head.subarray(0, HEAD_BYTES)));
  return first ? Number(first[1]) : parseFields(await store.get(key))?.formatVersion;
}

/** Refuses a run if any of its objects is from a later release. Call it before the first write. */
export async function refuseLaterRelease(store: Store): Promise<void> {
  const scratch = await Promise.all([TASKS, BATCHES, RECEIPTS].map((folder) => store.list(folder)));
  const keys = [...Object.values(KEYS), ...scratch.flat()].filter((key) => key.endsWith(".json"));
  for await (const [key, version] of inOrder(keys, (name) => versionOf(store, name), READS_AT_ONCE)) {
    refuseLaterVersion(store, key, version, key === KEYS.result ? RESULT_VERSION : FORMAT_VERSION);
  }
}
