import { priorQuantiles } from "../../estimate/prior-quantiles.js";
import { noGradientsNote } from "../../model/gradient-count.js";
import type { Target } from "../../model/target.js";
import type { Pace } from "../../planner/batches.js";
import { isWorthDividing, mapForRound } from "../../planner/maps.js";
import type { Work } from "../../sampler/work.js";
import { closeRound, divideRound, plansOf } from "../../tuning/rounds.js";
import { guessPasses } from "../../tuning/stages.js";
import { Budget } from "../accounts/budget.js";
import { Ledger, type MapPlan } from "../accounts/ledger.js";
import { withTarget } from "../model/pinned.js";
import { guard } from "../model/watchdog.js";
import type { Cursor, StepContext } from "../step.js";
import type { StoredTask } from "../stored/tasks.js";
import { finish } from "./finish.js";
import { cutIntoLanes, openLane } from "./lane.js";
import { OpenRound } from "./open-round.js";
import { TimeSlice } from "./time-slice.js";

/** Closing a round fits the reference, which takes longer than any update, so it gets this many model time-outs. */
const CLOSING_TIMEOUTS = 20;
/** No Map is planned until tuning has run for this share of an item: code not yet compiled makes a fast model look slow. */
const LEAST_MEASURED = 0.02;
/** Dividing a round starts it again, which is not done once this share of it is. */
const MOST_DISCARDED = 0.05;
/** Drawing from the prior stops itself within a second, unless one draw never returns. */
const PRIOR_TIMEOUT_SECONDS = 2;

/** Starts a round of populations again pass by pass, if that is worth its Maps. */
function divideIfWorthwhile(target: Target, round: OpenRound, { progress }: Ledger, pace: Pace): void {
  const { state, evaluationsLeft } = round;
  const plans = plansOf(progress.manifest.settings, state);
  if (!plans || state.division || round.evaluations - state.evaluations > MOST_DISCARDED * evaluationsLeft) return;
  if (isWorthDividing(guessPasses(target, plans), progress.secondsPerEvaluation ?? 0, pace)) {
    round.begin(divideRound(state, plans));
  }
}

/** The round's unfinished tasks, split among the items of a Map, unless they are too cheap to be worth one. */
function planTasks(target: Target, round: OpenRound, ledger: Ledger): MapPlan | undefined {
  const budget = new Budget(ledger);
  const pace = budget.paceFor(round.evaluationsLeft);
  if (ledger.progress.timings.tuning.seconds < LEAST_MEASURED * pace.minItemSeconds) return undefined;
  divideIfWorthwhile(target, round, ledger, pace);
  const { unfinished } = round;
  const seconds = round.evaluationsLeft * (ledger.progress.secondsPerEvaluation ?? 0);
  const map = mapForRound(seconds, unfinished.length, pace);
  const lanes = map ? cutIntoLanes(unfinished, seconds, map) : [];
  if (!map || lanes.length < 2) return undefined;
  const items = lanes.map((tasks) => ({
    tasks,
    paused: tasks.filter((index) => round.tasks[index]),
    allowance: budget.allowance(lanes.length, tasks.length / unfinished.length),
  }));
  return { items, isInline: map.isInline };
}

/** Closes rounds and runs their tasks here, until tuning ends, the time slice does, or a round is worth a Map. */
async function tuneInline(target: Target, round: OpenRound, ledger: Ledger): Promise<MapPlan | undefined> {
  const { context, progress } = ledger;
  const { settings } = progress.manifest;
  const timeSlice = new TimeSlice(context, new Budget(ledger).allowance(1, 1), progress.job.modelTimeout);
  const save = async (): Promise<void> => {
    await round.save();
    await ledger.save();
  };
  while (round.state.stage !== "done") {
    const { state, unfinished } = round;
    progress.round = state.round;
    progress.evaluationsLeft = round.evaluationsLeft;
    if (timeSlice.over || (unfinished.length > 0 && new Budget(ledger).reached)) break;
    if (unfinished.length === 0) {
      const finished = round.tasks.map((task) => (task as StoredTask).state);
      round.begin(
        guard(CLOSING_TIMEOUTS * progress.job.modelTimeout, () => closeRound(target, settings, state, finished)),
      );
      continue;
    }
    const map = planTasks(target, round, ledger);
    if (map) return map;
    if (round.state !== state) continue;

    const { seconds, evaluations } = timeSlice;
    const keep = (tasks: StoredTask[]): Promise<void> => {
      round.add(tasks);
      return save();
    };
    // Whether a Map pays is asked again once the time measured has doubled, or an item's worth has passed.
    const askAgain = performance.now() + 1000 * Math.min(context.pace.minItemSeconds, progress.timings.tuning.seconds);
    const isEnough = (): boolean => performance.now() >= askAgain;
    const open = (): Work<StoredTask[]> =>
      openLane({ target, settings, state }, unfinished, (index) => round.tasks[index], isEnough);
    round.add((await timeSlice.work(open, keep)).state);
    ledger.enterWork("tuning", {
      seconds: timeSlice.seconds - seconds,
      evaluations: timeSlice.evaluations - evaluations,
    });
    await timeSlice.checkpoint(save);
    // Lets signals and the progress line in, which short tasks never pause for.
    await new Promise(setImmediate);
  }
  return undefined;
}

/** Keeps the prior for the report. A model that fails or stalls at this is bound afresh, and its run goes on without. */
async function keepPrior({ context, progress }: Ledger): Promise<void> {
  await withTarget(context, progress, async (target) => {
    if (progress.prior) return;
    // Set first, so that a stall gets no second try.
    progress.prior = [];
    progress.prior = guard(PRIOR_TIMEOUT_SECONDS, () => priorQuantiles(target, progress.manifest.settings.seed));
  });
}

/** The first step, and the one after a Map of tuning tasks or a repair: takes tuning as far as one invocation should. */
export async function tune(context: StepContext, cursor: Cursor): Promise<Cursor> {
  const ledger = await Ledger.open(context, cursor);
  if (ledger.failure) return ledger.fail(ledger.failure);
  let round = await OpenRound.read(context.store);
  ledger.enterAttempt(round.state.repairs);
  if (round.state.stage === "done") return ledger.handOn("reduce");
  ledger.progress.stage = "tuning";
  ledger.atLeast(round.evaluations);
  const stuck = ledger.stuck(round.state.round, round.saves);
  if (stuck) return ledger.fail(stuck);
  await ledger.begin();

  let map: MapPlan | undefined;
  let attempts = 0;
  const failure = await withTarget(context, ledger.progress, async (target) => {
    // Work that was broken off may have left its state half changed.
    if (attempts++ > 0) round = await OpenRound.read(context.store);
    ledger.progress.note = noGradientsNote(target);
    ledger.progress.data ??= guard(ledger.progress.job.modelTimeout, () => target.dataSummary?.());
    map = await tuneInline(target, round, ledger);
  });
  if (failure) return ledger.fail(failure);
  await round.save();
  ledger.atLeast(round.evaluations);
  if (round.state.tuning) {
    await keepPrior(ledger);
    return ledger.handOn("reduce");
  }
  const { reached } = new Budget(ledger);
  if (reached) return finish(ledger, { stop: reached, tuningGradients: round.gradients });
  return map ? ledger.fanOut("ladders", map) : ledger.handOn("tune");
}
