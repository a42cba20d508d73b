import type { Address } from "./bucket-layout.js";

/** What the construct tells the functions, as JSON in one environment variable. */
export interface StackSettings {
  /** The stack's name: the dimension of the metrics. */
  stack: string;
  bucket: string;
  topic: string;
  /** The object that lists the deployed models. */
  catalog: Address;
  /** Other buckets that a job may read data from. */
  dataBuckets: string[];
  maxConcurrency: number;
  maxDollars: number;
  timeoutSeconds: number;
  memoryMegabytes: number;
  dollarsPerGbSecond: number;
}

export const SETTINGS_VARIABLE = "NRST_SETTINGS";

/** A model that was deployed with the stack. */
export interface CatalogEntry {
  /** What a job calls it. */
  alias: string;
  model: { name: string; sourceHash: string; bundleHash: string };
  /** Its bundle, in the bucket of the catalog. */
  key: string;
}

export function stackSettings(): StackSettings {
  const json = process.env[SETTINGS_VARIABLE];
  if (json === undefined) throw new Error(`${SETTINGS_VARIABLE} is not set. The nrst construct sets it.`);
  return JSON.parse(json);
}
