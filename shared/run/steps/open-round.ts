import { sum } from "../../math/statistics.js";
import { startTuning, type TuningState } from "../../tuning/rounds.js";
import { TASKS } from "../stored/layout.js";
import { readObject } from "../stored/objects.js";
import type { Store } from "../stored/store.js";
import { readTasks, type StoredTask, writeTasks } from "../stored/tasks.js";
import { writeTuning } from "../stored/tuning.js";

/** In a measure of headway: more than any task's saves, and more than all the tasks of a pass. */
const FINISHED_TASK = 1e6;
const FINISHED_PASS = 1e12;

/** The round under way. Cheap rounds pass in memory, and reach the store only when `save` is called. */
export class OpenRound {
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
    const passes = (this.state.division?.pass ?? -1) + 1;
    return (
      passes * FINISHED_PASS + sum(this.tasks.map((task) => (task?.finished ? FINISHED_TASK : (task?.saves ?? 0))))
    );
  }

  get evaluations(): number {
    const parts = [this.state, ...(this.state.division?.populations ?? []), ...this.tasks];
    return sum(parts.map((part) => part?.evaluations ?? 0));
  }

  get gradients(): number {
    return (this.state.gradients ?? 0) + sum(this.tasks.map((task) => task?.state.gradients ?? 0));
  }

  get evaluationsLeft(): number {
    const left = (index: number): number => this.state.taskEvaluations - (this.tasks[index]?.evaluations ?? 0);
    // A task that has outrun the guess is taken to need as much again.
    return sum(this.unfinished.map((index) => Math.abs(left(index))));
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
