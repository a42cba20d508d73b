/** Merges a finished batch straight from its stored form. Its histograms and tails are most of it, and are never built. */
import { joinSums, type TourSums } from "../../estimate/sums.js";
import { objectOf } from "./objects.js";
import { addPackedHistograms, addPackedTails, unpackTails } from "./packing.js";
import type { Store } from "./store.js";

export interface PackedBatch {
  /** Its lists of histograms and tails are empty where they are in `packed`. A batch of format 1 comes whole. */
  sums: TourSums;
  packed: { histograms?: string; tails?: string };
}

export function packedBatchOf(store: Store, key: string, bytes: Uint8Array | undefined): PackedBatch | undefined {
  const packed: PackedBatch["packed"] = {};
  const setAside = (name: keyof typeof packed, text: string): [] => {
    packed[name] = text;
    return [];
  };
  const sums = objectOf(store, "batch", key, bytes, {
    histograms: (text) => setAside("histograms", text),
    tails: (text) => setAside("tails", text),
  });
  return sums && { sums, packed };
}

/** Gives the bits that `joinSums` would for the unpacked batch, and uses up both arguments. */
export function joinPacked(left: TourSums | undefined, { sums, packed }: PackedBatch): TourSums {
  const joined = left ? joinSums(left, sums) : sums;
  if (packed.histograms) addPackedHistograms(joined.histograms, packed.histograms);
  if (packed.tails && joined === sums) joined.tails = unpackTails(packed.tails);
  else if (packed.tails) addPackedTails(joined.tails, packed.tails);
  return joined;
}
