import { ModelError } from "../../shared/errors.js";
import type { Cursor } from "../../shared/run/step.js";
import type { Caller } from "./calls.js";

/** How long interrupted workers get to save their work. */
const GRACE_MS = 3000;

interface Drive {
  caller: Caller;
  folder: string;
  signal?: AbortSignal;
}

/** Runs a Map's items on the caller's slots. After a failure or an overrun only earlier items go on, so the first is found. */
async function runMap({ caller, folder, signal }: Drive, items: number[]): Promise<void> {
  const running = new Map<number, number>();
  let next = 0;
  let stopped = false;
  const stopAfter = (position: number): void => {
    stopped = true;
    for (const [slot, other] of running) if (other > position) caller.interrupt(slot);
  };
  const work = async (slot: number): Promise<void> => {
    while (next < items.length && !stopped && !signal?.aborted) {
      const position = next++;
      running.set(slot, position);
      try {
        const stop = await caller.call(slot, { step: "item", item: items[position], folder, workers: caller.size });
        if (stop) stopAfter(position);
      } catch (error) {
        stopAfter(-1);
        throw error;
      }
    }
  };
  const outcomes = await Promise.allSettled(Array.from({ length: caller.size }, (_, slot) => work(slot)));
  for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
}

/** The state machine's loop, on threads: tune → Map → reduce, until the result is written. */
export async function drive(parts: Drive, first: Cursor): Promise<void> {
  const { caller, folder, signal } = parts;
  let grace: NodeJS.Timeout | undefined;
  const interrupt = (): void => {
    for (let slot = 0; slot < caller.size; slot++) caller.interrupt(slot);
    grace = setTimeout(() => caller.close(), GRACE_MS);
  };
  signal?.addEventListener("abort", interrupt);
  try {
    for (let cursor = first; cursor.next !== "done"; ) {
      const { next, failure } = cursor;
      if (failure) throw failure.kind === "input" ? new ModelError(failure.message) : new Error(failure.message);
      if (cursor.items.length > 0) await runMap(parts, cursor.items);
      signal?.throwIfAborted();
      const step = next === "tune" || next === "ladders" ? "tune" : "reduce";
      cursor = (await caller.call(0, { step, cursor, folder, workers: caller.size })) as Cursor;
      signal?.throwIfAborted();
    }
  } finally {
    signal?.removeEventListener("abort", interrupt);
    clearTimeout(grace);
  }
}
