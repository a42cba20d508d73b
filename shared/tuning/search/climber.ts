import type { Target } from "../../model/target.js";
import type { Evaluate } from "../replay.js";
import { Ascent, startAscent } from "./ascent.js";
import { climbIntegers, hasFewCombinations, isWide } from "./integers.js";
import { type Landmark, Landmarks, type Waymark } from "./landmarks.js";
import { type Point, Surface } from "./surface.js";
import { axisWidths } from "./widths.js";

/** The nearest landmarks that a point is held against, before its first step and after. */
const QUADRATICS_TRIED = 2;
const WAYS_TRIED = 2;
/** The steps on the natural surface, after which the sampler's takes over. */
const NATURAL_STEPS = 4;
/**
 * After so few of them a point may be low on its hill, and only a straight way counts. `npm run bench:detection` set
 * it.
 */
const LOW_STEPS = 2;
/** The most steps of each stretch of a climb, besides one for every second coordinate. Each leaves a waymark. */
const STRETCHES = [6, 10, 15, 20, 30, 40, 60, 60];
/** A step that gains less than this, in nats, is idle, and a stretch that gains little more ends the climb. */
const LEAST_STEP_GAIN = 1e-4;
const LEAST_STRETCH_GAIN = 0.01;
/**
 * A stretch ends after this many idle steps in a row, and one for every second coordinate: so long it takes to find a
 * ridge.
 */
const IDLE_STEPS = 3;
/** A climb goes back and forth between the continuous coordinates and the integers at most this often. */
const MAX_ALTERNATIONS = 8;

/** A summit that a climb ended on. */
export interface Found extends Landmark {
  /** False if it is a summit only while the integers are held. */
  isMode: boolean;
}

/** What a climber knows at its start. */
export interface Terrain {
  /** Of the prior. */
  scales: Float64Array;
  peaks: readonly Landmark[];
  waymarks: readonly Waymark[];
}

/** A surface, with the scales and the landmarks as they look on it. */
interface Ground {
  surface: Surface;
  scales: Float64Array;
  peaks: Landmarks;
  waymarks: Landmarks;
}

function groundOf(surface: Surface, { scales, peaks, waymarks }: Terrain): Ground {
  const ground = {
    surface,
    scales: surface.scalesOf(scales),
    peaks: new Landmarks(surface),
    waymarks: new Landmarks(surface),
  };
  for (const [index, peak] of peaks.entries()) ground.peaks.add(peak, index);
  for (const waymark of waymarks) ground.waymarks.add(waymark, waymark.peak);
  return ground;
}

function uphill({ peaks, waymarks }: Ground, point: Point): number | undefined {
  return peaks.uphill(point, WAYS_TRIED) ?? waymarks.uphill(point, WAYS_TRIED);
}

/** Follows starts uphill, each only until it is plain which peak it leads to. */
export class Climber {
  /** The summits that this climber has added to the terrain's peaks. Their indices follow on. */
  readonly found: Found[] = [];
  /** The waymarks that it has added. */
  readonly waymarks: Waymark[] = [];
  private readonly plain: Ground;
  private readonly natural: Ground;
  /**
   * The integers that climb as soon as the first steps are taken, since no landmark is likely to share their values.
   * A flag waits for the summit: switched off too soon, it would hide the effect that it guards.
   */
  private readonly wide: number[];

  constructor(
    private readonly target: Target,
    evaluate: Evaluate,
    private readonly terrain: Terrain,
  ) {
    const natural = new Surface(target, evaluate, true);
    this.natural = groundOf(natural, terrain);
    this.plain = natural.hasShares ? groundOf(new Surface(target, evaluate), terrain) : this.natural;
    this.wide = hasFewCombinations(target) ? [] : natural.integers.filter((k) => isWide(target.coordinates[k]));
  }

