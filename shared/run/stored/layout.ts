/** The keys of a run, the same in a folder and in a bucket. docs/formats.md and CONTRIBUTING.md describe them. */
export const KEYS = {
  manifest: "run.json",
  data: "data.json",
  progress: "progress.json",
  tuning: "tuning.json",
  sums: "sums.json",
  result: "result.json",
  draws: "draws.csv",
} as const;

/** The draws again, as chains. Four is the number that the usual limits on R-hat and ESS were set for. */
export const CHAINS = "chains/";
export const CHAIN_KEYS = [1, 2, 3, 4].map((chain) => `${CHAINS}chain-${chain}.csv`);

/** Compiled models. Only whoever starts a run writes here; the steps read. */
export const MODELS = "models/";
/** Work under way. Losing any of it costs time and changes no result. */
export const SCRATCH = "scratch/";

export const TASKS = `${SCRATCH}tuning/`;
export const BATCHES = `${SCRATCH}tours/`;
export const RECEIPTS = `${SCRATCH}receipts/`;

export const bundleKey = (hash: string): string => `${MODELS}${hash}.cjs`;

type Attempt = { repairs: number };
type RoundName = Attempt & { round: number; division?: { pass: number } };
type TuningName = Attempt & { hash?: string };

/** Work that follows a repair has keys of its own, so that no late step mixes in work that was given up. */
const attemptPrefix = ({ repairs }: Attempt): string => (repairs > 0 ? `repair${repairs}-` : "");

export const roundPrefix = (round: RoundName): string =>
  `${TASKS}${attemptPrefix(round)}${round.round}${round.division ? `pass${round.division.pass}` : ""}-`;
export const finishedTasksKey = (round: RoundName, first: number, last: number): string =>
  `${roundPrefix(round)}${first}-${last}.json`;
export const pausedTaskKey = (round: RoundName, index: number): string => `${roundPrefix(round)}${index}-paused.json`;
const batchPrefix = (tuning: TuningName): string =>
  `${BATCHES}${attemptPrefix(tuning)}${tuning.hash ? `${tuning.hash}-` : ""}`;
export const finishedBatchKey = (tuning: TuningName, start: number, end: number): string =>
  `${batchPrefix(tuning)}${start}-${end}.json`;
export const pausedBatchKey = (tuning: TuningName, start: number): string =>
  `${batchPrefix(tuning)}${start}-paused.json`;
export const receiptKey = (map: number, item: number): string => `${RECEIPTS}${map}-${item}.json`;

/** What a batch's key says. `end` is absent for a paused batch. */
export function parseBatchKey(key: string): (TuningName & { start: number; end?: number }) | undefined {
  const match = /\/(?:repair(\d+)-)?(?:([0-9a-f]+)-)?(\d+)-(?:(\d+)|paused)\.json$/.exec(key);
  if (!match) return undefined;
  const [, repairs = "0", hash, start, end] = match;
  return { repairs: Number(repairs), hash, start: Number(start), end: end ? Number(end) : undefined };
}
