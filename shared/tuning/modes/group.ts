import { dot } from "../../math/vectors.js";
import type { Coordinate } from "../../model/target.js";
import type { Hill } from "./hill.js";
import { passHeight, VALLEY_DEPTH } from "./pass.js";

/**
 * Normals fit a long tail or a bend in pieces, and leave false valleys between them. Where there is a reason to suspect
 * one, a valley must be this deep: that between equal normals 10 sds apart.
 */
const SUSPECT_DEPTH = 12.5;
/** A group with this little of its neighbour's weight may be a piece of its tail, if their tops are within reach. */
const TAIL_SHARE = 0.05;
/** No pass is sought between hills that one coordinate parts by this many sds of each. */
const OUT_OF_REACH = 6;
/** A hill this many times as wide as two tops is a plain between them, and no ridge that joins them. */
const PLAIN_WIDTH = 20;
/** Passes are sought to this many of a hill's nearest, which keeps hundreds of them cheap. */
const NEIGHBOURS = 6;

interface Pass {
  a: number;
  b: number;
  height: number;
}

/** How the hills lie to each other, coordinate by coordinate. */
class Layout {
  readonly deviations: Float64Array[];
  private readonly periods: number[];

  constructor(
    readonly hills: Hill[],
    coordinates: readonly Coordinate[],
  ) {
    this.deviations = hills.map((hill) => hill.deviations());
    this.periods = coordinates.map((each) => (each.kind === "circular" ? each.upper - each.lower : 0));
  }

  /** The whole turns of an angle that lie between two tops; 0 for any other coordinate. */
  private turn(a: number, b: number, k: number): number {
    const period = this.periods[k];
    return period && period * Math.round((this.hills[b].top[k] - this.hills[a].top[k]) / period);
  }

  /** The distance between two tops in one coordinate, over the sum of their sds. */
  private gap(a: number, b: number, k: number): number {
    const { hills, deviations } = this;
    return Math.abs(hills[b].top[k] - hills[a].top[k] - this.turn(a, b, k)) / (deviations[a][k] + deviations[b][k]);
  }

  turns(a: number, b: number): Float64Array {
    return new Float64Array(this.periods.length).map((_, k) => this.turn(a, b, k));
  }

  gaps(a: number, b: number): Float64Array {
    return new Float64Array(this.periods.length).map((_, k) => this.gap(a, b, k));
  }

  /** Of hundreds of hills most pairs are, and their first coordinates show it. */
  areOutOfReach(a: number, b: number): boolean {
    return this.periods.some((_, k) => this.gap(a, b, k) > OUT_OF_REACH);
  }
}

function passesOf(layout: Layout): Pass[] {
  const { hills } = layout;
  /** A guess at the height of a pass, from each coordinate alone. */
  const guess = (a: number, b: number): number => {
    if (layout.areOutOfReach(a, b)) return -Infinity;
    const gaps = layout.gaps(a, b);
    return Math.min(hills[a].height, hills[b].height) - dot(gaps, gaps) / 2;
  };
  const nearest = hills.map((_, a) =>
    hills
      .map((_, b) => ({ b, height: b === a ? -Infinity : guess(a, b) }))
      .filter(({ height }) => height > -Infinity)
      .sort((p, q) => q.height - p.height)
      .slice(0, NEIGHBOURS)
      .map(({ b }) => b),
  );
  const heightFrom = (a: number, b: number): number => passHeight(hills[a], hills[b], layout.turns(a, b));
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
  const layout = new Layout(hills, coordinates);
  const passes = passesOf(layout).sort((p, q) => q.height - p.height);
  // A group goes by the name of its highest hill.
  let groupOf = [...hills.keys()];
  let count = hills.length;
  const shares = hills.map(({ share }) => share);
  const groupsAt = ({ a, b }: Pass): number[] =>
    [groupOf[a], groupOf[b]].sort((g, h) => hills[g].height - hills[h].height);
  const depthOf = (pass: Pass): number => hills[groupsAt(pass)[0]].height - pass.height;
  /** Whether two groups' tops stand far apart on a wide hill, as one that is fitted to strays of both does. */
  const isPlain = ({ a, b }: Pass, g: number, h: number): boolean => {
    const { deviations: sds } = layout;
    const isWide = (k: number): boolean =>
      Math.max(sds[a][k], sds[b][k]) > PLAIN_WIDTH * Math.max(sds[g][k], sds[h][k]);
    return layout.gaps(g, h).some((gap, k) => gap > OUT_OF_REACH && isWide(k));
  };
  const join = (pass: Pass, allowed: (lower: number, higher: number) => number): void => {
    const [lower, higher] = groupsAt(pass);
    if (lower === higher || depthOf(pass) > allowed(lower, higher) || isPlain(pass, lower, higher)) return;
    groupOf = groupOf.map((group) => (group === lower ? higher : group));
    shares[higher] += shares[lower];
    count--;
  };
  const isTail = (g: number, h: number): boolean =>
    Math.min(shares[g], shares[h]) < TAIL_SHARE * Math.max(shares[g], shares[h]) && !layout.areOutOfReach(g, h);
  for (const pass of passes) join(pass, () => VALLEY_DEPTH);
  for (const pass of passes.toSorted((p, q) => depthOf(p) - depthOf(q))) {
    join(pass, (g, h) => (count > expected || isTail(g, h) ? SUSPECT_DEPTH : VALLEY_DEPTH));
  }
  const groups = [...new Set(groupOf)];
  return groupOf.map((group) => groups.indexOf(group));
}
