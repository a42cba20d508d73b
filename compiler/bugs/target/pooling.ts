// Tells whether the data allow a group of effects to be all alike, by a score test at the best fit in which they are.
import { randomStream } from "../../../shared/math/random.js";
import type { Target } from "../../../shared/model/target.js";
import { Ascent, type Slopes, startAscent } from "../../../shared/tuning/search/ascent.js";

/** A neck that is this many nats below the rest holds no mass that a run could see, however long it is. */
const NEGLIGIBLE_NECK = 15;
const MAX_STEPS = 150;
/** The fit is good enough after so many steps in a row that each gain less than this. */
const LEVEL = { steps: 4, gain: 1e-3 };
const MILD_TRIES = 30;
const DIFFERENCE = 1e-5;
/** Effects are moved in this many sets, so that a sum-to-zero constraint does not hide their curvature. */
const SETS = 3;
/** The most of the observations' spread that the effects are taken to explain. */
const MAX_EXPLAINED = 0.99;

class PooledSurface implements Slopes {
  readonly between: Float64Array;
  private readonly density = { logPrior: 0, potential: 0 };

  constructor(
    private readonly target: Target,
    private readonly held: number[],
  ) {
    this.between = new Float64Array(target.coordinates.length);
  }

  height(x: Float64Array): number {
    this.target.evaluate(x, this.density);
    return this.density.logPrior - this.density.potential;
  }

  gradients(x: Float64Array): { logPrior: Float64Array; potential: Float64Array } {
    const gradients = { logPrior: x.slice(), potential: x.slice() };
    this.target.evaluate(x, this.density, gradients);
    return gradients;
  }

  slope({ y }: { y: Float64Array }): Float64Array {
    const { logPrior, potential } = this.gradients(y);
    const slope = logPrior.map((each, k) => each - potential[k]);
    for (const k of this.held) slope[k] = 0;
    return slope;
  }

  place(): void {}

  /** The highest point that a climb finds with the held coordinates at 0. */
  summit(): Float64Array | undefined {
    const random = randomStream(0, "pooled fit");
    const starts = Array.from({ length: MILD_TRIES }, () => {
      const y = this.between.slice();
      this.target.drawMild?.(random, y);
      for (const k of this.held) y[k] = 0;
      return { y, height: this.height(y) };
    });
    const start = starts.reduce((best, each) => (each.height > best.height ? each : best));
    if (start.height === -Infinity) return undefined;
    const ascent = new Ascent(
      this,
      startAscent(start),
      this.between.map(() => 1),
    );
    for (let [step, level] = [0, 0]; step < MAX_STEPS && level < LEVEL.steps; step++) {
      level = ascent.step() < LEVEL.gain ? level + 1 : 0;
    }
    return ascent.point.y;
  }
}

/** The sum of the effects' squared scores, each over its curvature, and how many have one. */
function scoreTest(surface: PooledSurface, x: Float64Array, group: number[]): { squares: number; count: number } {
  const { potential: slopes } = surface.gradients(x);
  let [squares, count] = [0, 0];
  for (let set = 0; set < SETS; set++) {
    const members = group.filter((_, position) => position % SETS === set);
    const moved = x.slice();
    for (const k of members) moved[k] = DIFFERENCE;
    const { potential: after } = surface.gradients(moved);
    for (const k of members) {
      const curvature = Math.abs(after[k] - slopes[k]) / DIFFERENCE;
      if (!(curvature > 0)) continue;
      squares += slopes[k] ** 2 / curvature;
      count++;
    }
  }
  return { squares, count };
}

/** `groups` are positions of standardized effects among the target's coordinates. */
export function mayBePooled(target: Target, groups: number[][], observations: number): boolean[] {
  const surface = new PooledSurface(target, groups.flat());
  const x = target.hasGradients ? surface.summit() : undefined;
  return groups.map((group) => {
    if (!x) return false;
    const { squares, count } = scoreTest(surface, x, group);
    // A pooled fit takes the effects' spread for noise, which a likelihood ratio would not.
    const hasRepeats = observations > 1.5 * count;
    const ratio = hasRepeats ? -observations * Math.log1p(-Math.min(MAX_EXPLAINED, squares / observations)) : 0;
    const meanSquare = Math.max(squares, ratio, count) / count;
    return count === 0 || 0.5 * count * (meanSquare - 1 - Math.log(meanSquare)) < NEGLIGIBLE_NECK;
  });
}
