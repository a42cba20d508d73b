import type { OpenedRun } from "../../runner/folder/stored-run.js";
import type { Warning } from "../../shared/errors.js";
import { type Measurement, measureRun } from "../../shared/planner/measure.js";
import { type Plan, planRun } from "../../shared/planner/plan.js";
import { type Job, settingsOf } from "../../shared/run/job.js";
import type { Timing } from "../../shared/run/stored/result.js";
import type { Assumptions } from "./flags.js";

/** Tours are timed well enough once they have run for this many seconds in warm code. */
const WARM_SECONDS = 1;
/** A forecast from fewer effective tours may be several times off. */
const FEW_EFFECTIVE_TOURS = 50;
const TIGHTEST_PRECISION = 0.00001;

/** What `nrst plan --json` prints. */
export interface RunPlan extends Plan {
  formatVersion: 1;
  run: string;
  precision: number;
  confidence: number;
  assumptions: Assumptions;
  warnings: Warning[];
}

export type Goal = Partial<Pick<Job, "precision" | "confidence">>;

/** With no precision named, a run that is not complete is planned to its end, and a complete one to one more digit. */
function usualPrecision({ status, job }: OpenedRun): number {
  return status === "complete"
    ? Math.max(TIGHTEST_PRECISION, Number((job.precision / 10).toPrecision(12)))
    : job.precision;
}

/** The best measurement that there is. A run killed before its first receipt has tuning's alone. */
function rateOf({ timings }: OpenedRun, fresh?: Timing): { secondsPerEvaluation: number; isWarm: boolean } {
  const warm = [fresh, timings.warmTours].find((timing) => timing?.evaluations && timing.seconds >= WARM_SECONDS);
  const timing = warm ?? [timings.tours, timings.tuning].find(({ evaluations }) => evaluations > 0);
  return {
    secondsPerEvaluation: timing ? timing.seconds / timing.evaluations : Number.NaN,
    isWarm: warm !== undefined,
  };
}

function doubtsOf({ job }: OpenedRun, { tours }: Measurement, isWarm: boolean, confidence: number): Warning[] {
  const doubts: Warning[] = [];
  if (tours.needed <= tours.done) return doubts;
  if (tours.done * tours.effectiveness < FEW_EFFECTIVE_TOURS) {
    const message =
      "Few tours have reached the posterior, so the run may need several times the tours shown. Run more, and plan again.";
    doubts.push({ code: "few-tours-measured", message });
  }
  if (!isWarm) {
    const message =
      "The tours ended before their code had warmed up, so the times shown may be several times too long. " +
      "`nrst plan` times them afresh where a longer forecast depends on it.";
    doubts.push({ code: "short-measurement", message });
  }
  if (confidence !== job.confidence) {
    const message = `A run keeps its confidence, here ${job.confidence}. Another needs a new --out, and repeats the work done so far.`;
    doubts.push({ code: "other-confidence", message });
  }
  return doubts;
}

/** `fresh` is a timing made for this plan. Undefined for a run none of whose tours has reached the posterior. */
export function planOf(
  run: OpenedRun,
  goal: Goal,
  assumptions: Assumptions,
  fresh?: Timing,
): { plan: RunPlan; measurement: Measurement } | undefined {
  const { sums, tuning } = run;
  const { secondsPerEvaluation, isWarm } = rateOf(run, fresh);
  const settings = { ...settingsOf(run.job), precision: usualPrecision(run), ...goal };
  const measurement = sums && tuning && measureRun(sums, tuning, settings, secondsPerEvaluation);
  if (!measurement) return undefined;
  const plan: RunPlan = {
    formatVersion: 1,
    run: run.folder,
    precision: settings.precision,
    confidence: settings.confidence,
    ...planRun(measurement, { ...assumptions, seed: settings.seed }),
    assumptions,
    warnings: [
      ...doubtsOf(run, measurement, isWarm, settings.confidence),
      ...run.warnings.filter(({ code }) => code !== "incomplete"),
    ],
  };
  return { plan, measurement };
}
