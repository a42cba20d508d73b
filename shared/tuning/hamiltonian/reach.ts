import { standInParameters, type Target } from "../../model/target.js";
import type { MethodSettings } from "../../sampler/settings.js";
import { smallestBasin } from "../search/budget.js";
import type { SearchReach } from "../tuning.js";
import type { Summit } from "./climbs.js";

/** The first search has this many operations, at a guessed number of evaluations a start, and starts within these. */
const OPERATIONS = 4e8;
const EVALUATIONS_A_START = 150;
const STARTS = { least: 32, most: 4000 };
/** Operations for each coordinate: the climb's own in one evaluation, and the model's where it states no cost. */
const PER_COORDINATE = { climb: 60, model: 40 };
/** A search that finds a new mode is followed by one twice as large, up to this many in all. */
const MAX_SEARCHES = 4;
const TASKS = { usual: 64, most: 1000, draws: 2000 };

/** The search so far. */
export interface SearchTally {
  searches: number;
  /** Draws of the prior: all, and those whose mode is known. */
  starts: number;
  settled: number;
  /** Summits from which no chain has run, the highest first. */
  queue: Summit[];
  /** The modes that mattered when the last search began, and when the last chains from summits did. */
  modesAtSearch: number;
  modesAtChains: number;
}

export const NO_SEARCH: SearchTally = {
  searches: 0,
  starts: 0,
  settled: 0,
  queue: [],
  modesAtSearch: 0,
  modesAtChains: 0,
};

/** The draws of the next search, or 0 if there is to be none. A number that the user asked for stands. */
export function nextStarts(
  { coordinates, cost }: Target,
  { search }: MethodSettings,
  tally: SearchTally,
  modes: number,
): number {
  if (search !== undefined) return tally.searches === 0 ? search : 0;
  if (tally.searches >= MAX_SEARCHES || modes <= tally.modesAtSearch) return 0;
  const evaluation = (cost ?? PER_COORDINATE.model * coordinates.length) + PER_COORDINATE.climb * coordinates.length;
  const affordable = Math.floor(OPERATIONS / (EVALUATIONS_A_START * evaluation));
  return 2 ** tally.searches * Math.min(STARTS.most, Math.max(STARTS.least, affordable));
}

/** The draws of each task. */
export function shareOut(draws: number): number[] {
  const tasks = Math.min(
    TASKS.most,
    Math.max(Math.min(TASKS.usual, Math.ceil(draws / 2)), Math.ceil(draws / TASKS.draws)),
  );
  return Array.from(
    { length: tasks },
    (_, t) => Math.floor(((t + 1) * draws) / tasks) - Math.floor((t * draws) / tasks),
  );
}

/** A basin could lie wholly among the starts whose mode is not known, so their share is added to the reach. */
export function reachOf(
  target: Target,
  { starts, settled }: SearchTally,
  modesFound: number,
  isComplete: boolean,
): SearchReach {
  const standInFor = standInParameters(target);
  return {
    starts,
    modesFound,
    smallestBasin: starts > 0 ? Math.min(1, smallestBasin(starts) + 1 - settled / starts) : 1,
    isComplete,
    isCutShort: false,
    ...(standInFor.length > 0 && { standInFor }),
  };
}
