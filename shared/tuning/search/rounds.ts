import type { Random } from "../../math/random.js";
import { quantileOfSorted, sorted, sum } from "../../math/statistics.js";
import { standInParameters, type Target } from "../../model/target.js";
import type { Evaluate } from "../replay.js";
import type { SearchReach } from "../tuning.js";
import { allowance, type SearchBudget, smallestBasin } from "./budget.js";
import {
  awaitingWeighing,
  type Catalogue,
  heavyPeaks,
  MAX_MODES,
  overflowShare,
  peaksAbove,
  totalLogMass,
  updateCatalogue,
  type WeighedPeak,
} from "./catalogue.js";
import type { Landmark } from "./landmarks.js";
import { FIRST_GIVEN, planFirstStarts, planStarts } from "./plan.js";
import { followStarts, type StartsOutcome, type StartsPlan } from "./starts.js";
import { type Weighing, weigh } from "./weigh.js";

/**
 * The share of the mass in modes that one start alone has led to estimates the share in modes that none has (Good
 * 1953). Above this the search is not done: it doubles its starts, within its budget and up to MAX_GOAL times
 * those that it set out to follow.
 */
const MAX_UNSEEN = 0.01;
const MAX_GOAL = 4;
/**
 * Starts that cost no more evaluations than this are doubled in any case. A basin at the edge of the promised reach is
 * then missed once in a thousand runs, not once in thirty.
 */
const TRIFLING_START = 6;
/**
 * The draws of the prior for each set of guided starts. Sets are more frequent once the search is extended, and less where
 * SPARING_FROM draws have shown one mode and each costs more evaluations than CHEAP_START.
 */
const DRAWS_PER_GUIDED = { usual: 10, extended: 2, sparing: 30 };
const CHEAP_START = 15;
const SPARING_FROM = 2000;
/** A later round in which fewer than this share of the draws come to an end is the last: another would do no better. */
const STALLED_SHARE = 0.02;
/** A mode of this share counts as found, and guides starts. */
const COUNTED_SHARE = 1e-4;
/** Annealing finds every one of a set of modes whose covers of the prior differ by no more than this many nats. */
const ALIKE_COVERS = 5;
/** Enough for the funnels of two scales, each alone and both together. */
const FUNNEL_TOPS = 3;

/** The search between two rounds. */
export interface Search extends Catalogue {
  scales: Float64Array;
  budget: SearchBudget;
  /** A log mass that the posterior is known to have, peaks or none. */
  leastLogMass: number;
  /** Points that are still to be climbed from. */
  given: Float64Array[];
  followed: number;
  evaluations: number;
  /** The draws to follow in all, and whether they were doubled because new modes kept turning up. */
  goal: number;
  isExtended: boolean;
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
  /** The highest summits that are no plain modes. Such a one may be the top of a funnel. */
  funnelTops: Landmark[];
  reach: SearchReach;
  /** The estimated share of the mass in modes that are not listed. */
  unseenShare: number;
  /** Whether the modes are so alike that the path from the prior reaches the unlisted ones too. */
  areAlike: boolean;
  /** Whether the potential was the same at every point tried. */
  isFlat: boolean;
}

export type SearchTaskOutcome = StartsOutcome | Weighing | { partOf: number };

