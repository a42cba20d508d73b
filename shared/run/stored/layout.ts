/** The keys of a run, the same in a folder and in a bucket. docs/formats.md describes each object. */
export const KEYS = {
  manifest: "run.json",
  data: "data.json",
  progress: "progress.json",
  tuning: "tuning.json",
  sums: "sums.json",
  result: "result.json",
  draws: "draws.csv",
} as const;

/** Compiled models. Only whoever starts a run writes here; the steps read. */
export const MODELS = "models/";
/** Work under way. Losing any of it costs time and changes no result. */
export const SCRATCH = "scratch/";

export const TASKS = `${SCRATCH}tuning/`;
export const BATCHES = `${SCRATCH}tours/`;
export const RECEIPTS = `${SCRATCH}receipts/`;

export const bundleKey = (hash: string): string => `${MODELS}${hash}.cjs`;

type RoundName = { round: number };

export const roundPrefix = ({ round }: RoundName): string => `${TASKS}${round}-`;
export const finishedTasksKey = (round: RoundName, first: number, last: number): string =>
  `${roundPrefix(round)}${first}-${last}.json`;
export const pausedTaskKey = (round: RoundName, index: number): string => `${roundPrefix(round)}${index}-paused.json`;
export const finishedBatchKey = (start: number, end: number): string => `${BATCHES}${start}-${end}.json`;
export const pausedBatchKey = (start: number): string => `${BATCHES}${start}-paused.json`;
export const receiptKey = (map: number, item: number): string => `${RECEIPTS}${map}-${item}.json`;
