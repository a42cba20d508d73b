import type { Coordinate } from "../../model/target.js";
import type { Hill } from "./hill.js";
import { passHeight, VALLEY_DEPTH } from "./pass.js";

/**
 * Normals fit a long tail or a bend in pieces, and leave false valleys between them. Where there is a reason to suspect
 * one, a valley must be this deep: that between equal normals 10 sds apart.
 */
const SUSPECT_DEPTH = 12.5;
/** A group with this little of its neighbour's weight may be a piece of its tail. */
const TAIL_SHARE = 0.05;
/** No pass is sought between hills that one coordinate parts by this many sds of each. */
const OUT_OF_REACH = 6;
/** Passes are sought to this many of a hill's nearest, which keeps hundreds of them cheap. */
const NEIGHBOURS = 6;

interface Pass {
  a: number;
  b: number;
  height: number;
}

function passesOf(hills: Hill[], coordinates: readonly Coordinate[]): Pass[] {
  const deviations = hills.map((hill) => hill.deviations());
  const periods = coordinates.map((each) => (each.kind === "circular" ? each.upper - each.lower : 0));
  const turn = (a: number, b: number, k: number): number =>
    periods[k] && periods[k] * Math.round((hills[b].top[k] - hills[a].top[k]) / periods[k]);
  /** A guess at the height of a pass, from each coordinate alone. */
  const guess = (a: number, b: number): number => {
    let height = Math.min(hills[a].height, hills[b].height);
    for (let k = 0; k < periods.length; k++) {
      const gap = (hills[b].top[k] - hills[a].top[k] - turn(a, b, k)) / (deviations[a][k] + deviations[b][k]);
      if (Math.abs(gap) > OUT_OF_REACH) return -Infinity;
      height -= (gap * gap) / 2;
    }
    return height;
  };
  const nearest = hills.map((_, a) =>
    hills
      .map((_, b) => ({ b, height: b === a ? -Infinity : guess(a, b) }))
      .filter(({ height }) => height > -Infinity)
      .sort((p, q) => q.height - p.height)
      .slice(0, NEIGHBOURS)
      .map(({ b }) => b),
  );
  const heightFrom = (a: number, b: number): number =>
    passHeight(
      hills[a],
      hills[b],
      Float64Array.from(periods, (_, k) => turn(a, b, k)),
    );
  return nearest.flatMap((others, a) =>
    others.map((b) => ({ a, b, height: heightFrom(a, b) })).filter(({ height }) => height > -Infinity),
  );
}

/**
 * Groups hills into modes, and gives each hill's mode, numbered from 0. Groups join across their passes, the highest
 * first, unless the pass lies deep below the tops of both (clustering by persistence). So a low hill between two modes
 * joins one of them, and is no bridge. `expected` is the number of modes that the search found, if it found them all.
 */
export function groupHills(hills: Hill[], coordinates: readonly Coordinate[], expected = Infinity): number[] {
  const passes = passesOf(hills, coordinates).sort((p, q) => q.height - p.height);
  // A group goes by the name of its highest hill.
  let groupOf = [...hills.keys()];
  let count = hills.length;
  const shares = hills.map(({ share }) => share);
  const groupsAt = ({ a, b }: Pass): number[] =>
    [groupOf[a], groupOf[b]].sort((g, h) => hills[g].height - hills[h].height);
  const depthOf = (pass: Pass): number => hills[groupsAt(pass)[0]].height - pass.height;
  const join = (pass: Pass, allowed: (lower: number, higher: number) => number): void => {
    const [lower, higher] = groupsAt(pass);
    if (lower === higher || depthOf(pass) > allowed(lower, higher)) return;
    groupOf = groupOf.map((group) => (group === lower ? higher : group));
    shares[higher] += shares[lower];
    count--;
  };
  const isTail = (g: number, h: number): boolean =>
    Math.min(shares[g], shares[h]) < TAIL_SHARE * Math.max(shares[g], shares[h]);
  for (const pass of passes) join(pass, () => VALLEY_DEPTH);
  for (const pass of passes.toSorted((p, q) => depthOf(p) - depthOf(q))) {
    join(pass, (g, h) => (count > expected || isTail(g, h) ? SUSPECT_DEPTH : VALLEY_DEPTH));
  }
  const groups = [...new Set(groupOf)];
  return groupOf.map((group) => groups.indexOf(group));
}
