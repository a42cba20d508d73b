import type { Random } from "../../math/random.js";
import { IMPOSSIBLE_POTENTIAL, type Target } from "../../model/target.js";
import type { Evaluate } from "../replay.js";
import { Climber, type Found, type Terrain } from "./climber.js";
import { drawStart, guidedStarts } from "./guided.js";
import type { Waymark } from "./landmarks.js";

/** A task hands on no more waymarks than this. */
const MAX_TASK_WAYMARKS = 8;

/** One task of the search. */
export interface StartsPlan {
  /** Points to climb from before any draw: particles of an annealing, or what a tour found. */
  given: Float64Array[];
  draws: number;
  /** After this many draws come the guided starts, one of each kind. */
  drawsPerGuided: number;
  /** It begins no further start once it has made this many evaluations. */
  budget: number;
}

export interface StartsOutcome {
  /** The draws of the prior that were followed to an end, impossible ones included. */
  followed: number;
  found: Found[];
  waymarks: Waymark[];
  /** Pairs of a peak's index and the number of starts that led to it. The indices of `found` follow the known ones. */
  hits: [number, number][];
  /** The evaluations of the climbs that ended on `found`, which no later round will spend again. */
  findingCost: number;
  /** The least and the greatest potential at any point that the prior allows. */
  potentials: [number, number];
}

/** Draws starts and follows each uphill. Guided starts lie around `centers`. */
export function followStarts(
  target: Target,
  known: Terrain & { centers: Float64Array[] },
  plan: StartsPlan,
  evaluate: Evaluate,
  random: Random,
): StartsOutcome {
  const tally = { calls: 0, least: Infinity, greatest: -Infinity, findingCost: 0 };
  const watched: Evaluate = (x) => {
    const density = evaluate(x);
    tally.calls++;
    if (density.logPrior > -Infinity) {
      const potential = Math.min(density.potential, IMPOSSIBLE_POTENTIAL);
      if (potential < tally.least) tally.least = potential;
      if (potential > tally.greatest) tally.greatest = potential;
    }
    return density;
  };
  const climber = new Climber(target, watched, known);
  const hits = new Map<number, number>();
  const follow = (start: Float64Array, worth = 1): boolean => {
    const [calls, found] = [tally.calls, climber.found.length];
    const end = climber.follow(start);
    if (climber.found.length > found) tally.findingCost += tally.calls - calls;
    if (typeof end === "number") hits.set(end, (hits.get(end) ?? 0) + worth);
    return end !== "lost";
  };

  // A peak that annealing or a tour reached is no lucky find, so it must not count as seen only once.
  for (const start of plan.given) follow(start, 2);
  const phase = random.integer(plan.drawsPerGuided);
  let followed = 0;
  for (let draw = 0; draw < plan.draws && tally.calls < plan.budget; draw++) {
    if (follow(drawStart(target, random))) followed++;
    if (draw % plan.drawsPerGuided !== phase || known.centers.length === 0) continue;
    for (const start of guidedStarts(target, known.centers, random)) follow(start);
  }
  return {
    followed,
    found: climber.found,
    waymarks: climber.waymarks.slice(0, MAX_TASK_WAYMARKS),
    hits: [...hits],
    findingCost: tally.findingCost,
    potentials: [tally.least, tally.greatest],
  };
}
