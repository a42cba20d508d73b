import type { Target } from "../../model/target.js";
import type { Evaluate } from "../replay.js";
import { Ascent } from "./ascent.js";
import { KnownPeaks, type Summit } from "./known-peaks.js";
import { type Point, Surface } from "./surface.js";
import { axisWidths } from "./widths.js";

/** The nearest peaks that a point is held against, before its first step and after. */
const QUADRATICS_TRIED = 2;
const WAYS_TRIED = 2;
/** The steps on the natural surface, after which the sampler's takes over. */
const NATURAL_STEPS = 8;
/** A stretch of ascent ends after this many steps, plus one a coordinate; a climb, after this many stretches. */
const STRETCH_STEPS = 25;
const MAX_STRETCHES = 6;
/** A step that gains less than this, in nats, ends a stretch, and a stretch that gains little more ends the climb. */
const LEAST_STEP_GAIN = 1e-4;
const LEAST_STRETCH_GAIN = 0.01;
/** Up to this many values of an integer are all tried; of more, those a power of two away. */
const FEW_VALUES = 8;
const MAX_INTEGER_LEAP = 2 ** 20;
/** A climb goes back and forth between the continuous coordinates and the integers at most this often. */
const MAX_ALTERNATIONS = 8;
/** With up to this many combinations of the integers' values, each one's peaks are listed. */
const MAX_COMBINATIONS = 64;

/** A summit that a climb ended on. */
export interface Found extends Summit {
  /** False if it is a summit only while the integers are held. */
  isMode: boolean;
}

/** Whether the integers have so few combinations of values that the search can list the peaks of each. */
export function hasFewCombinations({ coordinates }: Target): boolean {
  const count = coordinates.reduce(
    (product, c) => (c.kind === "integer" ? product * (c.upper - c.lower + 1) : product),
    1,
  );
  return count <= MAX_COMBINATIONS;
}

/** Follows starts uphill, each only until it is plain which peak it leads to. */
export class Climber {
  /** The summits that this climber has added to those that it was given. Their indices follow on. */
  readonly found: Found[] = [];
  private readonly plain: Surface;
  private readonly natural: Surface;
  private readonly onPlain: KnownPeaks;
  private readonly onNatural: KnownPeaks;
  private readonly integers: number[];
  private readonly plainScales: Float64Array;
  private readonly naturalScales: Float64Array;

  constructor(
    private readonly target: Target,
    evaluate: Evaluate,
    scales: Float64Array,
    private readonly given: readonly Summit[],
  ) {
    this.integers = [...target.coordinates.keys()].filter((k) => target.coordinates[k].kind === "integer");
    this.plain = new Surface(target, evaluate);
    this.natural = new Surface(target, evaluate, true);
    this.onPlain = new KnownPeaks(this.plain, this.integers, given);
    this.onNatural = new KnownPeaks(this.natural, this.integers, given);
    this.plainScales = this.plain.scalesOf(scales);
    this.naturalScales = this.natural.scalesOf(scales);
  }

  /** The index of the peak that a start leads to, "impossible" if it is, or "lost" if the climb came to no end. */
  follow(start: Float64Array): number | "impossible" | "lost" {
    const first = this.natural.enter(start);
    if (first.height === -Infinity) return "impossible";
    const early = this.firstSteps(first);
    if (typeof early === "number") return early;

    let point = this.plain.enter(this.natural.stateAt(early.y));
    let firstPeak: number | undefined;
    for (let turn = 0; turn < MAX_ALTERNATIONS && point.height > -Infinity; turn++) {
      const top = this.climb(point);
      if (typeof top !== "object") return firstPeak ?? top;
      const summit = { x: this.plain.stateAt(top.point.y), height: top.point.height, widths: top.widths };
      point = this.climbIntegers(top.point);
      const isMode = point === top.point;
      if (isMode || hasFewCombinations(this.target)) {
        const index = this.add({ ...summit, isMode });
        firstPeak ??= index;
      }
      if (isMode) break;
    }
    return firstPeak ?? "lost";
  }

  /**
   * Most starts end here, within a few evaluations. The hill-valley test comes only after a step, because a start in a
   * small basin usually lies near its rim, from where the way to another peak need not dip at all.
   */
  private firstSteps(start: Point): number | Point {
    const known = this.onNatural;
    const quadratic = known.nearest(start, QUADRATICS_TRIED).find((view) => known.isOnQuadratic(start, view));
    if (quadratic) return quadratic.index;
    if (this.natural.size === 0) return start;
    const ascent = new Ascent(this.natural, start, this.naturalScales);
    for (let step = 0; step < NATURAL_STEPS; step++) {
      const fitted = known.onQuadratic(ascent.point, ascent.slope);
      if (fitted !== undefined) return fitted;
      if (ascent.step() < LEAST_STEP_GAIN) break;
      const reached = known.uphill(ascent.point, WAYS_TRIED);
      if (reached !== undefined) return reached;
    }
    return ascent.point;
  }

  /** Climbs the continuous coordinates to a known peak or a new summit. Each stretch starts on scales measured afresh. */
  private climb(from: Point): number | "lost" | { point: Point; widths: Float64Array } {
    let top = { point: from, widths: this.plainScales };
    for (let stretch = 0; stretch < MAX_STRETCHES; stretch++) {
      const before = top.point.height;
      const ascent = new Ascent(this.plain, top.point, top.widths);
      for (let step = 1; step <= STRETCH_STEPS + this.plain.size && ascent.step() >= LEAST_STEP_GAIN; step++) {
        const reached = step % 3 === 0 ? this.onPlain.uphill(ascent.point, 1) : undefined;
        if (reached !== undefined) return reached;
      }
      const adjoining = this.onPlain.adjoining(ascent.point, WAYS_TRIED);
      if (adjoining !== undefined) return adjoining;
      top = axisWidths(this.plain, ascent.point, top.widths);
      if (stretch > 0 && top.point.height - before < LEAST_STRETCH_GAIN) return top;
    }
    return "lost";
  }

  /** Gives each integer in turn its best value among those tried. Returns `from` itself if none changed. */
  private climbIntegers(from: Point): Point {
    const { x } = this.plain;
    let { height } = from;
    for (const k of this.integers) {
      let best = x[k];
      for (const value of this.valuesNear(k, best)) {
        x[k] = value;
        const tried = this.plain.height(from.y);
        if (tried > height + LEAST_STEP_GAIN) [best, height] = [value, tried];
      }
      x[k] = best;
    }
    return height === from.height ? from : { y: from.y, height };
  }

  private valuesNear(k: number, value: number): number[] {
    const { lower, upper } = this.target.coordinates[k] as { lower: number; upper: number };
    const values: number[] = [];
    for (
      let leap = 1;
      leap <= Math.min(MAX_INTEGER_LEAP, upper - lower);
      leap += upper - lower < FEW_VALUES ? 1 : leap
    ) {
      values.push(value - leap, value + leap);
    }
    return values.filter((other) => other >= lower && other <= upper);
  }

  private add(summit: Found): number {
    this.onPlain.add(summit);
    this.onNatural.add(summit);
    return this.given.length + this.found.push(summit) - 1;
  }
}
