/** Where every stored object is read and written. Reading migrates in memory, and never changes the store. */
import {
  decode,
  encode,
  FORMAT_VERSION,
  type OtherVersions,
  parseFields,
  RESULT_VERSION,
  type Readers,
} from "./codec.js";
import { type Current, MIGRATIONS } from "./formats/history.js";
import { type Kind, migrate } from "./formats/migration.js";
import type * as v1 from "./formats/v1.js";
import { refuseLaterVersion } from "./later-release.js";
import { KEYS } from "./layout.js";
import type { Store } from "./store.js";

/** A run has one object of some kinds. The others, in scratch, need their key. */
type KeyOf<K extends Kind> = K extends keyof typeof KEYS ? [] : [key: string];

const keyOf = (kind: Kind, [key]: string[]): string => key ?? KEYS[kind as keyof typeof KEYS];

/** As `readObject`, for bytes that are read already. `readers` replace some of `decode`'s. */
export function objectOf<K extends Kind>(
  store: Store,
  kind: K,
  key: string,
  bytes: Uint8Array | undefined,
  readers?: Readers,
): Current[K] | undefined {
  const others: OtherVersions = {
    onLaterVersion: (version) => refuseLaterVersion(store, key, version, FORMAT_VERSION),
    migrate: (content, version) => migrate(MIGRATIONS, kind, content, version),
  };
  return decode<Current[K]>(bytes, others, readers);
}

/** The object in the current format; undefined if it is missing, damaged, or given up by a migration. */
export async function readObject<K extends Kind>(
  store: Store,
  kind: K,
  ...at: KeyOf<K>
): Promise<Current[K] | undefined> {
  const key = keyOf(kind, at);
  return objectOf(store, kind, key, await store.get(key));
}

export function writeObject<K extends Kind>(store: Store, kind: K, value: Current[K], ...at: KeyOf<K>): Promise<void> {
  return store.put(keyOf(kind, at), encode(value));
}

/** result.json, which has no envelope. Fields that were added since version 1 may be absent. */
export async function readResultObject(store: Store): Promise<v1.Result | undefined> {
  const fields = parseFields(await store.get(KEYS.result));
  refuseLaterVersion(store, KEYS.result, fields?.formatVersion, RESULT_VERSION);
  const isResult = fields?.formatVersion === RESULT_VERSION && fields.run && fields.tours;
  return isResult ? (fields as unknown as v1.Result) : undefined;
}
