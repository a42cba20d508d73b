import { effectiveTours } from "../estimate/moments.js";
import { minimumTours, toursNeeded, WAVE_MARGIN } from "../estimate/parallel-nrst.js";
import { momentsOf, type TourSums } from "../estimate/sums.js";
import type { MethodSettings } from "../sampler/settings.js";
import type { Tuning } from "../tuning/tuning.js";
import { fitTourTime, type TourTime } from "./tour-time.js";

/** What a run's tours tell of the work that it still needs. */
export interface Measurement {
  tours: { done: number; needed: number; effectiveness: number };
  /** The tours of a run that starts afresh: in its first wave, and in all. */
  waves: { firstWave: number; fromStart: number };
  tourTime: TourTime;
  /** The relative error of the time that all the needed tours take. */
  relativeError: number;
}

/** `settings` holds the precision to reach. Undefined until a tour has reached the target. */
export function measureRun(
  sums: TourSums,
  tuning: Tuning,
  settings: MethodSettings,
  secondsPerEvaluation: number,
): Measurement | undefined {
  const effective = effectiveTours(momentsOf(sums));
  if (!(effective > 0 && secondsPerEvaluation > 0)) return undefined;
  const done = sums.end;
  const effectiveness = effective / done;
  const tourTime = fitTourTime(
    sums.tourCosts.map((evaluations) => evaluations * secondsPerEvaluation),
    (sums.evaluations / done) * secondsPerEvaluation,
  );
  // The engine's next wave may overshoot the fewest tours needed (K_min) a little. If it falls short, more waves follow.
  const needed = Math.max(minimumTours(effectiveness, settings), toursNeeded(sums, tuning, settings));
  const firstWave = toursNeeded(undefined, tuning, settings);
  const least = minimumTours(effectiveness, settings);
  return {
    tours: { done, needed, effectiveness },
    waves: { firstWave, fromStart: least <= firstWave ? firstWave : Math.ceil(WAVE_MARGIN * least) },
    tourTime,
    // With geometric visit counts, TE has a relative variance of 1/(K × TE); the mean time adds its own.
    relativeError: Math.sqrt(1 / effective + (tourTime.sd / tourTime.mean) ** 2 / done),
  };
}