  /** The index of the peak that a start leads to, "impossible" if it is, or "lost" if its integers never settle. */
  follow(start: Float64Array): number | "impossible" | "lost" {
    const first = this.natural.surface.enter(start);
    if (first.height === -Infinity) return "impossible";
    let early = this.firstSteps(first);
    if (typeof early === "number") return early;
    const moved = climbIntegers(this.target, this.natural.surface, early, this.wide);
    if (moved !== early) early = this.firstSteps(moved);
    if (typeof early === "number") return early;

    const { surface } = this.plain;
    let point = surface.enter(this.natural.surface.stateAt(early.y));
    let firstPeak: number | undefined;
    for (let turn = 0; turn < MAX_ALTERNATIONS && point.height > -Infinity; turn++) {
      const passed: Landmark[] = [];
      const top = this.climb(point, passed);
      if (typeof top === "number") {
        this.mark(passed, top);
        return firstPeak ?? top;
      }
      const summit = { x: surface.stateAt(top.point.y), height: top.point.height, widths: top.widths };
      point = climbIntegers(this.target, surface, top.point, surface.integers);
      const isMode = point === top.point;
      if (isMode || hasFewCombinations(this.target)) {
        const index = this.add({ ...summit, isMode });
        this.mark(
          passed.filter(({ height }) => height < summit.height - LEAST_STRETCH_GAIN),
          index,
        );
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
    const { surface, scales, peaks, waymarks } = this.natural;
    const quadratic = peaks.nearQuadratic(start, QUADRATICS_TRIED);
    if (quadratic !== undefined) return quadratic;
    if (surface.size === 0) return start;
    const ascent = new Ascent(surface, startAscent(start), scales);
    for (let step = 0; step < NATURAL_STEPS; step++) {
      const fitted = peaks.anyQuadratic(ascent.point, ascent.slope);
      if (fitted !== undefined) return fitted;
      if (ascent.step() < LEAST_STEP_GAIN) break;
      const reached =
        step >= LOW_STEPS
          ? uphill(this.natural, ascent.point)
          : (peaks.straightUphill(ascent.point, WAYS_TRIED) ?? waymarks.straightUphill(ascent.point, WAYS_TRIED));
      if (reached !== undefined) return reached;
    }
    return ascent.point;
  }

  /**
   * Climbs the continuous coordinates to a known peak or a new summit. Each stretch starts on widths measured afresh,
   * and its start is added to `passed`. Where the stretches run out counts as a summit: a mode that is hard to climb
   * must not be lost for that.
   */
  private climb(from: Point, passed: Landmark[]): number | { point: Point; widths: Float64Array } {
    const { surface, scales, peaks } = this.plain;
    const extra = Math.floor(surface.size / 2);
    let top = axisWidths(surface, from, scales);
    for (const steps of STRETCHES) {
      const { point, widths } = top;
      passed.push({ x: surface.stateAt(point.y), height: point.height, widths });
      const ascent = new Ascent(surface, startAscent(point), widths);
      for (let step = 1, idle = 0; step <= steps + extra && idle < IDLE_STEPS + extra; step++) {
        const gain = ascent.step();
        if (gain === 0) break;
        idle = gain < LEAST_STEP_GAIN ? idle + 1 : 0;
        const reached = step % 2 === 1 && idle === 0 ? uphill(this.plain, ascent.point) : undefined;
        if (reached !== undefined) return reached;
      }
      const adjoining = peaks.adjoining(ascent.point, WAYS_TRIED);
      if (adjoining !== undefined) return adjoining;
      top = axisWidths(surface, ascent.point, widths);
      if (top.point.height - point.height < LEAST_STRETCH_GAIN) break;
    }
    return top;
  }

  private add(summit: Found): number {
    const index = this.terrain.peaks.length + this.found.push(summit) - 1;
    for (const { peaks } of new Set([this.plain, this.natural])) peaks.add(summit, index);
    return index;
  }

  private mark(passed: Landmark[], peak: number): void {
    for (const landmark of passed) {
      this.waymarks.push({ ...landmark, peak });
      for (const { waymarks } of new Set([this.plain, this.natural])) waymarks.add(landmark, peak);
    }
  }
}
