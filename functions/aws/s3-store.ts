import { MODELS } from "../../shared/run/stored/layout.js";
import type { Store } from "../../shared/run/stored/store.js";
import { type Address, bucketKey, CLAIM, type Claim, urlOf } from "../protocol/bucket-layout.js";
import { jsonOf, type Objects } from "./objects.js";

/** One run in a bucket. */
export class S3Store implements Store {
  readonly place: string;

  constructor(
    private readonly objects: Objects,
    private readonly bucket: string,
    private readonly run: string,
  ) {
    this.place = urlOf(this.addressOf("")).replace(/\/$/, "");
  }

  addressOf(key: string): Address {
    return { bucket: this.bucket, key: bucketKey(this.run, key) };
  }

  async get(key: string, firstBytes?: number): Promise<Uint8Array | undefined> {
    if (firstBytes !== undefined && !key.startsWith(MODELS))
      return this.objects.getStart(this.addressOf(key), firstBytes);
    const own = await this.objects.get(this.addressOf(key));
    if (own || !key.startsWith(MODELS)) return own?.bytes;
    const asset = (await this.claim())?.assets[key];
    return asset && (await this.objects.getAsset(asset))?.bytes;
  }

  async claim(): Promise<Claim | undefined> {
    return jsonOf<Claim>(await this.objects.get(this.addressOf(CLAIM)));
  }

  put(key: string, body: Uint8Array | string): Promise<void> {
    return this.objects.put(this.addressOf(key), body);
  }

  create(key: string, body: Uint8Array | string): Promise<boolean> {
    return this.objects.replace(this.addressOf(key), undefined, body);
  }

  async list(folder: string): Promise<string[]> {
    const address = this.addressOf(folder);
    return (await this.objects.list(address)).map((key) => folder + key.slice(address.key.length));
  }

  delete(keys: readonly string[]): Promise<void> {
    return this.objects.delete(
      this.bucket,
      keys.map((key) => this.addressOf(key).key),
    );
  }
}
