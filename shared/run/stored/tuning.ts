import type { TuningState } from "../../tuning/rounds.js";
import { hashOf } from "./codec.js";
import { writeObject } from "./objects.js";
import type { Store } from "./store.js";

/** 48 bits: a run has a handful of tunings at most, and the hash is in every batch's key. */
const HASH_DIGITS = 12;

/**
 * Writes tuning.json. A finished tuning gets a hash, which its batches and sums carry. Tours of two tunings must never
 * be merged, and a run can have several: after a repair, or if it lost tuning.json and another release tuned it again.
 */
export function writeTuning(store: Store, state: TuningState): Promise<void> {
  const tuning = state.tuning && { ...state.tuning, hash: hashOf(state.tuning).slice(0, HASH_DIGITS) };
  return writeObject(store, "tuning", { ...state, tuning });
}
