import { setTimeout as sleep } from "node:timers/promises";
import {
  DeleteObjectsCommand,
  GetObjectCommand,
  HeadObjectCommand,
  PutObjectCommand,
  paginateListObjectsV2,
  S3Client,
  type S3ClientConfig,
  S3ServiceException,
} from "@aws-sdk/client-s3";
import { parseFields } from "../../shared/run/stored/codec.js";
import type { Address } from "../protocol/bucket-layout.js";
import { CLIENT_SETTINGS } from "./client-settings.js";

export interface StoredObject {
  bytes: Uint8Array;
  etag: string;
}

const KEYS_PER_DELETE = 1000;
/** For the faults that the SDK does not try again: a conflict, a body that breaks off, a key that was not deleted. */
const TRIES = 5;
const FIRST_PAUSE_MS = 25;

const backOff = (tries: number): Promise<void> => sleep(FIRST_PAUSE_MS * 2 ** tries * Math.random());

export const statusOf = (error: unknown): number | undefined =>
  error instanceof S3ServiceException ? error.$metadata.httpStatusCode : undefined;

const isMissing = (error: unknown): boolean => error instanceof Error && error.name === "NoSuchKey";

/** The S3 calls that we make, counted as they are billed. */
export class Objects {
  reads = 0;
  /** PUT and LIST requests, which cost the same. */
  writes = 0;
  private readonly client: S3Client;

  constructor(settings: S3ClientConfig = CLIENT_SETTINGS) {
    this.client = new S3Client(settings);
  }

  /** S3 reports a missing object as such only to a role that may list the bucket; others get status 403. */
  get(address: Address): Promise<StoredObject | undefined> {
    return this.read(address);
  }

  /** A CDK asset. Nobody who reads one may list its bucket, so one that `cdk gc` has removed is refused, not missing. */
  getAsset(address: Address): Promise<StoredObject | undefined> {
    return this.read(address).catch((error: unknown) => {
      if (statusOf(error) !== 403) throw error;
      return undefined;
    });
  }

  /** The first bytes of an object. */
  async getStart(address: Address, count: number): Promise<Uint8Array | undefined> {
    try {
      return (await this.read(address, `bytes=0-${count - 1}`))?.bytes;
    } catch (error) {
      // An empty object has no range to give.
      if (statusOf(error) === 416) return new Uint8Array();
      throw error;
    }
  }

  /** In bytes. Ask this before reading what may be too large: aborting a GET with a checksum throws where nothing can catch. */
  async sizeOf({ bucket, key }: Address): Promise<number> {
    this.reads++;
    return (await this.client.send(new HeadObjectCommand({ Bucket: bucket, Key: key }))).ContentLength ?? 0;
  }

  private async read({ bucket, key }: Address, Range?: string): Promise<StoredObject | undefined> {
    for (let tries = 1; ; tries++) {
      this.reads++;
      let isAnswered = false;
      try {
        const { Body, ETag = "" } = await this.client.send(new GetObjectCommand({ Bucket: bucket, Key: key, Range }));
        isAnswered = true;
        return { bytes: (await Body?.transformToByteArray()) ?? new Uint8Array(), etag: ETag };
      } catch (error) {
        if (isMissing(error)) return undefined;
        // The SDK's own retries end once the headers have come.
        if (!isAnswered || tries === TRIES) throw error;
        await backOff(tries);
      }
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
        if (statusOf(error) === 412 || isMissing(error)) return false;
        // 409: another write was under way, and S3 asks for a retry that the SDK does not make.
        if (statusOf(error) !== 409 || tries === TRIES) throw error;
        await backOff(tries);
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
      let Objects = keys.slice(start, start + KEYS_PER_DELETE).map((Key) => ({ Key }));
      for (let tries = 1; ; tries++) {
        const command = new DeleteObjectsCommand({ Bucket: bucket, Delete: { Objects, Quiet: true } });
        // The request succeeds even where single keys fail.
        const { Errors = [] } = await this.client.send(command);
        if (Errors.length === 0) break;
        if (tries === TRIES) throw new Error(`Could not delete s3://${bucket}/${Errors[0].Key}: ${Errors[0].Message}`);
        Objects = Errors.map(({ Key = "" }) => ({ Key }));
        await backOff(tries);
      }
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
