import { repair } from "../../estimate/overrun.js";
import { toursNeeded } from "../../estimate/parallel-nrst.js";
import { mergeSums } from "../../estimate/sums.js";
import type { MethodSettings } from "../../sampler/settings.js";
import type { Tuning } from "../../tuning/tuning.js";
import { Budget } from "../accounts/budget.js";
import { Ledger } from "../accounts/ledger.js";
import { settingsOf } from "../job.js";
import type { Cursor, StepContext } from "../step.js";
import { Batches, type MergedTours, readMerged } from "../stored/batches.js";
import { readObject, writeObject } from "../stored/objects.js";
import type { Progress } from "../stored/progress.js";
import { writeTuning } from "../stored/tuning.js";
import { finish } from "./finish.js";
import { planBatches } from "./plan-batches.js";

/** From this many tours on, their own mean cost replaces tuning's guess at it. */
const ENOUGH_FOR_A_MEAN = 100;
/** Places the tours after every round of tuning, when the ledger asks how far the run has come. */
const FIRST_TOUR_POSITION = 1000;

/** The merged tours, in a wave for the precision now asked. Either of sums.json and progress.json knows the wave. */
function currentWave(
  stored: MergedTours | undefined,
  { tours }: Progress,
  tuning: Tuning,
  settings: MethodSettings,
): MergedTours {
  const { precision } = settings;
  const sums = stored?.sums;
  const notedFor = tours.tuningHash === tuning.hash ? tours.precision : undefined;
  const noted = notedFor === undefined ? undefined : { end: tours.needed, precision: notedFor };
  const wave = stored?.wave ?? noted;
  const trial = toursNeeded(undefined, tuning, settings);
  if (!wave) return { sums, wave: { end: trial, precision } };
  // A looser precision must not wait for the end of a wave that was planned for a tighter one.
  const end = precision > wave.precision ? Math.min(wave.end, Math.max(trial, sums?.end ?? 0)) : wave.end;
  return { sums, wave: { end, precision } };
}

/**
 * The step after each Map of tours: merges what follows on unbroken, then plans more tours, repairs the run
 * or writes the result.
 */
export async function reduce(context: StepContext, cursor: Cursor): Promise<Cursor> {
  const { store } = context;
  const ledger = await Ledger.open(context, cursor);
  if (ledger.failure) return ledger.fail(ledger.failure);
  const { progress } = ledger;
  const tuning = (await readObject(store, "tuning"))?.tuning;
  if (!tuning) return ledger.handOn("tune");

  ledger.enterAttempt(tuning.repairs);
  const settings = settingsOf(cursor.job);
  const stored = await readMerged(store, tuning);
  const before = stored?.sums?.end ?? 0;
  const { sums: earlier, wave } = currentWave(stored, progress, tuning, settings);
  const batches = await Batches.list(store, tuning);
  if (stored && wave.end < stored.wave.end) {
    // A looser precision has cut the wave short. That must not hide a tour that is known to be stuck.
    const stuckTour = await batches.overturning(earlier);
    if (stuckTour !== undefined) wave.end = Math.max(wave.end, stuckTour + 1);
  }
  await ledger.begin();
  const late = (): boolean => Date.now() >= context.deadline || context.interrupted?.() === true;
  const sums = await batches.merge(earlier, wave.end, late);
  const done = sums?.end ?? 0;
  // The stopping rule sees whole waves only: that is what frees the result from batches and workers.
  if (done === wave.end) wave.end = Math.max(done, toursNeeded(sums, tuning, settings));
  if (done !== before || wave.end !== stored?.wave.end || wave.precision !== stored.wave.precision) {
    await writeObject(store, "sums", { sums, wave, tuningHash: tuning.hash });
  }
  await batches.deleteSpent(done);

  progress.stage = "tours";
  progress.tours = { done, needed: wave.end, precision: wave.precision, tuningHash: tuning.hash };
  ledger.atLeast(tuning.evaluations + (sums?.evaluations ?? 0));
  if (done === wave.end) return finish(ledger, { tuning, sums });
  const head = await batches.head(sums);
  const stuck = ledger.stuck(FIRST_TOUR_POSITION + done, head?.saves ?? 0);
  if (stuck) return ledger.fail(stuck);
  // Only the wave's first overrun counts, with every tour before it done: that too is the same on any workers.
  if (head?.state.overrun && head.state.sums.end < wave.end) {
    const givenUp = sums ? mergeSums(sums, head.state.sums) : head.state.sums;
    const again = repair(tuning, givenUp, head.state.overrun);
    if (!again) return finish(ledger, { tuning, sums: givenUp, overturningTour: givenUp.end, stop: "overrun" });
    // This one write gives up the tours: only those of the stored tuning are ever read.
    await writeTuning(store, again);
    ledger.enterAttempt(again.repairs);
    return ledger.handOn("tune");
  }
  if (batches.continues(sums, wave.end)) return ledger.handOn("reduce");
  const budget = new Budget(ledger);
  if (budget.reached) {
    const soFar = await batches.withHead(sums);
    const overturningTour = await batches.overturning(soFar);
    return finish(ledger, { tuning, sums: soFar, overturningTour, stop: budget.reached });
  }

  const tourEvaluations = sums && done >= ENOUGH_FOR_A_MEAN ? sums.evaluations / done : tuning.tourEvaluations;
  const gaps = await batches.gaps(done, wave.end);
  return ledger.fanOut(
    "tours",
    planBatches(gaps, Math.max(1, tourEvaluations), tuning.quantityNames.length, ledger, budget),
  );
}
