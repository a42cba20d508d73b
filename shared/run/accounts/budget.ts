import type { Pace } from "../../planner/batches.js";
import type { Allowance } from "../stored/progress.js";
import type { Ledger } from "./ledger.js";

/** What a run may still spend. */
export class Budget {
  readonly evaluations: number;
  private readonly dollars: number;

  constructor(private readonly ledger: Ledger) {
    ledger.update();
    const { job, evaluations, cost } = ledger.progress;
    const { meter } = ledger.context;
    this.evaluations = (job.maxEvaluations ?? Number.POSITIVE_INFINITY) - evaluations;
    // The step that writes the result is still to be paid for.
    const reserve = meter ? meter.dollarsPerItem + meter.dollarsPerSecond : 0;
    this.dollars = (job.maxDollars ?? Number.POSITIVE_INFINITY) - cost.dollars - reserve;
  }

  /** The seconds that each of `items` workers can be paid for. */
  private secondsFor(items: number): number {
    const { meter } = this.ledger.context;
    return meter ? (this.dollars / items - meter.dollarsPerItem) / meter.dollarsPerSecond : Number.POSITIVE_INFINITY;
  }

  /** The back end's pace for this much work, with no more workers than are of use and can be paid for. */
  paceFor(evaluations: number): Pace {
    const { pace, meter } = this.ledger.context;
    const { job, timings, secondsPerEvaluation = 0 } = this.ledger.progress;
    const { soloSeconds = 0 } = pace;
    const spent = timings.tuning.seconds + timings.tours.seconds;
    // Early timings are of code not yet compiled and overstate the work left, so they count only in part.
    const trust = spent < soloSeconds ? spent / soloSeconds : 1;
    const useful = spent + trust * evaluations * secondsPerEvaluation < soloSeconds ? 1 : pace.workers;
    const affordable = meter
      ? Math.floor(this.dollars / (meter.dollarsPerItem + pace.minItemSeconds * meter.dollarsPerSecond))
      : pace.workers;
    const workers = Math.max(1, Math.min(useful, job.workers ?? useful, affordable));
    const inline = this.ledger.mayInline ? pace.inline : undefined;
    return { ...pace, workers, inline, maxItemSeconds: Math.min(pace.maxItemSeconds, this.secondsFor(workers)) };
  }

  /** What one of `items` may spend, if it has `share` of the work. */
  allowance(items: number, share: number): Allowance {
    const seconds = Math.min(this.ledger.context.pace.maxItemSeconds, this.secondsFor(items));
    return { seconds, evaluations: Math.ceil(this.evaluations * share) };
  }

  /** Which limit the run has reached and how to lift it, or undefined if it may go on. */
  get reached(): { limit: string; remedy: string } | undefined {
    const { job } = this.ledger.progress;
    const { pace } = this.ledger.context;
    if (this.evaluations <= 0) {
      const limit = `its budget of ${job.maxEvaluations} evaluations`;
      return { limit, remedy: "with a higher --max-evaluations (maxEvaluations), or none" };
    }
    if (this.secondsFor(1) < Math.min(1, pace.minItemSeconds)) {
      return { limit: `its budget of $${job.maxDollars}`, remedy: "with a higher --max-dollars (maxDollars)" };
    }
    if (pace.maxSteps !== undefined && this.ledger.steps >= pace.maxSteps) {
      return { limit: `the ${pace.maxSteps} steps that one execution's history can hold`, remedy: "as it is" };
    }
    return undefined;
  }
}
