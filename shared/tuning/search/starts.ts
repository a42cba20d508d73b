import type { Random } from "../../math/random.js";
import { IMPOSSIBLE_POTENTIAL, type Target } from "../../model/target.js";
import type { Evaluate } from "../replay.js";
import { Climber, type Found } from "./climber.js";
import type { Summit } from "./known-peaks.js";

/** After this many draws of the prior comes one start of each guided kind. Those are no part of the stated reach. */
export const DRAWS_PER_GUIDED = 10;
/** A start near a peak is a draw of the prior, pulled in by a factor of up to 2 to this power. */
const MAX_HALVINGS = 16;
/** A start far from a peak takes each coordinate from the farthest of this many draws. */
const RIVAL_DRAWS = 3;

/** One task of the search. */
export interface StartsPlan {
  /** Points to climb from before any draw: particles of an annealing, or what a tour found. */
  given: Float64Array[];
  draws: number;
  /** It begins no further start once it has made this many evaluations. */
  budget: number;
}

/** What the tasks of a round all know. */
export interface Knowledge {
  scales: Float64Array;
  peaks: readonly Summit[];
  /** The points around which starts are guided. */
  centers: Float64Array[];
}

export interface StartsOutcome {
  /** The draws of the prior that were followed to an end, impossible ones included. */
  followed: number;
  found: Found[];
  /** Pairs of a peak's index and the number of starts that led to it. The indices of `found` follow the known ones. */
  hits: [number, number][];
  /** The least and the greatest potential at any point that the prior allows. */
  potentials: [number, number];
}

/** Draws starts and follows each uphill. */
export function followStarts(
  target: Target,
  { scales, peaks, centers }: Knowledge,
  plan: StartsPlan,
  evaluate: Evaluate,
  random: Random,
): StartsOutcome {
  let [calls, least, greatest, followed] = [0, Infinity, -Infinity, 0];
  const watched: Evaluate = (x) => {
    const density = evaluate(x);
    calls++;
    if (density.logPrior > -Infinity) {
      least = Math.min(least, density.potential, IMPOSSIBLE_POTENTIAL);
      greatest = Math.max(greatest, Math.min(density.potential, IMPOSSIBLE_POTENTIAL));
    }
    return density;
  };
  const climber = new Climber(target, watched, scales, peaks);
  const hits = new Map<number, number>();
  const follow = (start: Float64Array, worth = 1): boolean => {
    const end = climber.follow(start);
    if (typeof end === "number") hits.set(end, (hits.get(end) ?? 0) + worth);
    return end !== "lost";
  };

  // A peak that annealing or a tour reached is no lucky find, so it must not count as seen only once.
  for (const start of plan.given) follow(start, 2);
  const phase = random.integer(DRAWS_PER_GUIDED);
  for (let draw = 0; draw < plan.draws && calls < plan.budget; draw++) {
    if (follow(drawStart(target, random))) followed++;
    if (draw % DRAWS_PER_GUIDED !== phase || centers.length === 0) continue;
    follow(startNear(target, centers[random.integer(centers.length)], random));
    follow(startFarFrom(target, centers[random.integer(centers.length)], random));
  }
  return { followed, found: climber.found, hits: [...hits], potentials: [least, greatest] };
}

function drawStart(target: Target, random: Random): Float64Array {
  const x = new Float64Array(target.coordinates.length);
  if (target.drawStart) target.drawStart(random, x);
  else target.drawPrior(random, x);
  return x;
}

/** Under a vague prior the modes lie together in a speck of it, at a scale that nothing tells in advance. */
function startNear(target: Target, center: Float64Array, random: Random): Float64Array {
  const pull = 2 ** (-MAX_HALVINGS * random.uniform() ** 1.5);
  return drawStart(target, random).map((value, k) =>
    target.coordinates[k].kind === "real" ? center[k] + pull * (value - center[k]) : value,
  );
}

/** A narrow mode's basin is widest where the known modes are lowest, which in many dimensions few draws reach. */
function startFarFrom(target: Target, center: Float64Array, random: Random): Float64Array {
  const x = drawStart(target, random);
  for (let rival = 1; rival < RIVAL_DRAWS; rival++) {
    drawStart(target, random).forEach((value, k) => {
      // A bounded parameter's distance is in its own range: in logits either end is far from everything.
      const coordinate = target.coordinates[k];
      const place = coordinate.kind === "real" && coordinate.isLogit ? (u: number): number => Math.tanh(u / 2) : Number;
      if (Math.abs(place(value) - place(center[k])) > Math.abs(place(x[k]) - place(center[k]))) x[k] = value;
    });
  }
  return x;
}
