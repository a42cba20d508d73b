import {
  DeleteObjectsCommand,
  GetObjectCommand,
  PutObjectCommand,
  paginateListObjectsV2,
  S3Client,
  S3ServiceException,
} from "@aws-sdk/client-s3";
import { InputError } from "../../shared/errors.js";
import { parseFields } from "../../shared/run/stored/codec.js";
import { type Address, urlOf } from "../protocol/bucket-layout.js";
import { CLIENT_SETTINGS } from "./client-settings.js";

export interface StoredObject {
  bytes: Uint8Array;
  etag: string;
}

const KEYS_PER_DELETE = 1000;
const CONFLICT_TRIES = 5;

export const statusOf = (error: unknown): number | undefined =>
  error instanceof S3ServiceException ? error.$metadata.httpStatusCode : undefined;

const isMissing = (error: unknown): boolean => error instanceof Error && error.name === "NoSuchKey";

/** The S3 calls that we make, counted as they are billed. */
export class Objects {
  reads = 0;
  /** PUT and LIST requests, which cost the same. */
  writes = 0;
  private readonly client = new S3Client(CLIENT_SETTINGS);

  /** S3 reports a missing object as such only to a role that may list the bucket; others get status 403. */
  async get(address: Address, maxBytes = Number.POSITIVE_INFINITY): Promise<StoredObject | undefined> {
    this.reads++;
    const abort = new AbortController();
    try {
      const command = new GetObjectCommand({ Bucket: address.bucket, Key: address.key });
      const { Body, ETag = "", ContentLength = 0 } = await this.client.send(command, { abortSignal: abort.signal });
      if (ContentLength > maxBytes) {
        abort.abort();
        throw new InputError(`${urlOf(address)} has ${ContentLength} bytes, and the limit is ${maxBytes}.`);
      }
      return { bytes: (await Body?.transformToByteArray()) ?? new Uint8Array(), etag: ETag };
    } catch (error) {
      if (isMissing(error)) return undefined;
      throw error;
    }
  }

  /** The first bytes of an object. */
  async getStart({ bucket, key }: Address, count: number): Promise<Uint8Array | undefined> {
    this.reads++;
    try {
      const { Body } = await this.client.send(
        new GetObjectCommand({ Bucket: bucket, Key: key, Range: `bytes=0-${count - 1}` }),
      );
      return (await Body?.transformToByteArray()) ?? new Uint8Array();
    } catch (error) {
      if (isMissing(error)) return undefined;
      // An empty object has no range to give.
      if (statusOf(error) === 416) return new Uint8Array();
      throw error;
    }
  }

  async put(address: Address, body: Uint8Array | string): Promise<void> {
    await this.write(address, body, {});
  }

  /** Writes only if the object is still the one that was read, or is still absent. False if it is not. */
  async replace(address: Address, seen: StoredObject | undefined, body: Uint8Array | string): Promise<boolean> {
    for (let tries = 1; ; tries++) {
      try {
        await this.write(address, body, seen ? { IfMatch: seen.etag } : { IfNoneMatch: "*" });
        return true;
      } catch (error) {
        if (statusOf(error) === 412) return false;
        // 409: another write was under way, and S3 asks for a retry that the SDK does not make.
        if (statusOf(error) !== 409 || tries === CONFLICT_TRIES) throw error;
      }
    }
  }

  /** Every key that starts with the address's. */
  async list({ bucket, key }: Address): Promise<string[]> {
    const keys: string[] = [];
    for await (const page of paginateListObjectsV2({ client: this.client }, { Bucket: bucket, Prefix: key })) {
      this.writes++;
      for (const { Key } of page.Contents ?? []) if (Key !== undefined) keys.push(Key);
    }
    return keys;
  }

  async delete(bucket: string, keys: readonly string[]): Promise<void> {
    for (let start = 0; start < keys.length; start += KEYS_PER_DELETE) {
      const Objects = keys.slice(start, start + KEYS_PER_DELETE).map((Key) => ({ Key }));
      const command = new DeleteObjectsCommand({ Bucket: bucket, Delete: { Objects, Quiet: true } });
      // The request succeeds even where single keys fail.
      const [failure] = (await this.client.send(command)).Errors ?? [];
      if (failure) throw new Error(`Could not delete s3://${bucket}/${failure.Key}: ${failure.Message}`);
    }
  }

  private async write(
    { bucket, key }: Address,
    body: Uint8Array | string,
    condition: { IfMatch?: string; IfNoneMatch?: string },
  ): Promise<void> {
    this.writes++;
    const ContentType = key.endsWith(".json") ? "application/json" : undefined;
    await this.client.send(new PutObjectCommand({ Bucket: bucket, Key: key, Body: body, ContentType, ...condition }));
  }
}

/** The JSON in an object, or undefined if it is missing or damaged. */
export function jsonOf<Value>(object: StoredObject | undefined): Value | undefined {
  return parseFields(object?.bytes) as Value | undefined;
}
