import { readProgress } from "../../shared/run/stored/progress.js";
import type { Store } from "../../shared/run/stored/store.js";
import { type RunProgress, runProgress } from "../progress.js";

const EVERY_MS = 200;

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
