import { standInParameters, type Target } from "../../model/target.js";
import { effectiveToursNeeded } from "../../sampler/effectiveness.js";
import type { MethodSettings } from "../../sampler/settings.js";
import { smallestBasin } from "../search/budget.js";
import type { SearchReach } from "../tuning.js";
import type { Summit } from "./climbs.js";

/**
 * The first search makes so many evaluations for each effective tour, which is about twice what the tours of a good fit
 * take. It has at least this many tasks, and each follows at least one draw of the prior, whatever that costs.
 */
const FIRST_SEARCH = { evaluationsATour: 25, tasks: 16, evaluationsATask: 600 };
/** Tours beyond those of the default precision add less, since a finer error bar makes no mode likelier to hide. */
const LONG_RUN = { fromTours: 1600, evaluationsATour: 2 };
/** Where the target states its cost, that search has at most these operations. If they are few, it has fewer tasks. */
const DEAR = { operations: 1e9, tasks: 6 };
/** A search that finds a new mode is followed by one twice as large, up to this many in all. */
const MAX_SEARCHES = 4;
/** The tasks of a search whose starts the user has set, and the draws of one above which they grow in number. */
const TASKS = { usual: 64, most: 1000, draws: 200 };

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

/** For each task of a search the fewest draws, and the evaluations below which a task takes more. */
export interface ClimbsBudget {
  draws: number[];
  evaluations: number;
}

/** The next search, if there is to be one. A number of starts that the user asked for stands. */
export function nextClimbs(
  { cost = 1 }: Target,
  settings: MethodSettings,
  tally: SearchTally,
  modes: number,
): ClimbsBudget | undefined {
  const { search } = settings;
  if (search !== undefined)
    return tally.searches === 0 && search > 0 ? { draws: shareOut(search), evaluations: 0 } : undefined;
  if (tally.searches >= MAX_SEARCHES || modes <= tally.modesAtSearch) return undefined;
  const affordable = DEAR.operations / cost;
  const tours = effectiveToursNeeded(settings);
  const wanted =
    FIRST_SEARCH.evaluationsATour * Math.min(tours, LONG_RUN.fromTours) +
    LONG_RUN.evaluationsATour * Math.max(0, tours - LONG_RUN.fromTours);
  const total = Math.min(affordable, wanted);
  const least = affordable < FIRST_SEARCH.tasks * FIRST_SEARCH.evaluationsATask ? DEAR.tasks : FIRST_SEARCH.tasks;
  const tasks = Math.min(TASKS.most, Math.max(least, Math.floor(total / FIRST_SEARCH.evaluationsATask)));
  return { draws: new Array(Math.min(TASKS.most, tasks * 2 ** tally.searches)).fill(1), evaluations: total / tasks };
}

/** The draws of each task. */
function shareOut(draws: number): number[] {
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
