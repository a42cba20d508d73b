import { contentOf, dataNames } from "../../data/entries.js";
import { InputError } from "../../errors.js";
import type { Data } from "../../model/target.js";
import type { MethodSettings } from "../../sampler/settings.js";
import { hashOf } from "./codec.js";
import { KEYS } from "./layout.js";
import { readObject } from "./objects.js";
import type { Store } from "./store.js";

export interface ModelIdentity {
  /** For people: the file's name without its folder. */
  name: string;
  /** Of the user's own sources. It says whether two models are the same, in any checkout and release. */
  sourceHash: string;
  /** Of the compiled bundle that the run samples. A model passed as an object has none. */
  bundleHash?: string;
}

/** What a run is: run.json. */
export interface Manifest {
  id: string;
  model: ModelIdentity;
  dataHash: string;
  /** As first given. Tuning always uses these, whatever precision is asked for later. */
  settings: MethodSettings;
}

/** A hash of the values alone: the files' names, formats and order do not matter, nor do columns that are unusable. */
export function hashOfData(data: Data): string {
  const names = dataNames(data).sort();
  return hashOf(
    names.map((name) => {
      const content = contentOf(data[name]);
      if (content === data[name]) return [name, content];
      return content === undefined ? [name] : [name, content, "drop"];
    }),
  );
}

/** The manifest from run.json, or else its copy in progress.json; undefined where no run was ever started. */
export async function findManifest(store: Store): Promise<Manifest | undefined> {
  // Looked for first: a run that another process starts between the two reads must not count as damaged.
  const isThere = (await store.get(KEYS.manifest)) !== undefined;
  const manifest = (await readObject(store, "manifest")) ?? (await readObject(store, "progress"))?.manifest;
  if (manifest || !isThere) return manifest;
  throw new InputError(
    `${store.place}: ${KEYS.manifest} is damaged, or was not written by nrst. Start the run again in another place.`,
  );
}

export async function readManifest(store: Store): Promise<Manifest> {
  const manifest = await findManifest(store);
  if (manifest) return manifest;
  throw new InputError(`${store.place} holds no run: it has no ${KEYS.manifest}. Name the folder that a run wrote.`);
}
