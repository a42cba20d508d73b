import { blur2 } from "d3-array";
import { contours } from "d3-contour";
import { mean, quantileOfSorted, sorted, variance } from "../../shared/math/statistics.js";

export type Point = [number, number];

/** The grid has this many cells a side, and covers this many standard deviations on each side of the mean. */
const SIDE = 96;
const REACH = 5;
/** Multiples of Scott's bandwidth, which suits one round hill and blurs a curved ridge or several hills. */
const BANDWIDTHS = [1.3, 0.8, 0.5, 0.3];
/** A narrower kernel draws more ragged lines, so it must gain this much log density for each held-out draw. */
const LEAST_GAIN = 0.08;

/** Coordinates on the grid in which the points are uncorrelated, so that a thin, slanted ridge is not blurred. */
function whitening(points: readonly Point[]): { onto(point: Point): Point; back(point: Point): Point } | undefined {
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
  const [meanX, meanY] = [mean(xs), mean(ys)];
  const slope = mean(points.map(([x, y]) => (x - meanX) * (y - meanY))) / variance(xs);
  const cell = (2 * REACH) / SIDE;
  const stepX = cell * Math.sqrt(variance(xs));
  const stepY = cell * Math.sqrt(variance(points.map(([x, y]) => y - slope * x)));
  // Points on one line have no area to draw.
  if (!(stepX > 0 && stepY > 1e-3 * cell * Math.sqrt(variance(ys)))) return undefined;
  return {
    onto: ([x, y]) => [SIDE / 2 + (x - meanX) / stepX, SIDE / 2 + (y - meanY - slope * (x - meanX)) / stepY],
    back([u, v]) {
      const across = (u - SIDE / 2) * stepX;
      return [meanX + across, meanY + slope * across + (v - SIDE / 2) * stepY];
    },
  };
}

/** The four cells about a point, each with its weight. None for a point off the grid. */
function cellsAbout([u, v]: Point): [number, number][] {
  const [i, j] = [Math.floor(u - 0.5), Math.floor(v - 0.5)];
  if (Math.min(i, j) < 0 || Math.max(i, j) > SIDE - 2) return [];
  const [right, up, at] = [u - 0.5 - i, v - 0.5 - j, i + j * SIDE];
  return [
    [at, (1 - right) * (1 - up)],
    [at + 1, right * (1 - up)],
    [at + SIDE, (1 - right) * up],
    [at + SIDE + 1, right * up],
  ];
}

function valueAt(grid: Float64Array, point: Point): number {
  let value = 0;
  for (const [at, weight] of cellsAbout(point)) value += weight * grid[at];
  return value;
}

/** A kernel density estimate, as the share of the points in each cell. */
function densityOf(points: readonly Point[], bandwidth: number): Float64Array {
  const data = new Float64Array(SIDE * SIDE);
  for (const point of points) for (const [at, weight] of cellsAbout(point)) data[at] += weight / points.length;
  const sigma = (bandwidth * points.length ** (-1 / 6) * SIDE) / (2 * REACH);
  // Three passes of a box of radius r have the variance r(r + 1).
  blur2({ data, width: SIDE }, Math.sqrt(sigma ** 2 + 0.25) - 0.5);
  return data;
}

/** Lets each half of the draws predict the other. Halves, because neighbouring draws may be of one tour. */
function chooseBandwidth(points: readonly Point[]): number {
  const halves = [points.slice(0, points.length >> 1), points.slice(points.length >> 1)];
  // Keeps a few stray draws from deciding.
  const floor = 0.2 / SIDE ** 2;
  const scores = BANDWIDTHS.map((bandwidth) =>
    mean(
      halves.flatMap((half, k) => {
        const grid = densityOf(half, bandwidth);
        return halves[1 - k].map((point) => Math.log(floor + valueAt(grid, point)));
      }),
    ),
  );
  return BANDWIDTHS[scores.findIndex((score) => score >= Math.max(...scores) - LEAST_GAIN)];
}

export interface Regions {
  /** For each mass, the rings that bound the densest region with that share of the points. A ring within a ring is a hole. */
  rings: Point[][][];
  /** The points outside them all. */
  outside: Point[];
}

/** Undefined if the points lie on a line. The levels are set by counting points, so smoothing does not change the masses. */
export function regionsOf(points: readonly Point[], masses: readonly number[]): Regions | undefined {
  const frame = whitening(points);
  if (!frame) return undefined;
  const placed = points.map(frame.onto);
  const grid = densityOf(placed, chooseBandwidth(placed));
  const densities = placed.map((point) => valueAt(grid, point));
  const ascending = sorted(densities);
  const least = ascending.find((density) => density > 0) ?? 1;
  const levels = masses.map((mass) => Math.max(least, quantileOfSorted(ascending, 1 - mass)));
  const tracer = contours().size([SIDE, SIDE]);
  return {
    rings: levels.map((level) =>
      tracer
        .contour(grid, level)
        .coordinates.flat()
        .map((ring) => ring.map(frame.back)),
    ),
    outside: points.filter((_, k) => densities[k] < Math.min(...levels)),
  };
}
