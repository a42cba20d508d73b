import type { PassGuess } from "../tuning/load.js";
import type { MapCosts, Pace } from "./batches.js";

/** The pace of one Map. `seconds` is how long it is expected to take. */
export interface MapPace extends Pace {
  isInline: boolean;
  seconds: number;
}

/** An item that works longer than this gains too little from an inline Map to be worth its history. */
const LONGEST_INLINE_SECONDS = 60;
/** Where no cost is stated, as among threads. */
const CHEAP_MAP: MapCosts = { seconds: 0.02, secondsAnItem: 0 };
/** A round is divided only if that saves this share of its time: the sizes are guesses, and more items cost more. */
const LEAST_SAVING = 0.3;

/** The fastest Map for equal tasks that take `work` seconds in all. */
export function fastestMap(work: number, tasks: number, pace: Pace): MapPace {
  const option = (costs: MapCosts, most: number, minItemSeconds: number, isInline: boolean): MapPace => {
    // Past this many, starting one more item takes longer than it saves.
    const useful = Math.ceil(Math.sqrt(work / costs.secondsAnItem) || 1);
    const widest = Math.max(1, Math.min(most, tasks, useful, Math.floor(work / minItemSeconds)));
    const tasksAnItem = Math.ceil(tasks / widest);
    const items = Math.ceil(tasks / tasksAnItem);
    const seconds = costs.seconds + items * costs.secondsAnItem + (work * tasksAnItem) / tasks;
    return { ...pace, workers: pace.map ? items : pace.workers, minItemSeconds, isInline, seconds };
  };
  const usual = option(pace.map ?? CHEAP_MAP, pace.workers, pace.minItemSeconds, false);
  const { inline } = pace;
  if (!inline) return usual;
  const narrow = option(inline, Math.min(pace.workers, inline.mostItems), inline.minItemSeconds, true);
  return narrow.seconds < Math.min(usual.seconds, LONGEST_INLINE_SECONDS) ? narrow : usual;
}

/** The Map for a round of tuning, unless the step is done sooner by itself. */
export function mapForRound(work: number, tasks: number, pace: Pace): MapPace | undefined {
  const map = fastestMap(work, tasks, pace);
  return map.workers > 1 && (!pace.map || map.seconds < work) ? map : undefined;
}

/** Whether a round of populations is done sooner pass by pass. */
export function isWorthDividing(round: PassGuess, evaluationSeconds: number, pace: Pace): boolean {
  const work = round.evaluations * evaluationSeconds;
  const secondsOf = (seconds: number, tasks: number): number => mapForRound(seconds, tasks, pace)?.seconds ?? seconds;
  const divided = round.passes * secondsOf(work / round.passes, round.particles);
  return pace.workers > round.tasks && divided < (1 - LEAST_SAVING) * secondsOf(work, round.tasks);
}
