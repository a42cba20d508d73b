import { dataNames, faultOf } from "../../data/entries.js";
import { InputError } from "../../errors.js";
import type { Data } from "../../model/target.js";
import type { MethodSettings } from "../../sampler/settings.js";
import { decode, FORMAT_VERSION, hashOf, parseFields } from "./codec.js";
import { KEYS } from "./layout.js";
import { readProgress } from "./progress.js";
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
  return hashOf(names.map((name) => (faultOf(data[name]) === undefined ? [name, data[name]] : [name])));
}

/** The manifest from either of its two copies; undefined where no run was ever started. */
export async function findManifest(store: Store): Promise<Manifest | undefined> {
  const bytes = await store.get(KEYS.manifest);
  const version = parseFields(bytes)?.formatVersion;
  if (typeof version === "number" && version > FORMAT_VERSION) {
    throw new InputError(`${store.place} was written by a later release (format ${version}). Upgrade nrst to open it.`);
  }
  const manifest = decode<Manifest>(bytes) ?? (await readProgress(store))?.manifest;
  if (manifest || !bytes) return manifest;
  throw new InputError(
    `${store.place}: ${KEYS.manifest} is damaged, or was not written by nrst. Start the run again in another place.`,
  );
}

export async function readManifest(store: Store): Promise<Manifest> {
  const manifest = await findManifest(store);
  if (manifest) return manifest;
  throw new InputError(`${store.place} holds no run: it has no ${KEYS.manifest}. Name the folder that a run wrote.`);
}
