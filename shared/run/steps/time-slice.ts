import type { Pause, Work } from "../../sampler/work.js";
import { guard } from "../model/watchdog.js";
import type { StepContext } from "../step.js";
import type { Allowance } from "../stored/progress.js";
import { addTiming, type Timing } from "../stored/result.js";

/** Work runs in synchronous bursts at least this long. Between them it reports progress, lets signals in and may be saved. */
const BURST_MS = 200;
/** The clock is read after every update of a slow model, and after this many at most of a fast one. */
const LONGEST_STRIDE = 16;
/** Readings closer together than this make the stride double. */
const POLL_MS = 0.05;
/** Saving may take this share of the time at most, however large the state. */
const CHECKPOINT_SHARE = 0.03;

/** A thread has compiled most of the code that it needs after this much work. */
const WARM_UP_SECONDS = 0.5;

let threadSeconds = 0;

/** The sampling of one invocation: it ends at the deadline, or when the allowance is spent. */
export class TimeSlice implements Timing {
  seconds = 0;
  evaluations = 0;
  /** The part of the work that was done once the thread had warmed up. */
  readonly warm: Timing = { seconds: 0, evaluations: 0 };
  /** On the clock of `performance.now`. */
  private readonly deadline: number;
  private longestPoll = 0;
  private nextCheckpoint: number;
  private begun = false;

  constructor(
    private readonly context: StepContext,
    private readonly allowance: Allowance,
    private readonly modelTimeout: number,
  ) {
    const now = performance.now();
    this.deadline = now + Math.min(context.deadline - Date.now(), allowance.seconds * 1000);
    this.nextCheckpoint = now + context.pace.checkpointSeconds * 1000;
  }

  /** Never true before some work was done, so that every invocation makes progress. */
  get over(): boolean {
    if (!this.begun) return false;
    const spent = this.evaluations >= this.allowance.evaluations;
    return spent || this.tooLate(performance.now()) || this.context.interrupted?.() === true;
  }

  /** Calls `save` if it is time to. */
  async checkpoint(save: () => Promise<void>): Promise<void> {
    const start = performance.now();
    if (start < this.nextCheckpoint) return;
    await save();
    const end = performance.now();
    this.nextCheckpoint = end + Math.max(this.context.pace.checkpointSeconds * 1000, (end - start) / CHECKPOINT_SHARE);
  }

  /** Opens work and advances it until it is done or the time slice is over. `save` gets its state now and then. */
  async work<State>(
    open: () => Work<State>,
    save: (state: State, evaluations: number) => Promise<void>,
  ): Promise<{ finished: boolean; state: State; evaluations: number }> {
    let opened: Work<State> | undefined;
    const burst = Math.max(BURST_MS, 1000 * (this.context.pace.burstSeconds ?? 0));
    for (;;) {
      const start = performance.now();
      const timeout = this.modelTimeout + (burst + 4 * this.longestPoll) / 1000;
      const { work, finished, count } = guard(timeout, () => {
        opened ??= open();
        const before = opened.evaluations;
        const done = opened.advance(this.pause(opened, start + burst));
        return { work: opened, finished: done, count: opened.evaluations - before };
      });
      this.begun = true;
      this.record({ seconds: (performance.now() - start) / 1000, evaluations: count });
      this.context.onEvaluations?.(count);
      if (!finished) await new Promise(setImmediate);
      if (finished || this.over) return { finished, state: work.save(), evaluations: work.evaluations };
      await this.checkpoint(() => save(work.save(), work.evaluations));
    }
  }

  private record(burst: Timing): void {
    addTiming(this, burst);
    if (threadSeconds >= WARM_UP_SECONDS) addTiming(this.warm, burst);
    threadSeconds += burst.seconds;
  }

  /** Stops early by twice the longest gap seen between two readings of the clock, so that no update overruns. */
  private tooLate(now: number): boolean {
    return now + 2 * this.longestPoll >= this.deadline;
  }

  private pause(work: Work<unknown>, burstEnd: number): Pause {
    const lastEvaluation = work.evaluations + this.allowance.evaluations - this.evaluations;
    let last = performance.now();
    let stride = 1;
    let countdown = 1;
    return () => {
      if (--countdown > 0) return false;
      const now = performance.now();
      const elapsed = now - last;
      last = now;
      if (elapsed > this.longestPoll) this.longestPoll = elapsed;
      stride = elapsed < POLL_MS ? Math.min(2 * stride, LONGEST_STRIDE) : 1;
      countdown = stride;
      return now >= burstEnd || work.evaluations >= lastEvaluation || this.tooLate(now);
    };
  }
}
