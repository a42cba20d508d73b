import type { DataSummary } from "../shared/data/summary.js";
import type { Progress } from "../shared/run/stored/progress.js";

/** Where a run stands. */
export interface RunProgress {
  stage: "tuning" | "tours";
  /** How often a stuck tour has had tuning start again. */
  repairs?: number;
  /** The round of tuning, from 0. */
  round: number;
  /** `needed` is what the run now aims for; it grows if the tours prove less effective than hoped. */
  tours: { done: number; needed: number };
  evaluations: number;
  /** The share of this round, or of the needed tours, that is done. */
  fraction: number;
  /** An estimate of the evaluations that the rest of it takes. */
  evaluationsLeft: number;
  /** Why a large model runs without gradients. */
  note?: string;
  /** What the model read of the data. */
  data?: DataSummary;
}

/** The stored progress, moved on by the evaluations made since it was stored. */
export function runProgress(progress: Progress, since = 0): RunProgress {
  const { stage, repairs, round, tours, evaluations, note, data } = progress;
  const evaluationsLeft = Math.max(0, progress.evaluationsLeft - since);
  const share = progress.evaluationsLeft > 0 ? 1 - evaluationsLeft / progress.evaluationsLeft : 0;
  const touring = stage !== "tuning" && tours.needed > 0;
  const done = Math.floor(tours.done + share * (tours.needed - tours.done));
  return {
    stage: touring ? "tours" : "tuning",
    repairs,
    round,
    tours: { done, needed: tours.needed },
    evaluations: evaluations + since,
    fraction: touring ? done / tours.needed : share,
    evaluationsLeft,
    ...(note && { note }),
    ...(data && { data }),
  };
}
