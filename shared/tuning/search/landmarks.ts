import type { View as BareView, Point, Surface } from "./surface.js";

/** A state that a climb has reached, in the sampler's coordinates. */
export interface Landmark {
  x: Float64Array;
  height: number;
  /** The standard deviation along each continuous axis, the others held. */
  widths: Float64Array;
}

/**
 * A point on the way of a long climb, and the index of the peak where it ended. Later climbs need only reach the point.
 */
export interface Waymark extends Landmark {
  peak: number;
}

type View = BareView & { peak: number };

/**
 * Where the way to a landmark is tested for a valley. A point in a small basin leaves it early, so most tests are
 * early.
 */
const STATIONS = [0.03, 0.15, 0.5];
const STRAIGHT_STATIONS = [0.15, 0.5];
/**
 * A straight way may flatten this many times as fast as a normal's, and be this many times as steep as a heavy tail's.
 */
const FLATTENING = 1.4;
const STEEPENING = 1.1;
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

/** Within this share of its widths a point is at a peak. Rounding may well make it the higher of the two. */
const AT_PEAK = 1e-3;

/** A round's tasks all look at the same landmarks: the views on the sampler's surface, and those on the natural one. */
const VIEWS = [new WeakMap<Landmark, BareView>(), new WeakMap()];

/** Landmarks as they look on one surface, and the tests of whether a point lies in the basin of one. */
export class Landmarks {
  /** By the values of the integers: a landmark says nothing of points that have other ones. */
  private readonly views = new Map<string, View[]>();

  constructor(private readonly surface: Surface) {}

  add(landmark: Landmark, peak: number): void {
    const cache = VIEWS[Number(this.surface.hasShares)];
    const view = cache.get(landmark) ?? this.surface.view(landmark.x, landmark.height, landmark.widths);
    cache.set(landmark, view);
    const key = this.keyOf(landmark.x);
    if (!this.views.has(key)) this.views.set(key, []);
    this.views.get(key)?.push({ y: view.y, height: view.height, narrowness: view.narrowness, slope: view.slope, peak });
  }

  private keyOf(x: Float64Array): string {
    const { integers } = this.surface;
    return integers.length === 0 ? "" : integers.map((k) => x[k]).join();
  }

  private get candidates(): View[] {
    return this.views.get(this.keyOf(this.surface.x)) ?? [];
  }

  /** Up to `count` landmarks that are not clearly lower than the point, nearest first in units of their own widths. */
  private nearest({ y, height }: Point, count: number): View[] {
    const { surface } = this;
    const best: View[] = [];
    const distances: number[] = [];
    let limit = Infinity;
    for (const view of this.candidates) {
      if (view.height < height - LEAST_VALLEY) continue;
      const { y: there, narrowness } = view;
      let distance = 0;
      for (let j = 0; j < y.length && distance < limit; j++) {
        const gap = surface.gap(y, there, j) * narrowness[j];
        distance += gap * gap;
      }
      if (!(distance < limit)) continue;
      let at = Math.min(best.length, count - 1);
      for (; at > 0 && distances[at - 1] > distance; at--) {
        best[at] = best[at - 1];
        distances[at] = distances[at - 1];
      }
      best[at] = view;
      distances[at] = distance;
      if (best.length === count) limit = distances[count - 1];
    }
    return best;
  }

  /** A near peak that is the top of a quadratic on which the point lies, if there is one. Each costs one evaluation. */
  nearQuadratic(point: Point, count: number): number | undefined {
    // What rounding does to the slope. It matters where the log density holds a large constant.
    const rounding = (Number.EPSILON * Math.abs(point.height)) / SLOPE_STEP;
    return this.nearest(point, count).find((view) => {
      if (this.isAt(point, view)) return true;
      const rate = (this.heightTowards(point, view, SLOPE_STEP) - point.height) / SLOPE_STEP;
      const rise = view.height - point.height;
      return this.misfit(point, view, rate) < QUADRATIC_TOLERANCE + rounding / Math.abs(rise);
    })?.peak;
  }

  private isAt({ y }: Point, { y: there, narrowness }: View): boolean {
    return y.every((_, j) => Math.abs(this.surface.gap(y, there, j)) * narrowness[j] < AT_PEAK);
  }

  /** The same for every peak at once, and for nothing, where the point's gradient is known. */
  anyQuadratic(point: Point, slope: Float64Array): number | undefined {
    const { candidates, surface } = this;
    // With many peaks the tolerance narrows, so that a fit by chance stays rare.
    const tolerance = QUADRATIC_TOLERANCE * Math.min(1, 5 / candidates.length);
    return candidates.find((view) => {
      let rate = 0;
      for (let j = 0; j < slope.length; j++) rate += slope[j] * surface.gap(point.y, view.y, j);
      return this.misfit(point, view, rate) < tolerance;
    })?.peak;
  }

  /** On a quadratic the rise between two points is the mean of the slopes at both. `rate` is the slope at the first. */
  private misfit({ y, height }: Point, view: View, rate: number): number {
    const { surface } = this;
    let finalRate = 0;
    if (surface.hasShares) for (let j = 0; j < y.length; j++) finalRate += view.slope[j] * surface.gap(y, view.y, j);
    const rise = view.height - height;
    return rise > 0 ? Math.abs((rate + finalRate) / 2 / rise - 1) : Infinity;
  }

  /** The hill-valley test (Ursem 1999): the peak of a near landmark to which the straight way only rises, if any. */
  uphill(point: Point, count: number): number | undefined {
    return this.nearest(point, count).find((view) => {
      let last = point.height;
      return STATIONS.every((share) => {
        const height = this.heightTowards(point, view, share);
        const rises = height >= last && height <= view.height + LEAST_VALLEY;
        last = height;
        return rises;
      });
    })?.peak;
  }

  /**
   * The same for a point that is still low on its hill, from where the way to another hill may well rise too. That way
   * soon flattens, as it passes the point's own summit by, or steepens, as it crosses over. So this test also wants the
   * rise to keep up its first slope as it does on the way to a summit: by the look of a normal or of Student's t.
   */
  straightUphill(point: Point, count: number): number | undefined {
    return this.nearest(point, count).find((view) => {
      const riseAt = (share: number): number => this.heightTowards(point, view, share) - point.height;
      const rate = riseAt(SLOPE_STEP) / SLOPE_STEP;
      const most = view.height + LEAST_VALLEY - point.height;
      return (
        rate > 0 &&
        STRAIGHT_STATIONS.every((share) => {
          const rise = riseAt(share);
          const [normal, heavy] = [share - (FLATTENING * share * share) / 2, -STEEPENING * Math.log(1 - share)];
          return rise >= normal * rate && rise <= Math.min(most, heavy * rate);
        })
      );
    })?.peak;
  }

  /** A near peak that no real valley parts from this summit, if there is one. */
  adjoining(summit: Point, count: number): number | undefined {
    const isLevel = (view: View): boolean =>
      EVEN_STATIONS.every((share) => this.heightTowards(summit, view, share) > summit.height - LEAST_VALLEY);
    return this.nearest(summit, count).find(isLevel)?.peak;
  }

  private heightTowards({ y }: Point, view: View, share: number): number {
    const { between } = this.surface;
    for (let j = 0; j < y.length; j++) between[j] = y[j] + share * this.surface.gap(y, view.y, j);
    return this.surface.height(between);
  }
}
