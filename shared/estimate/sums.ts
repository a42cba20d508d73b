import { isWhole, type Partition } from "../tuning/modes/partition.js";
import type { Tuning } from "../tuning/tuning.js";
import { type Draw, pruneDraws } from "./draws.js";
import { addHistogram, coarsenHistogram, type Histogram, newHistogram } from "./histogram.js";
import { quantityAt } from "./moments.js";
import { addTail, coarsenTail, newTail, type Tail } from "./tail.js";
import { appendNode, type Tree, totalOf } from "./tree.js";

/** How many of the first tours keep their cost, and their index process, and how much of that. */
export const COSTED_TOURS = 4096;
export const TRACED_TOURS = 64;
export const TRACED_STEPS = 1000;

/** Counts for each level. They are whole numbers, so their sums are exact in any order. */
export interface LevelCounts {
  /** Over tours: the visits v to the level, v², and v times the tour's draws from the reference. */
  visits: Float64Array;
  squaredVisits: Float64Array;
  visitsByDraws: Float64Array;
  /** Moves up that were proposed here, and the moves up and down that were rejected. */
  proposedUp: Float64Array;
  rejectedUp: Float64Array;
  rejectedDown: Float64Array;
}

/** Counts for each mode, whole numbers too. They are empty where every visit is in the one mode. */
export interface ModeCounts {
  /** The tours that visited the mode. */
  tours: Float64Array;
  /** Over tours: the visits s to the mode, s², and s times the tour's visits to the target. */
  visits: Float64Array;
  squaredVisits: Float64Array;
  visitsByAll: Float64Array;
}

/** What `ModeCounts` go by. A run of format 1 has no partition, and counts by component for the `rare-mode` warning. */
export function countedPartition({ partition, modes }: Tuning): Partition {
  if (partition) return partition;
  const cells = modes.map((_, component) => ({ component, ranges: [], mode: component }));
  return { count: cells.length, cells, isPartial: false, quantities: [] };
}

/** All that is kept of the tours from `start` to `end` − 1. Its size does not grow with their number. */
export interface TourSums {
  start: number;
  end: number;
  evaluations: number;
  /** Those of the evaluations that gave gradients too. */
  gradients: number;
  /** In evaluations. */
  longestTour: number;
  /** The tours that reached the target. */
  arrivals: number;
  tree: Tree;
  levels: LevelCounts;
  histograms: Histogram[];
  /** The largest visit counts, and for each quantity the largest tour sums. */
  visitTail: Tail;
  tails: Tail[];
  modes: ModeCounts;
  drawLimit: number;
  draws: Draw[];
  /** The evaluations of each of the first tours, an independent sample. */
  tourCosts: number[];
  /** The level at each step of the first tours. */
  traces: number[][];
}

export function emptySums(tuning: Tuning, start: number, drawLimit: number): TourSums {
  const { schedule, pilots, partition } = tuning;
  const modes = partition && isWhole(partition) ? 0 : countedPartition(tuning).count;
  const byMode = (): Float64Array => new Float64Array(modes);
  const byLevel = (): Float64Array => new Float64Array(schedule.betas.length);
  return {
    start,
    end: start,
    evaluations: 0,
    gradients: 0,
    longestTour: 0,
    arrivals: 0,
    tree: { nodes: [], prefixes: [] },
    levels: {
      visits: byLevel(),
      squaredVisits: byLevel(),
      visitsByDraws: byLevel(),
      proposedUp: byLevel(),
      rejectedUp: byLevel(),
      rejectedDown: byLevel(),
    },
    histograms: pilots.map(newHistogram),
    visitTail: newTail(),
    tails: pilots.map(newTail),
    modes: { tours: byMode(), visits: byMode(), squaredVisits: byMode(), visitsByAll: byMode() },
    drawLimit,
    draws: [],
    tourCosts: [],
    traces: [],
  };
}

function addCounts(into: Float64Array, counts: Float64Array): void {
  for (let i = 0; i < into.length; i++) into[i] += counts[i];
}

/** Rounds what need not be exact, for the store. Done to every batch and after every merge, it hides where they were cut. */
export function coarsenSums({ histograms, tails }: TourSums): void {
  for (const histogram of histograms) coarsenHistogram(histogram);
  for (const tail of tails) coarsenTail(tail);
}

/** Joins two adjacent ranges of tours, using up both arguments. */
export function mergeSums(left: TourSums, right: TourSums): TourSums {
  const both = joinSums(left, right);
  coarsenSums(both);
  return both;
}

/** A merge without its rounding. A chain of these needs `coarsenSums` only once, at its end. */
export function joinSums(left: TourSums, right: TourSums): TourSums {
  if (left.end !== right.start) {
    throw new Error(`Tours from ${right.start} cannot follow those up to ${left.end}: some would be lost or doubled.`);
  }
  if (left.start === left.end) return right;
  left.end = right.end;
  left.evaluations += right.evaluations;
  left.gradients += right.gradients;
  left.longestTour = Math.max(left.longestTour, right.longestTour);
  left.arrivals += right.arrivals;
  for (const node of right.tree.nodes) appendNode(left.tree, node);
  for (const name of Object.keys(left.levels) as (keyof LevelCounts)[])
    addCounts(left.levels[name], right.levels[name]);
  addTail(left.visitTail, right.visitTail);
  for (let q = 0; q < right.tails.length; q++) {
    addHistogram(left.histograms[q], right.histograms[q]);
    addTail(left.tails[q], right.tails[q]);
  }
  for (const name of Object.keys(left.modes) as (keyof ModeCounts)[]) addCounts(left.modes[name], right.modes[name]);
  left.draws = pruneDraws([...left.draws, ...right.draws], left.drawLimit, left.end);
  left.tourCosts.push(...right.tourCosts);
  left.traces.push(...right.traces);
  return left;
}

/** The moments of all the tours together; see moments.ts. */
export function momentsOf({ tree, tails }: TourSums): Float64Array {
  return totalOf(tree.nodes, quantityAt(tails.length));
}
