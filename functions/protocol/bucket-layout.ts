import { MODELS, SCRATCH } from "../../shared/run/stored/layout.js";

/** The top folders of the bucket. Each has its own permissions, and `scratch/` expires. */
export const FOLDERS = {
  runs: "runs/",
  models: MODELS,
  scratch: SCRATCH,
  latest: "latest/",
  data: "data/",
} as const;

/** The extension of a stack's model assets: the functions may read no other asset of the account. */
export const ASSET_EXTENSION = ".nrst";

/** The names of runs, models and schedules. They become parts of keys, folders and commands. */
export const NAME = /^[A-Za-z0-9][A-Za-z0-9._-]{0,79}$/;
export const NAME_RULE = 'up to 80 letters, digits, ".", "_" and "-", starting with a letter or digit';

/** Where a key of a run's store lies in the bucket. */
export function bucketKey(run: string, key: string): string {
  if (key.startsWith(MODELS)) return key;
  if (key.startsWith(SCRATCH)) return `${SCRATCH}${run}/${key.slice(SCRATCH.length)}`;
  return `${FOLDERS.runs}${run}/${key}`;
}

export const latestKey = (name: string): string => `${FOLDERS.latest}${name}.json`;

export interface Address {
  bucket: string;
  key: string;
}

/** The one object that a run has in a bucket and not in a folder. */
export const CLAIM = "execution.json";
export const CLAIM_VERSION = 1;

export interface Claim {
  formatVersion: typeof CLAIM_VERSION;
  /** The last execution that took up the run. While it lives, no other may. */
  execution: string;
  /** Where the bundle of a deployed model lies, by its key in the store. An uploaded one lies under `models/`. */
  assets: Record<string, Address>;
}

export const urlOf = ({ bucket, key }: Address): string => `s3://${bucket}/${key}`;

export function addressOf(url: string): Address | undefined {
  const [, bucket, key] = /^s3:\/\/([^/]+)\/(.+)$/s.exec(url) ?? [];
  return key === undefined ? undefined : { bucket, key };
}
