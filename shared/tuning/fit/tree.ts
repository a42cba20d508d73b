import { sum } from "../../math/statistics.js";
import { addMultiple, times } from "../../math/vectors.js";
import type { Coordinate } from "../../model/target.js";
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

/** Divides points into clusters that one component each can fit, by growing a tree of splits and pruning it. */
export function growClusters(
  points: Float64Array[],
  coordinates: readonly Coordinate[],
  fallbackScale: Float64Array,
): Cluster[] {
  const clusterOf = (part: Float64Array[]): Cluster => fitCluster(part, coordinates, fallbackScale);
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
  const root = clusterOf(points);
  // In many dimensions families of particles that have not mixed look like modes, and each would slow every evaluation.
  const most = Math.min(MAX_COMPONENTS, Math.max(4, (4 * points.length) / coordinates.length ** 2));
  let clusters = grow(root, LOOKAHEAD, 0, MIN_GAIN);
  for (let minGain = 4 * MIN_GAIN; clusters.length > most; minGain *= 4) {
    clusters = grow(root, LOOKAHEAD, 0, minGain);
  }
  return clusters;
}

export function centralPoint({ points, standardized }: Cluster): Float64Array {
  const distances = new Float64Array(points.length);
  for (const column of standardized) addMultiple(distances, 1, times(column, column));
  return points[distances.indexOf(distances.reduce((a, b) => Math.min(a, b)))].slice();
}
