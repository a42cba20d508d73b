import { noGradientsNote } from "../../model/gradient-count.js";
import type { Target } from "../../model/target.js";
import type { Work } from "../../sampler/work.js";
import { closeRound, startTuning, type TuningState } from "../../tuning/rounds.js";
import { Budget } from "../accounts/budget.js";
import { Ledger } from "../accounts/ledger.js";
import { withTarget } from "../model/pinned.js";
import { guard } from "../model/watchdog.js";
import type { Cursor, StepContext } from "../step.js";
import { TASKS } from "../stored/layout.js";
import { readObject } from "../stored/objects.js";
import type { Item } from "../stored/progress.js";
import type { Store } from "../stored/store.js";
import { readTasks, type StoredTask, writeTasks } from "../stored/tasks.js";
import { writeTuning } from "../stored/tuning.js";
import { finish } from "./finish.js";
import { cutIntoLanes, openLane } from "./lane.js";
import { TimeSlice } from "./time-slice.js";

/** Closing a round fits the reference, which takes longer than any update, so it gets this many model time-outs. */
const CLOSING_TIMEOUTS = 20;
/** No Map is planned until tuning has run for this share of an item: code not yet compiled makes a fast model look slow. */
const LEAST_MEASURED = 0.02;

/** The round under way. Cheap rounds pass in memory, and reach the store only when `save` is called. */
class OpenRound {
  private readonly unsaved = new Set<number>();
  private closedSinceSave = false;

  private constructor(
    private readonly store: Store,
    public state: TuningState,
    public tasks: (StoredTask | undefined)[],
    private stored: boolean,
  ) {}

  static async read(store: Store): Promise<OpenRound> {
    const stored = await readObject(store, "tuning");
    const state = stored ?? startTuning();
    return new OpenRound(store, state, await readTasks(store, state), stored !== undefined);
  }

  get unfinished(): number[] {
    return [...this.tasks.keys()].filter((index) => !this.tasks[index]?.finished);
  }

  /** A measure of the round's stored work, by which the ledger notices a run that makes no headway. */
  get saves(): number {
    const FINISHED = 1e6;
    return this.tasks.reduce((sum, task) => sum + (task?.finished ? FINISHED : (task?.saves ?? 0)), 0);
  }

  get evaluations(): number {
    return this.tasks.reduce((sum, task) => sum + (task?.evaluations ?? 0), this.state.evaluations);
  }

  get gradients(): number {
    return this.tasks.reduce((sum, task) => sum + (task?.state.gradients ?? 0), this.state.gradients ?? 0);
  }

  get evaluationsLeft(): number {
    const left = (index: number): number => this.state.taskEvaluations - (this.tasks[index]?.evaluations ?? 0);
    // A task that has outrun the guess is taken to need as much again.
    return this.unfinished.reduce((sum, index) => sum + Math.abs(left(index)), 0);
  }

  add(tasks: StoredTask[]): void {
    for (const task of tasks) {
      this.tasks[task.index] = task;
      this.unsaved.add(task.index);
    }
  }

  begin(state: TuningState): void {
    this.state = state;
    this.tasks = Array.from({ length: state.tasks }, () => undefined);
    this.unsaved.clear();
    this.stored = false;
    this.closedSinceSave = true;
  }

  async save(): Promise<void> {
    const { store, state } = this;
    if (!this.stored) await writeTuning(store, state);
    const spent = this.closedSinceSave ? await store.list(TASKS) : [];
    if (spent.length > 0) await store.delete(spent);
    const unsaved = [...this.unsaved].map((index) => this.tasks[index] as StoredTask);
    await writeTasks(store, state, unsaved);
    this.unsaved.clear();
    this.stored = true;
    this.closedSinceSave = false;
  }
}

/** The round's unfinished tasks, split among the items of a Map; none if they are too cheap to be worth a Map. */
function planTasks(round: OpenRound, ledger: Ledger): Item[] {
  const budget = new Budget(ledger);
  const pace = budget.paceFor(round.evaluationsLeft);
  if (ledger.progress.timings.tuning.seconds < LEAST_MEASURED * pace.minItemSeconds) return [];
  const { unfinished } = round;
  const seconds = round.evaluationsLeft * (ledger.progress.secondsPerEvaluation ?? 0);
  const lanes = cutIntoLanes(unfinished, seconds, pace);
  if (lanes.length < 2) return [];
  return lanes.map((tasks) => ({
    tasks,
    paused: tasks.filter((index) => round.tasks[index]),
    allowance: budget.allowance(lanes.length, tasks.length / unfinished.length),
  }));
}

/** Closes rounds and runs their tasks here, until tuning ends, the time slice does, or a round is worth a Map. */
async function tuneInline(target: Target, round: OpenRound, ledger: Ledger): Promise<Item[]> {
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
    const items = planTasks(round, ledger);
    if (items.length > 0) return items;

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
  return [];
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

  let items: Item[] = [];
  let attempts = 0;
  const failure = await withTarget(context, ledger.progress, async (target) => {
    // Work that was broken off may have left its state half changed.
    if (attempts++ > 0) round = await OpenRound.read(context.store);
    ledger.progress.note = noGradientsNote(target);
    ledger.progress.data ??= target.dataSummary?.();
    items = await tuneInline(target, round, ledger);
  });
  if (failure) return ledger.fail(failure);
  await round.save();
  ledger.atLeast(round.evaluations);
  if (round.state.tuning) return ledger.handOn("reduce");
  const { reached } = new Budget(ledger);
  if (reached) return finish(ledger, { stop: reached, tuningGradients: round.gradients });
  return items.length > 0 ? ledger.fanOut("ladders", items) : ledger.handOn("tune");
}
