import { rowsOf } from "../../math/vectors.js";
import type { Walker } from "../../sampler/path.js";

/** A point of the posterior, and the log of its unnormalized density. */
export interface Sample {
  x: Float64Array;
  height: number;
}

/** Walkers at β = 1 as one array, which is stored far more compactly: each state, followed by its height. */
export function packSamples(walkers: Walker[]): Float64Array {
  const width = walkers[0].x.length + 1;
  const packed = new Float64Array(walkers.length * width);
  walkers.forEach(({ x, logReference, potential }, i) => {
    packed.set(x, i * width);
    packed[(i + 1) * width - 1] = logReference - potential;
  });
  return packed;
}

export function unpackSamples(packs: Float64Array[], dimension: number): Sample[] {
  const rows = packs.flatMap((pack) => rowsOf(pack, dimension + 1));
  return rows.map((row) => ({ x: row.subarray(0, dimension), height: row[dimension] }));
}
