import { InputError } from "../../shared/errors.js";
import { inOrder } from "../../shared/run/stored/in-order.js";
import { refuseLaterRelease } from "../../shared/run/stored/later-release.js";
import { BATCHES, bundleKey, CHAIN_KEYS, KEYS, TASKS } from "../../shared/run/stored/layout.js";
import { findManifest, readManifest } from "../../shared/run/stored/manifest.js";
import { readProgress } from "../../shared/run/stored/progress.js";
import type { Store } from "../../shared/run/stored/store.js";
import { lockFolder } from "../folder/lock.js";
import { makeFolder, refuseForeignFolder, removeScratch } from "../folder/out-folder.js";
import { FolderStore } from "../folder/store.js";

const AT_ONCE = 8;

/** Whether one copy of a run has work that the other lacks. */
export async function isAhead(one: Store, other: Store): Promise<boolean> {
  const [ours, theirs] = await Promise.all([readProgress(one), readProgress(other)]);
  return (ours?.evaluations ?? -1) > (theirs?.evaluations ?? -1);
}

/**
 * Copies a run, with its work under way. The manifest goes first, so that a partial copy is recognized as a run,
 * and the progress last, so that it counts no work not yet copied. Every object is valid by itself, so a copy
 * that is broken off, or made while the run goes on, can be resumed.
 */
export async function copyRun(from: Store, to: Store): Promise<void> {
  const { model } = await readManifest(from);
  const { manifest, progress, ...others } = KEYS;
  const lastProgress = await from.get(progress);
  const copy = async (key: string): Promise<void> => {
    const bytes = await from.get(key);
    if (bytes) await to.put(key, bytes);
  };
  await copy(manifest);
  const scratch = [...(await from.list(TASKS)), ...(await from.list(BATCHES))];
  const keys = [
    ...(model.bundleHash ? [bundleKey(model.bundleHash)] : []),
    ...scratch,
    ...CHAIN_KEYS,
    ...Object.values(others),
  ];
  for await (const _ of inOrder(keys, copy, AT_ONCE));
  if (lastProgress) await to.put(progress, lastProgress);
}

/** Brings a folder up to date with a run in the cloud. Refuses a folder whose content that would lose. */
export async function download(cloud: Store, folder: string): Promise<void> {
  const { id } = await readManifest(cloud);
  const local = new FolderStore(folder);
  for (const store of [cloud, local]) await refuseLaterRelease(store);
  makeFolder(folder);
  refuseForeignFolder(folder);
  const unlock = await lockFolder(local.place);
  try {
    const held = await findManifest(local);
    if (held && (held.id !== id || (await isAhead(local, cloud)))) {
      const what = held.id === id ? "more work on this run than the cloud does" : `another run, of ${held.model.name}`;
      throw new InputError(`${folder} holds ${what}. Nothing was changed. Choose another folder with --out.`);
    }
    await copyRun(cloud, local);
    if ((await readProgress(local))?.stage === "complete") removeScratch(folder);
  } finally {
    unlock();
  }
}
