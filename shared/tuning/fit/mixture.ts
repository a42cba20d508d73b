import { sum } from "../../math/statistics.js";
import { addMultiple, columnOf, times } from "../../math/vectors.js";
import type { Coordinate } from "../../model/target.js";
import type { MixtureShape } from "../../sampler/references/mixture.js";
import { type Cluster, fitCluster } from "./cluster.js";
import { splitCluster } from "./split.js";

/** A second component must raise the log likelihood of a cluster's points by this much each. */
const MIN_GAIN = 0.04;
/** Splits in a row that may gain nothing before a branch is given up: a lattice of modes pays only further down. */
const LOOKAHEAD = 3;
/** A split that loses this much a point has cut through one mode, and nothing further down will pay. */
const HOPELESS_LOSS = 0.15;
const MAX_DEPTH = 40;
const MAX_COMPONENTS = 256;
/** This share of the weight is spread evenly, so that a rare mode is proposed more often than it is due. */
const EVEN_SHARE = 0.15;
const MIN_MODE_POINTS = 18;

export interface Mode {
  /** A point of the posterior near the component's centre. */
  anchor: Float64Array;
  /** The component's share of the posterior draws that it was fitted on. */
  share: number;
  /** Whether empty space parts it from every other component, so that it is a mode of its own. */
  isIsolated: boolean;
}

export interface Fit {
  mixture: MixtureShape;
  /** One for each component. */
  modes: Mode[];
}

/**
 * Fits a mixture by growing a tree of clusters and pruning it. `draws` are from the posterior; `extras` are from
 * chains held in rare modes, and shape components without adding to their weight.
 */
export function fitMixture(
  draws: Float64Array[],
  extras: Float64Array[],
  coordinates: readonly Coordinate[],
  fallbackScale: Float64Array,
): Fit {
  const clusterOf = (points: Float64Array[]): Cluster => fitCluster(points, coordinates, fallbackScale);
  const grow = (cluster: Cluster, lookahead: number, depth: number, minGain: number): Cluster[] => {
    const sides = lookahead > 0 && depth < MAX_DEPTH ? splitCluster(cluster, coordinates)?.map(clusterOf) : undefined;
    if (sides === undefined) return [cluster];
    const gains = (parts: Cluster[]): boolean =>
      sum(parts.map(({ score }) => score)) - cluster.score > minGain * cluster.points.length * Math.log2(parts.length);
    const loss = (cluster.score - sides[0].score - sides[1].score) / cluster.points.length;
    const next = gains(sides) ? LOOKAHEAD : loss > HOPELESS_LOSS ? 0 : lookahead - 1;
    const leaves = sides.flatMap((side) => grow(side, next, depth + 1, minGain));
    return gains(leaves) ? leaves : [cluster];
  };
  const root = clusterOf([...draws, ...extras]);
  // In many dimensions families of particles that have not mixed look like modes, and each would slow every evaluation.
  const most = Math.min(MAX_COMPONENTS, Math.max(4, (4 * draws.length) / coordinates.length ** 2));
  let clusters = grow(root, LOOKAHEAD, 0, MIN_GAIN);
  for (let minGain = 4 * MIN_GAIN; clusters.length > most; minGain *= 4) {
    clusters = grow(root, LOOKAHEAD, 0, minGain);
  }

  const isExtra = new Set(extras);
  const shares = clusters.map(({ points }) => points.filter((point) => !isExtra.has(point)).length / draws.length);
  const weights = Float64Array.from(shares, (share) => (1 - EVEN_SHARE) * share + EVEN_SHARE / shares.length);
  const shape = { weights, components: clusters.map((cluster) => cluster.shape) };
  const isolated = findIsolated(clusters);
  const modes = clusters.map((cluster, k) => ({
    anchor: centralPoint(cluster),
    share: shares[k],
    isIsolated: isolated[k],
  }));
  return { mixture: shape, modes };
}

/** The least and greatest value of each coordinate in a cluster, each moved outward by its standard deviation. */
function extentOf({ points, shape }: Cluster): [number, number][] {
  return Array.from(shape.scale, (deviation, k) => {
    const column = columnOf(points, k);
    return [column.reduce((a, b) => Math.min(a, b)) - deviation, column.reduce((a, b) => Math.max(a, b)) + deviation];
  });
}

/** Stray points in a tail make components too, but a chain started among them drains away and leaves few. */
function findIsolated(clusters: Cluster[]): boolean[] {
  const extents = clusters.map(extentOf);
  const areApart = (a: number, b: number): boolean =>
    extents[a].some(([low, high], k) => high < extents[b][k][0] || low > extents[b][k][1]);
  return clusters.map(
    ({ points }, a) => points.length >= MIN_MODE_POINTS && clusters.every((_, b) => a === b || areApart(a, b)),
  );
}

function centralPoint({ points, standardized }: Cluster): Float64Array {
  const distances = new Float64Array(points.length);
  for (const column of standardized) addMultiple(distances, 1, times(column, column));
  return points[distances.indexOf(distances.reduce((a, b) => Math.min(a, b)))].slice();
}
