import { MAX_DATA_BYTES } from "../../shared/data/limits.js";
import type { DataOptions } from "../../shared/data/options.js";
import { type DataSource, readData } from "../../shared/data/read.js";
import { InputError } from "../../shared/errors.js";
import type { Data } from "../../shared/model/target.js";
import { type Objects, type StoredObject, statusOf } from "../aws/objects.js";
import { type Address, addressOf, FOLDERS, urlOf } from "../protocol/bucket-layout.js";
import type { StackSettings } from "../protocol/stack-settings.js";

type Buckets = Pick<StackSettings, "bucket" | "dataBuckets">;

const MAX_SOURCES = 100;

/** The object that a job names, if the stack may read data from it. */
function dataAddress(text: string, { bucket, dataBuckets }: Buckets): Address {
  const address = addressOf(text) ?? { bucket, key: text };
  const own = address.bucket === bucket && address.key.startsWith(FOLDERS.data);
  // S3 gives dots no meaning, but a proxy or an emulator on the way may.
  const climbs = address.key.split("/").includes("..");
  if (!climbs && (own || dataBuckets.includes(address.bucket))) return address;
  const places = [`s3://${bucket}/${FOLDERS.data}`, ...dataBuckets.map((name) => `s3://${name}/`)];
  throw new InputError(
    `"data" names ${JSON.stringify(text.slice(0, 200))}, but this stack reads data only under ${places.join(" and ")}. ` +
      "Copy the file there, or add its bucket to the construct's dataBuckets.",
  );
}

async function fetchData(objects: Objects, address: Address): Promise<DataSource> {
  const name = urlOf(address);
  const read = async (): Promise<StoredObject | undefined> => {
    const size = await objects.sizeOf(address);
    if (size > MAX_DATA_BYTES) throw new InputError(`${name} has ${size} bytes, and the limit is ${MAX_DATA_BYTES}.`);
    return objects.get(address);
  };
  const object = await read().catch((error: unknown) => {
    // Where we may not list the bucket, a missing object looks like a forbidden one.
    const status = statusOf(error);
    if (status === 403 || status === 404) return undefined;
    if (status === 301) throw new InputError(`${name} is in another region than the stack. Copy it to this one.`);
    throw error;
  });
  if (!object) throw new InputError(`${name}: there is no such object, or the stack may not read it. Check the key.`);
  return { name, bytes: object.bytes };
}

/** A job's data, through the reader that the command uses: the values, objects in S3, or several of either. */
export async function jobData(
  objects: Objects,
  buckets: Buckets,
  data: unknown = [],
  options: DataOptions = {},
): Promise<Data> {
  const list: unknown[] = Array.isArray(data) ? data : [data];
  if (list.length > MAX_SOURCES || list.some((entry) => typeof entry !== "string" && typeof entry !== "object")) {
    throw new InputError(
      `"data" must be an object such as { "y": [1, 2] }, an "s3://…" address, or an array of up to ${MAX_SOURCES} of these.`,
    );
  }
  const sources: DataSource[] = [];
  let bytes = 0;
  for (const entry of list) {
    const source: DataSource =
      typeof entry === "string"
        ? await fetchData(objects, dataAddress(entry, buckets))
        : { name: "data", value: entry };
    sources.push(source);
    bytes += "bytes" in source ? source.bytes.length : 0;
    // The reader refuses what is already too much.
    if (bytes > MAX_DATA_BYTES) break;
  }
  return readData(sources, options);
}
