import type { Random } from "../../../math/random.js";
import type { Target } from "../../../model/target.js";
import type { Path, Walker } from "../../path.js";
import { type Charts, newChart } from "../../references/reference.js";
import type { Pause } from "../../work.js";
import type { Kernel, Mover } from "../kernel.js";
import { CoordinateSlice } from "./coordinate.js";
import { StandardSlice } from "./standard.js";

const WIDTH_PER_DEVIATION = 7;
/** A slice takes about five evaluations, so in this share of sweeps it adds a tenth or less to their cost. */
const REAL_SHARE = 0.1;

export interface BesideParameters {
  /** The width of each integer's first interval, in the order of the coordinates. */
  widths: Float64Array;
}

export function integerIndices({ coordinates }: Target): number[] {
  return [...coordinates.keys()].filter((k) => coordinates[k].kind === "integer");
}

/** The widths for integers of these standard deviations. */
export function integerWidths(target: Target, scales: Float64Array): Float64Array {
  return Float64Array.from(integerIndices(target), (k) => WIDTH_PER_DEVIATION * scales[k]);
}

/**
 * The slices that go beside the Hamiltonian kernel: an update of every integer and, now and then, one of a standard
 * coordinate. That one needs no gradient, so it also moves a state at a kink or an edge, where every trajectory fails.
 */
export const besideKernel: Kernel<BesideParameters, { update: number }> = {
  suits: (path) => path.isHamiltonian,
  start: (scales, _isBlind, target) => ({ widths: integerWidths(target, scales) }),
  adapt: (parameters) => parameters,
  newLog: () => new Float64Array(0),
  newCursor: () => ({ update: 0 }),
  open: (path, random, cursor) => new SlicesBeside(path, random, cursor),
};

class SlicesBeside implements Mover<BesideParameters> {
  private readonly plain: CoordinateSlice;
  private readonly standard: StandardSlice;
  private readonly integers: number[];
  private readonly reals: number;

  constructor(
    path: Path,
    private readonly random: Random,
    private readonly cursor: { update: number },
  ) {
    this.plain = new CoordinateSlice(path, random);
    this.standard = new StandardSlice(path, path.reference.charts as Charts, newChart(path.target), random);
    this.integers = integerIndices(path.target);
    this.reals = path.dimension - this.integers.length;
  }

  move(walker: Walker, beta: number, { widths }: BesideParameters, pause: Pause): boolean {
    const { cursor, integers, random, standard } = this;
    const update = (k: number): void => void this.plain.update(walker, integers[k], beta, widths[k], false);
    const isSwept = this.plain.sweepLocally(walker, integers.length, update);
    while (!isSwept && cursor.update < integers.length) {
      update(cursor.update++);
      if (pause()) return false;
    }
    cursor.update = 0;
    if (random.coarse() >= REAL_SHARE || !standard.open(walker)) return true;
    // Log-uniform, since the hyperparameters come first.
    standard.update(walker, Math.floor((this.reals + 1) ** random.coarse()) - 1, beta, false);
    return true;
  }
}
