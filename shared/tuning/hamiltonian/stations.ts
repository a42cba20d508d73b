// Few draws reach deep into a funnel's neck, and there a small error in each of many effects adds up to a barrier that
// keeps tours out. So some chains are stationed far out in a scale's tails, and hold it there. Their draws are still
// true to each later coordinate's law given that scale, and the fit uses them for that alone.
import type { StandardMap } from "../../sampler/kernels/hamiltonian/trajectory.js";
import { type ConditionalShape, SMOOTH_FEATURES } from "../../sampler/references/conditional.js";

/** Only so many of the first coordinates get stations, since all before them must do without those draws. */
const LEADING = 5;
/** A coordinate makes a funnel if the squares of its terms in all the log scales add up to this. */
const LEAST_LEVERAGE = 1;
/** In standard coordinates, and towards the neck. */
const DEPTHS = [4.2, 3.2, 2.2, -3];

/** Holds the standard coordinate at this position of a map at `z`. */
export interface Station {
  position: number;
  z: number;
}

export function stationsOf({ conditionals }: ConditionalShape): Station[] {
  return conditionals.slice(0, LEADING).flatMap(({ coordinate }, position) => {
    let [leverage, slope] = [0, 0];
    for (const { logScale } of conditionals) {
      const coefficient = logScale.coefficients[logScale.features.indexOf(SMOOTH_FEATURES.count * coordinate)] ?? 0;
      leverage += coefficient ** 2;
      slope += coefficient;
    }
    return leverage < LEAST_LEVERAGE ? [] : DEPTHS.map((depth) => ({ position, z: slope > 0 ? -depth : depth }));
  });
}

/** A map whose z is 0 at the station, and feels no force there. A trajectory with no momentum that way stays. */
export class StationedMap implements StandardMap {
  private readonly whole: Float64Array;

  constructor(
    private readonly map: StandardMap,
    private readonly station: Station,
    size: number,
  ) {
    this.whole = new Float64Array(size);
  }

  get logJacobian(): number {
    return this.map.logJacobian;
  }

  place(z: Float64Array, x: Float64Array): void {
    this.whole.set(z);
    this.whole[this.station.position] = this.station.z;
    this.map.place(this.whole, x);
  }

  pullBack(gradient: Float64Array, _z: Float64Array, out: Float64Array): void {
    this.map.pullBack(gradient, this.whole, out);
    out[this.station.position] = 0;
  }
}
