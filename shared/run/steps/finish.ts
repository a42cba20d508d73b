import type { Warning } from "../../errors.js";
import { type Estimates, estimate } from "../../estimate/estimates.js";
import type { TourSums } from "../../estimate/sums.js";
import { beyondRepair, overturnedBy } from "../../estimate/unfinished.js";
import { posteriorDraws } from "../../estimate/views.js";
import type { Tuning } from "../../tuning/tuning.js";
import type { Budget } from "../accounts/budget.js";
import type { Ledger } from "../accounts/ledger.js";
import { settingsOf } from "../job.js";
import type { Cursor } from "../step.js";
import { RESULT_VERSION, sha256 } from "../stored/codec.js";
import { CHAIN_KEYS, KEYS } from "../stored/layout.js";
import type { Progress } from "../stored/progress.js";
import type { Result } from "../stored/result.js";
import { stanCsv } from "../stored/stan-csv.js";

type Stop = NonNullable<Budget["reached"]>;

/** What a run has when it ends. */
interface Ending {
  tuning?: Tuning;
  sums?: TourSums;
  /** Why the run is not complete: a budget, or an overrun with no repair left. */
  stop?: Stop | "overrun";
  /** The number of an unfinished tour that would overturn the estimates. */
  overturningTour?: number;
  /** The gradients so far, where tuning has not ended. */
  tuningGradients?: number;
}

/** All that is known of a run that stopped during tuning. */
function noEstimates({ evaluations, round, repairs }: Progress, gradients = 0): Estimates {
  const unknown = Number.NaN;
  return {
    logEvidence: { mean: unknown, mcse: unknown, interval: [unknown, unknown] },
    quantities: {},
    tours: { count: 0, effectiveness: unknown, limit: unknown, precision: unknown },
    tuning: { levels: unknown, barrier: unknown, reference: "prior", rounds: round, repairs },
    evaluations: { tuning: evaluations, tours: 0, longestTour: 0, criticalPath: unknown, gradients },
    warnings: [],
  };
}

function incomplete({ limit, remedy }: Stop, { tours }: Estimates, ending: Ending, asked: number): Warning {
  const touring =
    ending.overturningTour === undefined ? "before enough tours had reached the target" : "within a long tour";
  const reached = Number.isFinite(tours.precision)
    ? `at precision ${Number(tours.precision.toPrecision(2))}, where ${asked} was asked for`
    : `${ending.tuning ? touring : "during tuning"}, so it has no precision yet`;
  const message = `The run stopped at ${limit}, ${reached}. To go on, start it again in the same place ${remedy}.`;
  return { code: "incomplete", message };
}

/** Writes the draws and result.json. */
export async function finish(ledger: Ledger, ending: Ending): Promise<Cursor> {
  const { tuning, sums, stop, overturningTour } = ending;
  const { progress, context } = ledger;
  const { manifest } = progress;
  const settings = settingsOf(progress.job);
  let estimates = tuning ? estimate(sums, tuning, settings) : noEstimates(progress, ending.tuningGradients);
  if (overturningTour !== undefined) estimates = overturnedBy(overturningTour, estimates);
  if (stop === "overrun") estimates.warnings.unshift(beyondRepair(tuning as Tuning));
  else if (stop) estimates.warnings.unshift(incomplete(stop, estimates, ending, settings.precision));
  const draws = sums ? posteriorDraws(sums) : [];
  const { whole, chains } = stanCsv(manifest, tuning?.quantityNames ?? [], draws, CHAIN_KEYS.length);
  await context.store.put(KEYS.draws, whole);
  await Promise.all(CHAIN_KEYS.map((key, k) => context.store.put(key, chains[k])));

  ledger.update();
  const result: Result = {
    formatVersion: RESULT_VERSION,
    status: stop ? "incomplete" : "complete",
    ...estimates,
    run: {
      id: manifest.id,
      place: context.store.place,
      model: { name: manifest.model.name, hash: manifest.model.sourceHash },
      dataHash: manifest.dataHash,
      data: progress.data,
      settings,
      workers: Math.min(context.pace.workers, progress.job.workers ?? context.pace.workers),
      versions: progress.versions,
      timings: progress.timings,
      ...progress.cost,
      note: progress.note,
    },
  };
  const text = `${JSON.stringify(result, undefined, 2)}\n`;
  await context.store.put(KEYS.result, text);
  progress.stage = result.status;
  progress.outputs = { result: sha256(text), draws: sha256(whole), chains: chains.map((chain) => sha256(chain)) };
  if (!stop) progress.evaluationsLeft = 0;
  return ledger.handOn("done");
}
