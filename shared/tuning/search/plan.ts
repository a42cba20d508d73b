import type { StartsPlan } from "./starts.js";

/** No peak is known in the first round, so each of its starts is climbed all the way, and they are few. */
export const FIRST_GIVEN = 8;
const FIRST_DRAWS = 8;
/** The draws of the second round, and the factor by which rounds then grow: most peaks are known before a large one. */
const SECOND_DRAWS = 400;
const GROWTH = 10;
/** A round is cut into this many tasks or, if they would be longer than MAX_TASK_DRAWS, up to MAX_TASKS. */
const USUAL_TASKS = 200;
const MAX_TASKS = 1000;
const MAX_TASK_DRAWS = 2000;
/** Dear starts are cut into more tasks, of about this many evaluations: that of one long climb, which cannot be cut. */
const TASK_EVALUATIONS = 1000;
/** A round is not worth its while if it cuts the search short and adds less than this share to its starts. */
const LEAST_GROWTH = 0.3;

/** The first round: a task for each given point and for each of a few draws. */
export function planFirstStarts(given: Float64Array[], wanted: number): StartsPlan[] {
  const alone = { drawsPerGuided: 1, budget: Infinity };
  return [
    ...given.map((start) => ({ ...alone, given: [start], draws: 0 })),
    ...Array.from({ length: Math.min(FIRST_DRAWS, wanted) }, () => ({ ...alone, given: [], draws: 1 })),
  ];
}

export interface Demand {
  /** Draws: those followed so far, and those still wanted. */
  followed: number;
  wanted: number;
  /** Evaluations: those left to spend, and those that a draw is expected to take with its guided starts. */
  left: number;
  startCost: number;
  given: Float64Array[];
  drawsPerGuided: number;
}

/** A later round: the wanted draws as far as the evaluations go, and the given points that are left. */
export function planStarts({ followed, wanted, left, startCost, given, drawsPerGuided }: Demand): StartsPlan[] {
  const usual = Math.max(SECOND_DRAWS, GROWTH * followed);
  // A round twice as large is better than one more round.
  const grown = wanted <= 2 * usual ? wanted : usual;
  const affordable = Math.floor(left / startCost);
  const isWorthwhile = affordable >= Math.min(wanted, LEAST_GROWTH * followed);
  const draws = isWorthwhile ? Math.max(0, Math.min(wanted, grown, affordable, MAX_TASKS * MAX_TASK_DRAWS)) : 0;
  const byLength = Math.ceil(draws / Math.min(MAX_TASK_DRAWS, TASK_EVALUATIONS / startCost));
  const needed = Math.max(given.length, Math.min(draws, Math.max(USUAL_TASKS, byLength)));
  const tasks = Math.min(needed, MAX_TASKS);
  return Array.from({ length: tasks }, (_, task) => ({
    given: given.filter((_, g) => g % tasks === task),
    draws: Math.floor(((task + 1) * draws) / tasks) - Math.floor((task * draws) / tasks),
    drawsPerGuided,
    // Twice its share, as tasks differ by chance. It binds only if the last round misjudged the cost.
    budget: (2 * left) / tasks,
  }));
}
