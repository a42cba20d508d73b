import type { Point, Surface } from "./surface.js";

/** A local maximum of the posterior density in the sampler's coordinates. */
export interface Summit {
  x: Float64Array;
  height: number;
  /** The standard deviation along each continuous axis, the others held. */
  widths: Float64Array;
}

type View = ReturnType<Surface["view"]> & { index: number };

/** Where the way to a peak is tested for a valley. A point in a small basin leaves it early, so most tests are early. */
const STATIONS = [0.03, 0.15, 0.5];
/** Between two summits a valley may lie anywhere. */
const EVEN_STATIONS = [0.5, 0.2, 0.8, 0.05, 0.95];
/** A dip shallower than this, in nats, parts no two modes. */
const LEAST_VALLEY = 0.7;
/** The share of the way to a peak over which the slope towards it is measured. */
const SLOPE_STEP = 1e-5;
/**
 * How nearly a point must fit a peak's quadratic, as a share of its depth below it. A point in another basin fits by
 * chance about this often for each peak that it is held against.
 */
const QUADRATIC_TOLERANCE = 0.002;

/** The peaks found so far, as they look on one surface, and the tests of whether a point lies in the basin of one. */
export class KnownPeaks {
  /** By the values of the integers: a peak says nothing of points that have other ones. */
  private readonly views = new Map<string, View[]>();
  private count = 0;

  constructor(
    private readonly surface: Surface,
    private readonly integers: number[],
    summits: readonly Summit[],
  ) {
    for (const summit of summits) this.add(summit);
  }

  add({ x, height, widths }: Summit): void {
    const key = this.keyOf(x);
    if (!this.views.has(key)) this.views.set(key, []);
    this.views.get(key)?.push({ ...this.surface.view(x, height, widths), index: this.count++ });
  }

  private keyOf(x: Float64Array): string {
    return this.integers.length === 0 ? "" : this.integers.map((k) => x[k]).join();
  }

  private get candidates(): View[] {
    return this.views.get(this.keyOf(this.surface.x)) ?? [];
  }

  /** Up to `count` peaks that are not clearly lower than the point, nearest first in units of their own widths. */
  nearest({ y, height }: Point, count: number): View[] {
    const { surface } = this;
    const best: View[] = [];
    const distances: number[] = [];
    for (const view of this.candidates) {
      if (view.height < height - LEAST_VALLEY) continue;
      const limit = best.length < count ? Infinity : distances[count - 1];
      let distance = 0;
      for (let j = 0; j < y.length && distance < limit; j++)
        distance += (surface.gap(y, view.y, j) / view.widths[j]) ** 2;
      if (!(distance < limit)) continue;
      let at = Math.min(best.length, count - 1);
      for (; at > 0 && distances[at - 1] > distance; at--)
        [best[at], distances[at]] = [best[at - 1], distances[at - 1]];
      [best[at], distances[at]] = [view, distance];
    }
    return best;
  }

  /** Whether the point lies on the quadratic that has this peak for its top. It costs one evaluation. */
  isOnQuadratic(point: Point, view: View): boolean {
    const rate = (this.heightTowards(point, view, SLOPE_STEP) - point.height) / SLOPE_STEP;
    return this.misfit(point, view, rate) < QUADRATIC_TOLERANCE;
  }

  /** The same for every peak at once, and for nothing, where the point's gradient is known. */
  onQuadratic(point: Point, slope: Float64Array): number | undefined {
    const { candidates, surface } = this;
    // With many peaks the tolerance narrows, so that a fit by chance stays rare.
    const tolerance = QUADRATIC_TOLERANCE * Math.min(1, 5 / candidates.length);
    return candidates.find((view) => {
      let rate = 0;
      for (let j = 0; j < slope.length; j++) rate += slope[j] * surface.gap(point.y, view.y, j);
      return this.misfit(point, view, rate) < tolerance;
    })?.index;
  }

  /** On a quadratic the rise between two points is the mean of the slopes at both. `rate` is the slope at the first. */
  private misfit({ y, height }: Point, view: View, rate: number): number {
    let finalRate = 0;
    for (let j = 0; j < y.length; j++) finalRate += view.slope[j] * this.surface.gap(y, view.y, j);
    const rise = view.height - height;
    return rise > 0 ? Math.abs((rate + finalRate) / 2 / rise - 1) : Infinity;
  }

  /** The hill-valley test (Ursem 1999): a near peak to which the straight way only rises, if there is one. */
  uphill(point: Point, count: number): number | undefined {
    return this.nearest(point, count).find((view) => {
      let last = point.height;
      return STATIONS.every((share) => {
        const height = this.heightTowards(point, view, share);
        const rises = height >= last && height <= view.height + LEAST_VALLEY;
        last = height;
        return rises;
      });
    })?.index;
  }

  /** A near peak that no real valley parts from this summit, if there is one. */
  adjoining(summit: Point, count: number): number | undefined {
    const isLevel = (view: View): boolean =>
      EVEN_STATIONS.every((share) => this.heightTowards(summit, view, share) > summit.height - LEAST_VALLEY);
    return this.nearest(summit, count).find(isLevel)?.index;
  }

  private heightTowards({ y }: Point, view: View, share: number): number {
    const between = new Float64Array(y.length);
    for (let j = 0; j < y.length; j++) between[j] = y[j] + share * this.surface.gap(y, view.y, j);
    return this.surface.height(between);
  }
}
