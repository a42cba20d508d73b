import type { Random } from "../../../math/random.js";
import { newWalker, type Path, type Walker } from "../../path.js";
import type { Chart, Charts } from "../../references/reference.js";
import { type Line, slice } from "./line.js";

/** Standard coordinates have a standard deviation near 1, so one width serves them all. */
const WIDTH = 7;

/** Slice sampling along the reference's standard coordinates, in which the target is nearly uncorrelated. */
export class StandardSlice implements Line {
  private readonly trial: Float64Array;
  private walker: Walker = newWalker(0);
  private index = 0;
  private beta = Number.NaN;
  private origin = Number.NaN;
  private logFactor = Number.NaN;

  constructor(
    private readonly path: Path,
    private readonly charts: Charts,
    private readonly chart: Chart,
    private readonly random: Random,
  ) {
    this.trial = new Float64Array(path.dimension);
  }

  /** Chooses the chart for the updates that follow; false where none reaches the walker. */
  open(walker: Walker): boolean {
    return this.charts.open(walker.x, this.random, this.chart);
  }

  update(walker: Walker, index: number, beta: number, doubles: boolean): void {
    const { chart, trial } = this;
    this.walker = walker;
    this.index = index;
    this.beta = beta;
    this.origin = chart.z[index];
    for (let k = 0; k < trial.length; k++) trial[k] = walker.x[k];
    const offset = slice(this, WIDTH, doubles, this.random);
    chart.z[index] = this.origin + offset;
    if (offset === 0) return;
    for (let k = 0; k < trial.length; k++) walker.x[k] = trial[k];
    this.path.assign(walker);
    chart.logFactor = this.logFactor;
  }

  logRatio(offset: number): number {
    const { path, chart, charts, walker } = this;
    chart.z[this.index] = this.origin + offset;
    charts.place(chart, this.trial);
    if (!path.evaluate(this.trial, chart)) return -Infinity;
    this.logFactor = charts.logFactor(chart);
    const tempered = path.logReference - walker.logReference - this.beta * (path.potential - walker.potential);
    return tempered + this.logFactor - chart.logFactor;
  }
}
