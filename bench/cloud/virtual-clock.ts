import { AWS_TIMES } from "../../shared/planner/lambda.js";
import type { Store } from "../../shared/run/stored/store.js";

/** The CPU time of a request, and of encoding or decoding what it carries. Unlike latency, these do not overlap. */
export const REQUEST_CPU_SECONDS = 0.001;
export const BYTES_A_SECOND = 50e6;
const KEYS_A_PAGE = 1000;

/** Stands in for `Date.now` and `performance.now`. It moves only by what is charged to it, so a run on it repeats exactly. */
export class VirtualClock {
  seconds = 0;
  private readonly timers: { at: number; wake: () => void }[] = [];

  sleep(seconds: number): Promise<void> {
    return new Promise((wake) => this.timers.push({ at: this.seconds + seconds, wake }));
  }

  /** Runs one invocation from `start`. Whenever it can only wait, the clock jumps to its next timer. */
  async run<T>(start: number, action: () => Promise<T>): Promise<T> {
    const real = { date: Date.now, performance: performance.now };
    Date.now = performance.now = (): number => 1000 * this.seconds;
    this.seconds = start;
    let isOver = false;
    const outcome = action().finally(() => {
      isOver = true;
    });
    outcome.catch(() => {});
    while (!isOver) {
      await new Promise(setImmediate);
      if (isOver || this.timers.length === 0) continue;
      this.seconds = Math.max(this.seconds, this.timers[0].at);
      while (this.timers[0]?.at <= this.seconds) this.timers.shift()?.wake();
    }
    this.timers.length = 0;
    Date.now = real.date;
    performance.now = real.performance;
    return outcome;
  }
}

/** A bucket in memory, whose every request takes the same latency on the clock. */
export class VirtualBucket implements Store {
  readonly place = "a virtual bucket";
  readonly requests = { s3Reads: 0, s3Writes: 0 };
  private readonly objects = new Map<string, Uint8Array>();

  constructor(private readonly clock: VirtualClock) {}

  private async request(kind: keyof VirtualBucket["requests"] | undefined, bytes = 0): Promise<void> {
    if (kind) this.requests[kind]++;
    await this.clock.sleep(AWS_TIMES.s3Request);
    this.clock.seconds += REQUEST_CPU_SECONDS + bytes / BYTES_A_SECOND;
  }

  async get(key: string): Promise<Uint8Array | undefined> {
    const bytes = this.objects.get(key);
    await this.request("s3Reads", bytes?.length);
    return bytes;
  }

  async put(key: string, body: Uint8Array | string): Promise<void> {
    await this.request("s3Writes", body.length);
    this.objects.set(key, Buffer.from(body));
  }

  async create(key: string, body: Uint8Array | string): Promise<boolean> {
    const isNew = !this.objects.has(key);
    if (isNew) await this.put(key, body);
    return isNew;
  }

  async list(folder: string): Promise<string[]> {
    const keys = [...this.objects.keys()].filter((key) => key.startsWith(folder));
    for (let listed = 0; listed <= keys.length; listed += KEYS_A_PAGE) await this.request("s3Writes");
    return keys;
  }

  async delete(keys: readonly string[]): Promise<void> {
    for (let deleted = 0; deleted < keys.length; deleted += KEYS_A_PAGE) await this.request(undefined);
    for (const key of keys) this.objects.delete(key);
  }
}
