// Starts that use what the search has found. They reach basins that few draws of the prior do, by an amount that is
// not known, so they are no part of the stated reach.
import type { Random } from "../../math/random.js";
import type { Coordinate, Target } from "../../model/target.js";

/** A start near a peak is a draw of the prior, pulled in by a factor of up to 2 to this power. */
const MAX_HALVINGS = 16;
/** A start far from a peak takes each coordinate from the farthest of this many draws. */
const RIVAL_DRAWS = 3;
/** A start among the peaks lies up to this many times as far from one as two of them lie apart. */
const MAX_SPREAD = 1.2;

export function drawStart(target: Target, random: Random): Float64Array {
  const x = new Float64Array(target.coordinates.length);
  if (target.drawStart) target.drawStart(random, x);
  else target.drawPrior(random, x);
  return x;
}

/** One start of each kind. */
export function guidedStarts(target: Target, centers: Float64Array[], random: Random): Float64Array[] {
  const pick = (): Float64Array => centers[random.integer(centers.length)];
  const starts = [startNear(target, pick(), random), startFarFrom(target, pick(), random)];
  return centers.length > 1 ? [...starts, startAmong(target, centers, random)] : starts;
}

/** Under a vague prior the modes lie together in a speck of it, at a scale that nothing tells in advance. */
function startNear(target: Target, center: Float64Array, random: Random): Float64Array {
  const pull = 2 ** (-MAX_HALVINGS * random.uniform() ** 1.5);
  const x = drawStart(target, random);
  for (let k = 0; k < x.length; k++) {
    if (target.coordinates[k].kind === "real") x[k] = center[k] + pull * (x[k] - center[k]);
  }
  return x;
}

/** A narrow mode's basin is widest where the known modes are lowest, which in many dimensions few draws reach. */
function startFarFrom(target: Target, center: Float64Array, random: Random): Float64Array {
  const x = drawStart(target, random);
  const distances = x.map((value, k) => distance(target.coordinates[k], value, center[k]));
  for (let rival = 1; rival < RIVAL_DRAWS; rival++) {
    const other = drawStart(target, random);
    for (let k = 0; k < x.length; k++) {
      const further = distance(target.coordinates[k], other[k], center[k]);
      if (further <= distances[k]) continue;
      x[k] = other[k];
      distances[k] = further;
    }
  }
  return x;
}

/** A bounded parameter's distance is in its own range: in logits either end is far from everything. */
function distance(coordinate: Coordinate, from: number, to: number): number {
  const isLogit = coordinate.kind === "real" && coordinate.isLogit;
  return Math.abs(isLogit ? 1 / (1 + Math.exp(from)) - 1 / (1 + Math.exp(to)) : from - to);
}

/**
 * Modes often share their coordinates' values, as where labels are exchanged, and otherwise at least their spread. So
 * each coordinate is some peak's, blurred by the distance between two of them.
 */
function startAmong(target: Target, centers: Float64Array[], random: Random): Float64Array {
  const blur = MAX_SPREAD * random.uniform();
  const x = drawStart(target, random);
  for (let k = 0; k < x.length; k++) {
    if (target.coordinates[k].kind !== "real") continue;
    const own = random.integer(centers.length);
    const other = (own + 1 + random.integer(centers.length - 1)) % centers.length;
    x[k] = centers[own][k] + blur * random.normal() * (centers[other][k] - centers[own][k]);
  }
  return x;
}
