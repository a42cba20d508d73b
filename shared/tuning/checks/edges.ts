// An edge is where the likelihood turns to zero within the prior's support. This file finds those that the posterior
// presses against, whatever their cause.

import type { Random } from "../../math/random.js";
import { type Density, IMPOSSIBLE_POTENTIAL, type Target } from "../../model/target.js";

/**
 * Each trial moves a draw by half the difference of two others. In any dimension that crosses an edge 17% of the time
 * if the posterior piles up there, 3% if it is 2 sds from the mean of a normal, and 0.5% at 3 sds.
 */
const TRIALS = 256;
const REACH = 0.5;
const LEAST_CROSSINGS = 3;
const MOST_CROSSINGS = 32;
const HALVINGS = 10;
/** A trial between separate modes may cross an edge where there is no mass. The log density falls by more than this. */
const MOST_FALL = 4;

export interface Edge {
  /** A possible point next to the edge. */
  point: Float64Array;
  /** The coordinate that crosses it, and the move of that coordinate which does so. */
  index: number;
  step: number;
  /** About the posterior's width in that coordinate. */
  width: number;
}

export function isPossible({ potential }: Density): boolean {
  return potential < IMPOSSIBLE_POTENTIAL;
}

/** x + share × move. Angles wrap. */
export function displaced(target: Target, x: Float64Array, move: Float64Array, share: number): Float64Array {
  return x.map((value, i) => {
    const coordinate = target.coordinates[i];
    const moved = value + share * move[i];
    if (coordinate.kind !== "circular") return moved;
    const period = coordinate.upper - coordinate.lower;
    return moved - period * Math.floor((moved - coordinate.lower) / period);
  });
}

/** Changes the coordinates of a possible point to those of an impossible one, in order, up to the one that crosses. */
function crossingCoordinate(
  density: (x: Float64Array) => Density,
  inside: Float64Array,
  outside: Float64Array,
): { point: Float64Array; index: number } {
  const upTo = (count: number): Float64Array => inside.map((value, i) => (i < count ? outside[i] : value));
  let [possible, impossible] = [0, inside.length];
  while (impossible - possible > 1) {
    const middle = (possible + impossible) >> 1;
    if (isPossible(density(upTo(middle)))) possible = middle;
    else impossible = middle;
  }
  return { point: upTo(possible), index: possible };
}

/** The edge between a draw and an impossible point, if the posterior has density there. */
function edgeAlong(
  target: Target,
  density: (x: Float64Array) => Density,
  draw: Float64Array,
  move: Float64Array,
): Edge | undefined {
  const start = density(draw);
  let [inside, outside, last] = [0, REACH, start];
  for (let k = 0; k < HALVINGS; k++) {
    const middle = (inside + outside) / 2;
    const there = density(displaced(target, draw, move, middle));
    if (isPossible(there)) [inside, last] = [middle, there];
    else outside = middle;
  }
  // Within one mode such a move costs a normal's log density inside² × dimension, on average.
  const fall = start.logPrior - start.potential - (last.logPrior - last.potential);
  if (!(fall < MOST_FALL + 2 * inside ** 2 * draw.length)) return undefined;
  const [near, far] = [inside, outside].map((share) => displaced(target, draw, move, share));
  const { point, index } = crossingCoordinate(density, near, far);
  return { point, index, step: (outside - inside) * move[index], width: Math.abs(move[index]) };
}

/** Points on the edges that a real share of the posterior lies near. Integers are left as each draw has them. */
export function findEdges(
  target: Target,
  density: (x: Float64Array) => Density,
  draws: Float64Array[],
  random: Random,
): Edge[] {
  if (draws.length < 2 || target.coordinates.every(({ kind }) => kind === "integer")) return [];
  const edges: Edge[] = [];
  for (let trial = 0, crossings = 0; trial < TRIALS && crossings < MOST_CROSSINGS; trial++) {
    const [draw, to, from] = [0, 1, 2].map(() => draws[random.integer(draws.length)]);
    const move = to.map((value, i) => (target.coordinates[i].kind === "integer" ? 0 : value - from[i]));
    const end = density(displaced(target, draw, move, REACH));
    if (isPossible(end) || end.logPrior === -Infinity) continue;
    crossings++;
    const edge = edgeAlong(target, density, draw, move);
    if (edge) edges.push(edge);
  }
  return edges.length < LEAST_CROSSINGS ? [] : edges;
}
