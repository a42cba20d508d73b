import type { Store } from "../../shared/run/stored/store.js";

/** A store in memory. `onPut` may change what is written, drop it (undefined), or throw. */
export class MemoryStore implements Store {
  readonly place = "memory";
  readonly objects = new Map<string, Uint8Array>();
  onPut: (key: string, body: Uint8Array) => Uint8Array | undefined = (_key, body) => body;

  async get(key: string) {
    return this.objects.get(key);
  }

  async put(key: string, body: Uint8Array | string) {
    const written = this.onPut(key, Buffer.from(body));
    if (written) this.objects.set(key, written);
  }

  async create(key: string, body: Uint8Array | string) {
    if (this.objects.has(key)) return false;
    await this.put(key, body);
    return true;
  }

  async list(folder: string) {
    return [...this.objects.keys()].filter((key) => key.startsWith(folder)).reverse();
  }

  async delete(keys: readonly string[]) {
    for (const key of keys) this.objects.delete(key);
  }

  copy() {
    const copy = new MemoryStore();
    for (const [key, body] of this.objects) copy.objects.set(key, body);
    return copy;
  }
}
