import type { Random } from "../../math/random.js";
import { quantileOfSorted, sorted, sum } from "../../math/statistics.js";
import { standInParameters, type Target } from "../../model/target.js";
import type { Evaluate } from "../replay.js";
import type { SearchReach } from "../tuning.js";
import { type SearchBudget, smallestBasin } from "./budget.js";
import {
  awaitingWeighing,
  heavyPeaks,
  type Peak,
  peaksAbove,
  totalLogMass,
  updateCatalogue,
  type WeighedPeak,
} from "./catalogue.js";
import { followStarts, type StartsOutcome, type StartsPlan } from "./starts.js";
import { type Weighing, weigh } from "./weigh.js";

/** No peak is known in the first round, so each of its starts is climbed all the way, and they are few. */
const FIRST_GIVEN = 8;
const FIRST_DRAWS = 8;
/** The draws of the second round, and the factor by which rounds then grow: most peaks are known before a large one. */
const SECOND_DRAWS = 400;
const GROWTH = 10;
/** A round is cut into this many tasks or, if they would be longer than MAX_TASK_DRAWS, up to MAX_TASKS. */
const USUAL_TASKS = 200;
const MAX_TASKS = 1000;
const MAX_TASK_DRAWS = 2000;
/** Until this many draws were followed, their cost is mostly that of meeting each peak for the first time. */
const TELLING_DRAWS = 3000;
/** If the starts would cost this many budgets, more of them buy little, and the search keeps to DEAR_SHARE of one. */
const DEAR = 2.5;
const DEAR_SHARE = 0.2;
/** A posterior that has shown several modes is likelier to hide another, and gets this many budgets. */
const MULTIMODAL_BUDGETS = 2;
/** The most modes that a mixture holds. Its density costs time in proportion. */
export const MAX_MODES = 320;
/**
 * The share of the mass in modes that one start alone has led to estimates the share in modes that none has (Good
 * 1953). Above this the search is not done: it doubles its starts, up to MAX_DOUBLINGS times within its budget.
 */
const MAX_UNSEEN = 0.01;
const MAX_DOUBLINGS = 2;
/** A mode of this share counts as found, and guides starts. */
const COUNTED_SHARE = 1e-4;
/** Annealing finds every one of a set of modes whose covers of the prior differ by no more than this many nats. */
const ALIKE_COVERS = 5;

/** The search between two rounds. */
export interface Search {
  scales: Float64Array;
  budget: SearchBudget;
  /** A log mass that the posterior is known to have, peaks or none. */
  leastLogMass: number;
  /** Points that are still to be climbed from. */
  given: Float64Array[];
  peaks: Peak[];
  followed: number;
  evaluations: number;
  doublings: number;
  potentials: [number, number];
  /** This round's tasks: those that follow starts, then one for each of these peaks, to weigh it. */
  starts: StartsPlan[];
  toWeigh: number[];
  centers: Float64Array[];
  /** The evaluations that a start is expected to take. */
  startCost: number;
}

export interface SearchOutcome {
  /** Heaviest first, and no more than a mixture holds. */
  peaks: WeighedPeak[];
  reach: SearchReach;
  /** The estimated share of the mass in modes that are not listed. */
  unseenShare: number;
  /** Whether the modes are so alike that the path from the prior reaches the unlisted ones too. */
  areAlike: boolean;
  /** Whether the potential was the same at every point tried. */
  isFlat: boolean;
  evaluations: number;
}

export type SearchTaskOutcome = StartsOutcome | Weighing | { partOf: number };

export function startSearch(
  scales: Float64Array,
  budget: SearchBudget,
  given: Float64Array[],
  leastLogMass: number,
): Search {
  const alone = (start?: Float64Array): StartsPlan => ({
    given: start ? [start] : [],
    draws: start ? 0 : 1,
    budget: Infinity,
  });
  const draws = Array.from({ length: Math.min(FIRST_DRAWS, budget.starts) }, () => alone());
  return {
    scales,
    budget,
    leastLogMass,
    given: given.slice(FIRST_GIVEN),
    peaks: [],
    followed: 0,
    evaluations: 0,
    doublings: 0,
    potentials: [Infinity, -Infinity],
    starts: [...given.slice(0, FIRST_GIVEN).map(alone), ...draws],
    toWeigh: [],
    centers: [],
    startCost: 30 * (scales.length + 4),
  };
}

export function runSearchTask(
  target: Target,
  search: Search,
  index: number,
  evaluate: Evaluate,
  random: Random,
): SearchTaskOutcome {
  const { starts, peaks, toWeigh } = search;
  if (index < starts.length) return followStarts(target, search, starts[index], evaluate, random);
  const peak = toWeigh[index - starts.length];
  return weigh(
    target,
    peaks[peak],
    peaksAbove(peaks, peak).map((p) => peaks[p]),
    evaluate,
    random,
  );
}

