import { repair } from "../../estimate/overrun.js";
import { toursNeeded } from "../../estimate/parallel-nrst.js";
import { mergeSums } from "../../estimate/sums.js";
import { alignedSizes, batchSizes } from "../../planner/batches.js";
import { fastestMap } from "../../planner/maps.js";
import type { MethodSettings } from "../../sampler/settings.js";
import type { Tuning } from "../../tuning/tuning.js";
import { Budget } from "../accounts/budget.js";
import { Ledger, type MapPlan } from "../accounts/ledger.js";
import { settingsOf } from "../job.js";
import type { Cursor, StepContext } from "../step.js";
import { Batches, type Gap, type MergedTours, readMerged } from "../stored/batches.js";
import { readObject, writeObject } from "../stored/objects.js";
import type { Progress } from "../stored/progress.js";
import { writeTuning } from "../stored/tuning.js";
import { finish } from "./finish.js";

/** Under a budget, a Map is planned to use this share of what is left, so that its batches finish and can be merged. */
const BUDGET_SHARE = 0.8;
/** A batch works at least this long for each quantity, so that storing and merging its sums stay a small share. */
const SECONDS_A_QUANTITY = 0.0005;
/** From this many quantities on, a batch's size in the store matters more than an even share of the tours. */
const MANY_QUANTITIES = 100;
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

/** Cuts the earliest gaps into the next Map's batches. */
function planBatches(
  gaps: Gap[],
  tourEvaluations: number,
  quantities: number,
  ledger: Ledger,
  budget: Budget,
): MapPlan {
  const missing = gaps.reduce((sum, { from, end }) => sum + end - from, 0);
  ledger.progress.evaluationsLeft = missing * tourEvaluations;
  const usual = budget.paceFor(missing * tourEvaluations);
  const affordable = Math.max(1, Math.floor((BUDGET_SHARE * budget.evaluations) / tourEvaluations));
  // With no measurement, a first small Map makes one.
  const tourSeconds = tourEvaluations * (ledger.progress.secondsPerEvaluation ?? 0) || usual.maxItemSeconds / 10;
  const wanted = Math.min(missing, affordable);
  const map = fastestMap(wanted * tourSeconds, wanted, usual);
  const pace = { ...map, minItemSeconds: Math.max(map.minItemSeconds, quantities * SECONDS_A_QUANTITY) };
  const even = batchSizes(wanted, tourSeconds, pace);
  const sizes = quantities >= MANY_QUANTITIES && gaps.length === 1 ? alignedSizes(gaps[0].from, even) : even;
  const planned = sizes.reduce((sum, size) => sum + size, 0);

  const batches: { start: number; end: number; tours: number }[] = [];
  let total = 0;
  for (const gap of gaps) {
    for (let { start, from } = gap; from < gap.end && total < planned; start = from) {
      if (!pace.queues && batches.length === (map.isInline ? pace.workers : usual.workers)) break;
      const tours = Math.min(sizes[Math.min(batches.length, sizes.length - 1)], gap.end - from, planned - total);
      from += tours;
      total += tours;
      batches.push({ start, end: from, tours });
    }
  }
  const items = batches.map(({ start, end, tours }) => ({
    start,
    end,
    allowance: budget.allowance(batches.length, tours / total),
  }));
  return { items, isInline: map.isInline };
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

  const tourEvaluations = sums && done >= 100 ? sums.evaluations / done : tuning.tourEvaluations;
  const gaps = await batches.gaps(done, wave.end);
  return ledger.fanOut(
    "tours",
    planBatches(gaps, Math.max(1, tourEvaluations), tuning.quantityNames.length, ledger, budget),
  );
}
