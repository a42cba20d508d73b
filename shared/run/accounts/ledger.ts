import { type Cursor, firstCursor, type StepContext } from "../step.js";
import { refuseLaterRelease } from "../stored/later-release.js";
import { readManifest } from "../stored/manifest.js";
import { writeObject } from "../stored/objects.js";
import { type Cost, type Failure, type Item, newProgress, type Progress, readProgress } from "../stored/progress.js";
import { addTiming, type Timing } from "../stored/result.js";
import { VERSION } from "../stored/version.js";
import { readReceipts, receiptName } from "./receipts.js";

/** A run fails after this many steps in a row that gained nothing, or this many in all that found work lost. */
const MOST_FRUITLESS = 3;
const MOST_SETBACKS = 5;
/** More than any position within one attempt, so that a repair counts as headway. */
const POSITIONS_AN_ATTEMPT = 2 ** 48;
/** In characters. A model's error may quote any amount of its data. */
const LONGEST_MESSAGE = 8000;
const FREE: Cost = { lambdaSeconds: 0, dollars: 0 };

/** The items of the next Map, and its kind. */
export interface MapPlan {
  items: Item[];
  isInline: boolean;
}

/** A run's progress, time and cost during one call of `tune` or `reduce`, and the cursor that the call returns. */
export class Ledger {
  /** The first failure among the last Map's items. */
  failure?: Failure;
  private readonly cursor: Cursor;
  private charged = FREE;
  private receipts: string[] = [];
  private fault?: string;

  private constructor(
    readonly context: StepContext,
    readonly progress: Progress,
    cursor: Cursor,
  ) {
    this.cursor = { ...cursor, items: [], isInline: false, steps: cursor.steps + 1 };
  }

  /** Reads progress.json, and adds the receipts of the Map that has just ended. */
  static async open(context: StepContext, cursor: Cursor): Promise<Ledger> {
    const { store } = context;
    const progress = (await readProgress(store)) ?? newProgress(await readManifest(store), cursor.job);
    progress.job = cursor.job;
    if (cursor.cost.dollars > progress.cost.dollars) progress.cost = { ...cursor.cost };
    progress.timings.maps = Math.max(progress.timings.maps, cursor.map);
    const { nrst, node, cpu = [] } = progress.versions;
    progress.versions = {
      nrst: [...new Set([...nrst, VERSION])],
      node: [...new Set([...node, process.versions.node])],
      cpu: [...new Set([...cpu, process.arch])],
    };
    const ledger = new Ledger(context, progress, cursor);
    ledger.enterLostStep();
    // From the plan of a Distributed Map to the start of this invocation.
    const own = cursor.isInline ? undefined : context.meter?.read().lambdaSeconds;
    const waited = own === undefined ? undefined : (Date.now() - progress.updatedAt) / 1000 - own;
    if (progress.timings.maps > 0) await ledger.enterReceipts(cursor.map === progress.timings.maps, waited);
    return ledger;
  }

  /** Whether the next Map may be inline. Its items get no retries, so one that gained nothing is not followed by another. */
  get mayInline(): boolean {
    return this.cursor.fruitless === 0 && this.cursor.steps < (this.context.pace.inline?.untilStep ?? 0);
  }

  get steps(): number {
    return this.cursor.steps;
  }

  /** An invocation that began and never handed on was billed from its last save, until its time-out at the latest. */
  private enterLostStep(): void {
    const { stepEndsAt, updatedAt } = this.progress;
    this.progress.stepEndsAt = undefined;
    const { meter } = this.context;
    if (stepEndsAt === undefined || !meter) return;
    const lambdaSeconds = Math.max(0, Math.min(Date.now(), stepEndsAt) - updatedAt) / 1000;
    this.charge({ lambdaSeconds, dollars: lambdaSeconds * meter.dollarsPerSecond });
  }

  private async enterReceipts(ours: boolean, waited: number | undefined): Promise<void> {
    const { progress } = this;
    const { keys, cost, billed, work, warm, failure, fault } = await readReceipts(this.context, progress, ours);
    this.receipts = keys;
    this.failure = failure;
    this.fault = fault;
    this.charge(cost);
    if (waited !== undefined && ours && billed.length === progress.plan?.length) {
      const { maps = 0, seconds = 0 } = progress.mapOverhead ?? {};
      progress.mapOverhead = { maps: maps + 1, seconds: seconds + Math.max(0, waited - Math.max(...billed)) };
    }
    const [first] = progress.plan ?? [];
    if (first) this.enterWork("tasks" in first ? "tuning" : "tours", work);
    if (first && !("tasks" in first)) {
      progress.timings.warmTours ??= { seconds: 0, evaluations: 0 };
      addTiming(progress.timings.warmTours, warm);
    }
    progress.plan = undefined;
    progress.enteredReceipts = keys.map(receiptName);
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
    const { store, lossCause } = this.context;
    const known = this.fault === undefined ? lossCause : `A worker failed: ${this.fault}`;
    const unknown = `Each time its worker died or its output was lost. Check the workers' memory and ${store.place}.`;
    const cause =
      cursor.fruitless > 0
        ? `The same work was tried ${MOST_FRUITLESS} times. ${known ?? unknown}`
        : `Stored work was lost or damaged ${MOST_SETBACKS} times. Check ${store.place}.`;
    return { kind: "system", message: `${cause} Started again, the run goes on from what it has.` };
  }

  /** Notes that this invocation is at work, so that its time is charged if it dies. One that never ran leaves no note. */
  async begin(): Promise<void> {
    this.progress.stepEndsAt = this.context.meter?.endsAt;
    if (this.progress.stepEndsAt !== undefined) await this.save();
  }

  async save(): Promise<void> {
    this.update();
    await writeObject(this.context.store, "progress", this.progress);
    if (this.receipts.length > 0) await this.context.store.delete(this.receipts.splice(0));
    this.progress.enteredReceipts = undefined;
  }

  async handOn(next: Cursor["next"]): Promise<Cursor> {
    this.progress.stepEndsAt = undefined;
    await this.save();
    return { ...this.cursor, next, cost: this.progress.cost };
  }

  async fanOut(next: "ladders" | "tours", { items: plan, isInline }: MapPlan): Promise<Cursor> {
    const { timings } = this.progress;
    this.progress.plan = plan;
    timings.maps++;
    timings.items += plan.length;
    if (isInline) this.cursor.steps += Math.ceil(plan.length * (this.context.pace.inline?.stepsAnItem ?? 0));
    return { ...(await this.handOn(next)), map: timings.maps, items: [...plan.keys()], isInline };
  }

  async fail(failure: Failure): Promise<Cursor> {
    this.progress.stage = "failed";
    this.progress.failure = { ...failure, message: failure.message.slice(0, LONGEST_MESSAGE) };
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