/** Takes in a round's tasks, and plans the next round or ends the search. */
export function closeSearchRound(
  target: Target,
  last: Search,
  tasks: { evaluations: number; outcome: SearchTaskOutcome }[],
): Search | SearchOutcome {
  const starts = tasks.slice(0, last.starts.length);
  const outcomes = starts.map(({ outcome }) => outcome as StartsOutcome);
  const weighed = last.toWeigh.map((peak, w): [number, Weighing | { partOf: number }] => [
    peak,
    tasks[starts.length + w].outcome as Weighing,
  ]);
  const followed = sum(outcomes.map((outcome) => outcome.followed));
  const potentials = [last.potentials, ...outcomes.map((outcome) => outcome.potentials)];
  const search: Search = {
    ...last,
    peaks: updateCatalogue(target, last.peaks, outcomes, weighed),
    followed: last.followed + followed,
    evaluations: last.evaluations + sum(tasks.map(({ evaluations }) => evaluations)),
    potentials: [Math.min(...potentials.map(([least]) => least)), Math.max(...potentials.map(([, most]) => most))],
    startCost:
      starts.length === 0 ? last.startCost : sum(starts.map(({ evaluations }) => evaluations)) / Math.max(1, followed),
  };
  const logTotal = totalLogMass(search.peaks, search.leastLogMass);
  const heavy = heavyPeaks(search.peaks, logTotal);
  const shareOf = ({ weighing }: WeighedPeak): number => Math.exp(weighing.logMass - logTotal);
  const modes = heavy.filter((peak) => peak.isMode && shareOf(peak) > COUNTED_SHARE);
  const unlisted = heavy.filter((peak, rank) => peak.hits < 2 || rank >= MAX_MODES);
  const unseenShare = sum(unlisted.map(shareOf));
  const areAlike = haveAlikeCovers(modes);
  const toWeigh = awaitingWeighing(search.peaks, logTotal);

  const isOverfull = sum(heavy.slice(MAX_MODES).map(shareOf)) > MAX_UNSEEN;
  // A round in which no start came to an end shows that another would not do better.
  const isStalled = starts.length > 0 && followed === 0 && last.peaks.length > 0;
  const isFutile = isStalled || (isOverfull && search.budget.evaluations < Infinity);
  const wanted = (): number => search.budget.starts * 2 ** search.doublings - search.followed;
  const mayDouble = search.doublings < MAX_DOUBLINGS && search.budget.evaluations < Infinity;
  if (wanted() <= 0 && toWeigh.length === 0 && unseenShare > MAX_UNSEEN && mayDouble) search.doublings++;
  const next = planStarts(search, isFutile ? 0 : wanted(), modes.length > 1 || search.doublings > 0);
  if (next.length > 0 || toWeigh.length > 0) {
    const guides = modes.length > 0 ? modes : search.peaks.toSorted((a, b) => b.height - a.height).slice(0, 1);
    const budget = isStalled ? { ...search.budget, evaluations: 0 } : search.budget;
    return { ...search, budget, given: [], starts: next, toWeigh, centers: guides.map(({ x }) => x) };
  }
  const standInFor = standInParameters(target);
  const reach = {
    starts: search.followed,
    modesFound: Math.max(1, modes.length),
    smallestBasin: smallestBasin(search.followed),
    isComplete: unseenShare <= MAX_UNSEEN,
    isCutShort: search.followed < search.budget.starts && !isOverfull,
    ...(standInFor.length > 0 && { standInFor }),
  };
  const isFlat = search.potentials[0] === search.potentials[1];
  return { peaks: heavy.slice(0, MAX_MODES), reach, unseenShare, areAlike, isFlat, evaluations: search.evaluations };
}

/** The next round's starts: up to `wanted` draws, as far as the budget goes, and the given points that are left. */
function planStarts(
  { budget, followed, evaluations, startCost, given }: Search,
  wanted: number,
  isMultimodal: boolean,
): StartsPlan[] {
  const usual = budget.evaluations * (isMultimodal ? MULTIMODAL_BUDGETS : 1);
  const isTelling = followed >= TELLING_DRAWS || evaluations > DEAR_SHARE * usual;
  const isDear = isTelling && !isMultimodal && startCost * budget.starts > DEAR * usual;
  const left = (isDear ? DEAR_SHARE : 1) * usual - evaluations;
  const grown = followed < SECOND_DRAWS / 2 ? SECOND_DRAWS : GROWTH * followed;
  const affordable = followed < SECOND_DRAWS / 2 ? (left > 0 ? grown : 0) : Math.floor(left / startCost);
  const sought = Math.min(wanted, grown, affordable, MAX_TASKS * MAX_TASK_DRAWS);
  // The last crumbs of a budget are not worth a round.
  const draws = sought < wanted && sought < followed / 10 ? 0 : Math.max(0, sought);
  const tasks = Math.max(given.length, Math.min(draws, Math.max(USUAL_TASKS, Math.ceil(draws / MAX_TASK_DRAWS))));
  return Array.from({ length: Math.min(tasks, MAX_TASKS) }, (_, task) => ({
    given: given.filter((_, g) => g % MAX_TASKS === task),
    draws: Math.floor(((task + 1) * draws) / tasks) - Math.floor((task * draws) / tasks),
    // Twice its share, as tasks differ by chance. It binds only if the last round misjudged the cost.
    budget: (2 * left) / tasks,
  }));
}

function haveAlikeCovers(modes: WeighedPeak[]): boolean {
  const covers = sorted(modes.map(({ weighing }) => weighing.logCover));
  return modes.length > 1 && quantileOfSorted(covers, 0.95) - quantileOfSorted(covers, 0.05) < ALIKE_COVERS;
}
