import { type Cursor, firstCursor, type StepContext } from "../step.js";
import { inOrder } from "../stored/in-order.js";
import { refuseLaterRelease } from "../stored/later-release.js";
import { RECEIPTS, receiptKey } from "../stored/layout.js";
import { readManifest } from "../stored/manifest.js";
import { readObject, writeObject } from "../stored/objects.js";
import { type Cost, type Failure, type Item, newProgress, type Progress, readProgress } from "../stored/progress.js";
import { addTiming, type Timing } from "../stored/result.js";
import { VERSION } from "../stored/version.js";

/** A run fails after this many steps in a row that gained nothing, or this many in all that found work lost. */
const MOST_FRUITLESS = 3;
const MOST_SETBACKS = 5;
/** More than any position within one attempt, so that a repair counts as headway. */
const POSITIONS_AN_ATTEMPT = 2 ** 48;
const FREE: Cost = { lambdaSeconds: 0, dollars: 0 };

/** A run's progress, time and cost during one call of `tune` or `reduce`, and the cursor that the call returns. */
export class Ledger {
  /** The first failure among the last Map's items. */
  failure?: Failure;
  private readonly cursor: Cursor;
  private charged = FREE;
  private receipts: string[] = [];

  private constructor(
    readonly context: StepContext,
    readonly progress: Progress,
    cursor: Cursor,
  ) {
    this.cursor = { ...cursor, items: [], steps: cursor.steps + 1 };
  }

  /** Reads progress.json, and adds the receipts of the Map that has just ended. */
  static async open(context: StepContext, cursor: Cursor): Promise<Ledger> {
    const { store } = context;
    const progress = (await readProgress(store)) ?? newProgress(await readManifest(store), cursor.job);
    progress.job = cursor.job;
    if (cursor.cost.dollars > progress.cost.dollars) progress.cost = { ...cursor.cost };
    progress.timings.maps = Math.max(progress.timings.maps, cursor.map);
    const { nrst, node } = progress.versions;
    progress.versions = {
      nrst: [...new Set([...nrst, VERSION])],
      node: [...new Set([...node, process.versions.node])],
    };
    const ledger = new Ledger(context, progress, cursor);
    if (progress.timings.maps > 0) await ledger.enterReceipts(cursor.map === progress.timings.maps);
    return ledger;
  }

  get steps(): number {
    return this.cursor.steps;
  }

  /** `ours` is false if the last Map is from before the run was last started, so that its items may never have started. */
  private async enterReceipts(ours: boolean): Promise<void> {
    const { store, meter, pace } = this.context;
    const { plan = [], timings } = this.progress;
    const planned = new Map(plan.map((item, index) => [receiptKey(timings.maps, index), item]));
    // Items of a cancelled Map hand in their receipts late, and are paid for all the same.
    this.receipts = await store.list(RECEIPTS);
    const keys = [...new Set([...planned.keys(), ...this.receipts])];
    const work: Timing = { seconds: 0, evaluations: 0 };
    let overran = false;
    for await (const [key, receipt] of inOrder(keys, (name) => readObject(store, "receipt", name), 32)) {
      const item = planned.get(key);
      if (receipt) this.charge(receipt.cost ?? FREE);
      if (receipt && item) {
        addTiming(work, receipt);
        if (receipt.warm && !("tasks" in item)) {
          timings.warmTours ??= { seconds: 0, evaluations: 0 };
          addTiming(timings.warmTours, receipt.warm);
        }
        // A single worker would never have run the tours after an overrun, nor met their errors.
        if (ours && !overran) this.failure ??= receipt.failure;
        overran ||= receipt.overran === true;
      } else if (item && ours && meter) {
        const lambdaSeconds =
          meter.secondsOfLost?.(plan.indexOf(item)) ?? Math.min(item.allowance.seconds, pace.maxItemSeconds);
        this.charge({ lambdaSeconds, dollars: meter.dollarsPerItem + lambdaSeconds * meter.dollarsPerSecond });
      }
    }
    if (plan.length > 0) this.enterWork("tasks" in plan[0] ? "tuning" : "tours", work);
    this.progress.plan = undefined;
  }

