import type { DataSummary } from "../../shared/data/summary.js";
import { type Progress, readProgress } from "../../shared/run/stored/progress.js";
import type { Store } from "../../shared/run/stored/store.js";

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

const EVERY_MS = 200;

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

interface Watcher {
  stop(): void;
  /** Aborts with whatever `report` throws. */
  failure: AbortSignal;
}

/** Reports a few times a second, until stopped. `made` counts the evaluations since this call began. */
export function watch(store: Store, made: () => number, report: (progress: RunProgress) => void): Watcher {
  const failure = new AbortController();
  let mark = { updatedAt: 0, made: 0 };
  let watching = true;
  const timer = setInterval(async () => {
    const progress = await readProgress(store).catch(() => undefined);
    if (!progress || !watching) return;
    if (progress.updatedAt !== mark.updatedAt) mark = { updatedAt: progress.updatedAt, made: made() };
    try {
      await report(runProgress(progress, made() - mark.made));
    } catch (error) {
      failure.abort(error);
    }
  }, EVERY_MS);
  const stop = (): void => {
    watching = false;
    clearInterval(timer);
  };
  return { stop, failure: failure.signal };
}
