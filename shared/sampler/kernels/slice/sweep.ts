import type { Random } from "../../../math/random.js";
import { sum } from "../../../math/statistics.js";
import type { Path, Walker } from "../../path.js";
import { type Chart, newChart } from "../../references/reference.js";
import type { Pause } from "../../work.js";
import type { Kernel, MoveLog, Mover } from "../kernel.js";
import { CoordinateSlice } from "./coordinate.js";
import { StandardSlice } from "./standard.js";

/** Shrinking a generous interval costs half as much as growing one, so few updates double. */
const DOUBLING_SHARE = 0.15;
const WIDTH_PER_DEVIATION = 7;
/** A slice is this many times as wide as the geometric mean of its moves: about 7 standard deviations. */
const WIDTH_PER_MOVE = 12;
/** The standard deviation of log |move| on a normal target. More means that the scale varies with the state. */
const USUAL_LOG_SPREAD = 1.2;
/** Fewer moves than this say too little to change a width. */
const MIN_MOVES = 4;
/** The square of a wider interval would overflow. */
const MAX_WIDTH = 1e150;
/** On a fitted path this share of sweeps keeps to the model's own axes, for wherever the fit is poor. */
const PLAIN_SHARE = 0.125;
/** The log holds, for each coordinate: the number of moves, and the sums of log |move| and of its square. */
const SUMS = 3;

export interface SliceParameters {
  /** The width of each coordinate's first interval. */
  widths: Float64Array;
  /** The share of updates that double their interval first: dearer, but right at any scale. */
  doublingShare: number;
}

export interface SliceCursor {
  /** The next update of the sweep. */
  update: number;
  /** Whether the sweep moves in the chart's coordinates. */
  isCharted: boolean;
  chart: Chart;
}

/** One slice update of each coordinate: the model's own or, where the reference has them, its standard ones. */
export const sliceKernel: Kernel<SliceParameters, SliceCursor> = {
  suits: (path) => !path.hasOwnKernel && !path.isHamiltonian,
  start: (scales, isBlind) => ({
    widths: scales.map((scale) => WIDTH_PER_DEVIATION * scale),
    doublingShare: isBlind ? 1 : DOUBLING_SHARE,
  }),
  adapt: ({ widths, doublingShare }, logs) => ({
    widths: widths.map((_, k) => nextWidth(widths, k, logs)),
    doublingShare,
  }),
  scales: ({ widths }) => widths.map((width) => width / WIDTH_PER_DEVIATION),
  newLog: (dimension) => new Float64Array(SUMS * dimension),
  newCursor: ({ target }) => ({ update: 0, isCharted: false, chart: newChart(target) }),
  open: (path, random, cursor) => new SliceSweep(path, random, cursor),
};

/** A width from the moves made with the old one. Too wide costs a logarithm, too narrow a square. */
function nextWidth(widths: Float64Array, k: number, logs: MoveLog[]): number {
  const [count, first, second] = [0, 1, 2].map((j) => sum(logs.map((log) => log[SUMS * k + j])));
  if (count < MIN_MOVES) return widths[k];
  const center = first / count;
  const spread = Math.sqrt(Math.max(0, second / count - center ** 2));
  return Math.min(MAX_WIDTH, WIDTH_PER_MOVE * Math.exp(center + Math.max(0, spread - USUAL_LOG_SPREAD)));
}

class SliceSweep implements Mover<SliceParameters> {
  private readonly plain: CoordinateSlice;
  private readonly standard: StandardSlice | undefined;
  /** Integer coordinates first: a chart depends on them, so they stay fixed once it is open. */
  private readonly order: number[];
  private readonly integers: number;

  constructor(
    path: Path,
    private readonly random: Random,
    private readonly cursor: SliceCursor,
  ) {
    const { coordinates } = path.target;
    const { charts } = path.reference;
    this.plain = new CoordinateSlice(path, random);
    this.standard = charts && new StandardSlice(path, charts, cursor.chart, random);
    const indices = [...coordinates.keys()];
    const integers = indices.filter((k) => coordinates[k].kind === "integer");
    this.order = [...integers, ...indices.filter((k) => coordinates[k].kind !== "integer")];
    this.integers = integers.length;
  }

  move(walker: Walker, beta: number, parameters: SliceParameters, pause: Pause, log?: MoveLog): boolean {
    const { cursor } = this;
    const update = (): void => {
      this.update(walker, beta, parameters, log);
      cursor.update++;
    };
    if (cursor.update === 0) this.plain.sweepLocally(walker, this.integers, update);
    while (cursor.update < this.order.length) {
      update();
      if (cursor.update < this.order.length && pause()) return false;
    }
    cursor.update = 0;
    cursor.isCharted = false;
    return true;
  }

  private update(walker: Walker, beta: number, parameters: SliceParameters, log: MoveLog | undefined): void {
    const { cursor, random, standard } = this;
    if (standard !== undefined && cursor.update === this.integers) {
      cursor.isCharted = random.coarse() >= PLAIN_SHARE && standard.open(walker);
    }
    const doubles = random.coarse() < parameters.doublingShare;
    if (standard !== undefined && cursor.isCharted) {
      standard.update(walker, cursor.update - this.integers, beta, doubles);
      return;
    }
    const index = this.order[cursor.update];
    const offset = this.plain.update(walker, index, beta, parameters.widths[index], doubles);
    if (log === undefined || offset === 0) return;
    const size = Math.log(Math.abs(offset));
    log[SUMS * index] += 1;
    log[SUMS * index + 1] += size;
    log[SUMS * index + 2] += size * size;
  }
}