  private charge({ lambdaSeconds, dollars }: Cost): void {
    this.progress.cost.lambdaSeconds += lambdaSeconds;
    this.progress.cost.dollars += dollars;
  }

  enterWork(phase: "tuning" | "tours", { seconds, evaluations }: Timing): void {
    const { progress } = this;
    addTiming(progress.timings[phase], { seconds, evaluations });
    progress.evaluations += evaluations;
    if (evaluations > 0) progress.secondsPerEvaluation = seconds / evaluations;
  }

  /** Notes the repairs that tuning.json shows. The round and tours of another attempt are forgotten. */
  enterAttempt(repairs: number): void {
    if (repairs === this.progress.repairs) return;
    const fresh: Partial<Progress> = { stage: "tuning", round: 0, tours: { done: 0, needed: 0 }, evaluationsLeft: 0 };
    Object.assign(this.progress, fresh, { repairs });
  }

  /** Raises the count of evaluations to what stored work shows: a killed worker leaves its work, but no receipt. */
  atLeast(evaluations: number): void {
    this.progress.evaluations = Math.max(this.progress.evaluations, evaluations);
  }

  /** Brings the clock and this invocation's own cost up to date. */
  update(): void {
    const own = this.context.meter?.read() ?? FREE;
    const { lambdaSeconds, dollars } = this.charged;
    this.charge({ lambdaSeconds: own.lambdaSeconds - lambdaSeconds, dollars: own.dollars - dollars });
    this.charged = { ...own };
    const now = Date.now();
    this.progress.timings.elapsedSeconds += Math.max(0, now - this.progress.updatedAt) / 1000;
    this.progress.updatedAt = now;
  }

  /** Notes how far the stored work reaches, and gives up on a run that keeps losing it. */
  stuck(withinAttempt: number, saves: number): Failure | undefined {
    const { cursor } = this;
    const position = this.progress.repairs * POSITIONS_AN_ATTEMPT + withinAttempt;
    const gain = position - cursor.reached[0] || saves - cursor.reached[1];
    cursor.reached = [position, saves];
    cursor.fruitless = gain === 0 ? cursor.fruitless + 1 : 0;
    if (gain < 0) cursor.setbacks++;
    if (cursor.fruitless < MOST_FRUITLESS && cursor.setbacks < MOST_SETBACKS) return undefined;
    const cause =
      cursor.fruitless > 0
        ? `The same work was started ${MOST_FRUITLESS} times, and each time its worker died or its output was lost`
        : `Stored work was lost or damaged ${MOST_SETBACKS} times`;
    return {
      kind: "system",
      message: `${cause}. Check the workers' memory and ${this.context.store.place}, then start the run again: it goes on from what it has.`,
    };
  }

  async save(): Promise<void> {
    this.update();
    await writeObject(this.context.store, "progress", this.progress);
    if (this.receipts.length > 0) await this.context.store.delete(this.receipts.splice(0));
  }

  async handOn(next: Cursor["next"]): Promise<Cursor> {
    await this.save();
    return { ...this.cursor, next, cost: this.progress.cost };
  }

  async fanOut(next: "ladders" | "tours", plan: Item[]): Promise<Cursor> {
    const { timings } = this.progress;
    this.progress.plan = plan;
    timings.maps++;
    timings.items += plan.length;
    return { ...(await this.handOn(next)), map: timings.maps, items: [...plan.keys()] };
  }

  async fail(failure: Failure): Promise<Cursor> {
    this.progress.stage = "failed";
    this.progress.failure = { ...failure, message: failure.message.slice(0, 8000) };
    return { ...(await this.handOn("failed")), failure: this.progress.failure };
  }
}

/** Records a failure that no step could, such as the death of the step itself. */
export async function failRun(context: StepContext, failure: Failure): Promise<void> {
  await refuseLaterRelease(context.store);
  const progress = await readProgress(context.store);
  if (!progress) return;
  const ledger = await Ledger.open(context, firstCursor(progress.job, progress.cost));
  await ledger.fail(failure);
}
