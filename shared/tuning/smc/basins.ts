import { countAtMost, sorted } from "../../math/statistics.js";
import { columnOf } from "../../math/vectors.js";
import type { Path, Walker } from "../../sampler/path.js";

/** A chain counts as in a mode if its density is within this many nats of the particles' lowest. */
const DENSITY_SLACK = 2;
/** A dip or a peak of this many nats tells two modes apart. */
const RELIEF = 3;

/** A point from which to descend, and how far it lay from any better one. */
export interface Start {
  walker: Walker;
  isolation: number;
}

/**
 * The `count` points that lie farthest from any point of lower potential, in ranks (nearest-better clustering,
 * Preuss 2010). Such a point heads a basin of its own, however little mass the basin has at this temperature;
 * a narrow mode has next to none until β is near 1, and resampling would lose it.
 */
export function basinStarts(walkers: Walker[], count: number): Start[] {
  const ordered = walkers.toSorted((a, b) => a.potential - b.potential);
  const points = ordered.map(({ x }) => x);
  const ranks = Array.from(points[0], (_, k) => {
    const column = columnOf(points, k);
    const ascending = sorted(column);
    return column.map((value) => countAtMost(ascending, value) / points.length);
  });
  const starts: Start[] = [];
  for (let i = 0; i < ordered.length; i++) {
    const least = starts.length < count ? 0 : starts[count - 1].isolation;
    const isolation = nearestBefore(ranks, i, least);
    if (!(isolation > least)) continue;
    starts.push({ walker: ordered[i], isolation });
    starts.sort((a, b) => b.isolation - a.isolation).splice(count);
  }
  return starts;
}

/** The squared distance from a point to the nearest before it; gives up once that is at most `least`. */
function nearestBefore(columns: Float64Array[], point: number, least: number): number {
  let nearest = columns.length;
  for (let other = point - 1; other >= 0 && nearest > least; other--) {
    let distance = 0;
    for (let k = 0; k < columns.length; k++) distance += (columns[k][point] - columns[k][other]) ** 2;
    if (distance < nearest) nearest = distance;
  }
  return nearest;
}

const logPosterior = ({ logReference, potential }: Pick<Walker, "logReference" | "potential">): number =>
  logReference - potential;

/** The descents that ended in a mode where no particle is: above them all, or with a valley between. */
export function inNewModes(path: Path, descended: Walker[], particles: Walker[], scales: Float64Array): Walker[] {
  const densities = sorted(particles.map(logPosterior));
  const known = [...particles];
  return descended.filter((walker) => {
    if (logPosterior(walker) < densities[0] - DENSITY_SLACK) return false;
    const distances = known.map(({ x }) =>
      x.reduce((sum, value, k) => sum + ((value - walker.x[k]) / scales[k]) ** 2, 0),
    );
    const nearest = known[distances.indexOf(distances.reduce((a, b) => Math.min(a, b)))];
    const midpoint = walker.x.map((value, k) =>
      path.target.coordinates[k].kind === "real" ? (value + nearest.x[k]) / 2 : value,
    );
    const isNew =
      logPosterior(walker) > Math.max(densities[densities.length - 1], logPosterior(nearest)) + RELIEF ||
      !path.evaluate(midpoint) ||
      logPosterior(path) < Math.min(logPosterior(walker), logPosterior(nearest)) - RELIEF;
    if (isNew) known.push(walker);
    return isNew;
  });
}