export function startSearch(
  scales: Float64Array,
  budget: SearchBudget,
  given: Float64Array[],
  leastLogMass: number,
): Search {
  return {
    scales,
    budget,
    leastLogMass,
    given: given.slice(FIRST_GIVEN),
    peaks: [],
    waymarks: [],
    followed: 0,
    evaluations: 0,
    goal: budget.starts,
    isExtended: false,
    potentials: [Infinity, -Infinity],
    starts: planFirstStarts(given.slice(0, FIRST_GIVEN), budget.starts),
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

type Finished = { evaluations: number; outcome: SearchTaskOutcome }[];

/** Takes in a round's tasks, and plans the next round or ends the search. */
export function closeSearchRound(target: Target, last: Search, tasks: Finished): Search | SearchOutcome {
  const search = absorb(target, last, tasks);
  const { budget, peaks, followed, evaluations, startCost, given } = search;
  const logTotal = totalLogMass(peaks, search.leastLogMass);
  const heavy = heavyPeaks(peaks, logTotal);
  const shareOf = ({ weighing }: WeighedPeak): number => Math.exp(weighing.logMass - logTotal);
  const modes = heavy.filter((peak) => peak.isMode && shareOf(peak) > COUNTED_SHARE);
  const overflow = overflowShare(peaks, logTotal);
  const unseenShare = overflow + sum(heavy.slice(0, MAX_MODES).map((peak) => (peak.hits < 2 ? shareOf(peak) : 0)));
  const toWeigh = awaitingWeighing(peaks, logTotal);

  const isOverfull = overflow > MAX_UNSEEN;
  const { goal, isExtended } = goalOf(search, toWeigh.length === 0 && unseenShare > MAX_UNSEEN && !isOverfull);
  // With more modes than it can list, the search would climb most starts all the way.
  const allowed = allowance(budget, isOverfull ? Infinity : startCost, modes.length > 1 || isOverfull || isExtended);
  const isSparing = modes.length <= 1 && followed >= SPARING_FROM && startCost > CHEAP_START;
  const starts = planStarts({
    followed,
    wanted: goal - followed,
    left: allowed - evaluations,
    startCost,
    given,
    drawsPerGuided: DRAWS_PER_GUIDED[isExtended ? "extended" : isSparing ? "sparing" : "usual"],
  });
  if (starts.length > 0 || toWeigh.length > 0) {
    const guides = modes.length > 0 ? modes : peaks.toSorted((a, b) => b.height - a.height).slice(0, 1);
    return { ...search, goal, isExtended, given: [], starts, toWeigh, centers: guides.map(({ x }) => x) };
  }
  const standInFor = standInParameters(target);
  const reach = {
    starts: followed,
    modesFound: Math.max(1, modes.length),
    smallestBasin: smallestBasin(followed),
    isComplete: unseenShare <= MAX_UNSEEN,
    isCutShort: followed < budget.starts,
    ...(standInFor.length > 0 && { standInFor }),
  };
  const isFlat = search.potentials[0] === search.potentials[1];
  const funnelTops = peaks
    .filter((peak) => !peak.isPart && !(peak.weighing?.isRegular && shareOf(peak as WeighedPeak) > COUNTED_SHARE))
    .sort((a, b) => b.height - a.height)
    .slice(0, FUNNEL_TOPS);
  return { peaks: heavy.slice(0, MAX_MODES), funnelTops, reach, unseenShare, areAlike: haveAlikeCovers(modes), isFlat };
}

/** How many draws to follow in all, from here on. A number that the user asked for stands. */
function goalOf(search: Search, isUnfinished: boolean): Pick<Search, "goal" | "isExtended"> {
  const { budget, followed, startCost, goal, isExtended } = search;
  if (budget.evaluations === Infinity) return { goal, isExtended };
  if (isUnfinished && followed >= goal && goal < MAX_GOAL * budget.starts) return { goal: 2 * goal, isExtended: true };
  if (isExtended || followed >= budget.starts) return { goal, isExtended };
  return { goal: budget.starts * (startCost <= TRIFLING_START ? 2 : 1), isExtended };
}

/** The search with a round's findings and costs added. */
function absorb(target: Target, last: Search, tasks: Finished): Search {
  const starts = tasks.slice(0, last.starts.length);
  const outcomes = starts.map(({ outcome }) => outcome as StartsOutcome);
  const weighed = last.toWeigh.map((peak, w): [number, Weighing | { partOf: number }] => [
    peak,
    tasks[starts.length + w].outcome as Weighing,
  ]);
  const catalogue = updateCatalogue(target, last, outcomes, weighed);
  const followed = sum(outcomes.map((outcome) => outcome.followed));
  const potentials = [last.potentials, ...outcomes.map((outcome) => outcome.potentials)];

  const spent = sum(starts.map(({ evaluations }) => evaluations));
  const findingCost = sum(outcomes.map((outcome) => outcome.findingCost));
  const isFirst = last.evaluations === 0;
  // Peaks that are now listed will not be climbed to again. In the first round there was nothing else to measure.
  const lasting = isFirst || catalogue.peaks.length > MAX_MODES ? spent : spent - findingCost;
  const measured = Math.max(1, lasting / Math.max(1, isFirst ? starts.length : followed));
  const isStalled = !isFirst && followed < STALLED_SHARE * sum(last.starts.map(({ draws }) => draws));
  return {
    ...last,
    ...catalogue,
    budget: isStalled ? { ...last.budget, evaluations: 0 } : last.budget,
    followed: last.followed + followed,
    evaluations: last.evaluations + sum(tasks.map(({ evaluations }) => evaluations)),
    potentials: [Math.min(...potentials.map(([least]) => least)), Math.max(...potentials.map(([, most]) => most))],
    startCost: starts.length === 0 ? last.startCost : measured,
  };
}

function haveAlikeCovers(modes: WeighedPeak[]): boolean {
  const covers = sorted(modes.map(({ weighing }) => weighing.logCover));
  return modes.length > 1 && quantileOfSorted(covers, 0.95) - quantileOfSorted(covers, 0.05) < ALIKE_COVERS;
}
