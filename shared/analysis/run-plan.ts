import type { Warning } from "../errors.js";
import { type Measurement, measureRun } from "../planner/measure.js";
import { type NewRun, planNewRun } from "../planner/new-run.js";
import { type Plan, type PlanRequest, planRun } from "../planner/plan.js";
import { roundsFor } from "../planner/tuning-time.js";
import { type Job, settingsOf } from "../run/job.js";
import type { Timing } from "../run/stored/result.js";
import type { OpenedRun } from "./opened-run.js";

/** A timing of warm code (code that V8 has optimized) is used once it covers this many seconds. */
const WARM_SECONDS = 1;
/** After this many seconds of tours on a thread, its warming up no longer shows in the run's own timing. */
export const SETTLED_SECONDS = 10;
/** A forecast from fewer effective tours may be several times off. */
const FEW_EFFECTIVE_TOURS = 50;
const TIGHTEST_PRECISION = 0.00001;

export type Assumptions = Omit<PlanRequest, "seed">;

/** What `nrst plan --json` prints. */
export interface RunPlan extends Plan {
  formatVersion: 1;
  run: string;
  precision: number;
  confidence: number;
  /** Absent for a run of the first release, which kept no record of its rounds. */
  newRun?: NewRun;
  assumptions: Assumptions;
  warnings: Warning[];
}

export type Goal = Partial<Pick<Job, "precision" | "confidence" | "search">>;

/** With no precision named, a run that is not complete is planned to its end, and a complete one to one more digit. */
function defaultPrecision({ status, job }: OpenedRun): number {
  return status === "complete"
    ? Math.max(TIGHTEST_PRECISION, Number((job.precision / 10).toPrecision(12)))
    : job.precision;
}

interface Rate {
  secondsPerEvaluation: number;
  /** `cold`: timed before V8 had optimized the code. `brief`: timed after that, but only just. */
  quality: "cold" | "brief" | "settled";
}

/** The best timing that there is: a fresh one, or else that of the run's warm tours, all its tours, or its tuning. */
function rateOf({ timings }: OpenedRun, fresh?: Timing): Rate {
  const warm = [fresh, timings.warmTours].find((timing) => timing?.evaluations && timing.seconds >= WARM_SECONDS);
  const timing = warm ?? [timings.tours, timings.tuning].find(({ evaluations }) => evaluations > 0);
  return {
    secondsPerEvaluation: timing ? timing.seconds / timing.evaluations : Number.NaN,
    quality: !warm ? "cold" : warm === fresh || warm.seconds >= SETTLED_SECONDS ? "settled" : "brief",
  };
}

function timingWarning({ manifest }: OpenedRun, quality: Rate["quality"]): Warning {
  const cause =
    quality === "cold"
      ? "The tours ended before their code had warmed up, so the times shown may be several times too long."
      : "The tours were timed for only a few seconds after their code had warmed up, so the times shown may be too long.";
  const remedy = manifest.model.bundleHash
    ? "If you trust the model stored in the run's folder, `nrst plan --timing` runs it to time it afresh."
    : "Run more, and plan again.";
  return { code: "short-measurement", message: `${cause} ${remedy}` };
}

function forecastWarnings(run: OpenedRun, { tours }: Measurement, { quality }: Rate, confidence: number): Warning[] {
  const { job } = run;
  const warnings: Warning[] = [];
  if (tours.needed <= tours.done) return warnings;
  if (tours.done * tours.effectiveness < FEW_EFFECTIVE_TOURS) {
    const message =
      "Few tours have reached the posterior, so the run may need several times the tours shown. Run more, and plan again.";
    warnings.push({ code: "few-tours-measured", message });
  }
  if (quality !== "settled") warnings.push(timingWarning(run, quality));
  if (confidence !== job.confidence) {
    const message = `A run keeps its confidence, here ${job.confidence}. Another needs a new --out, and repeats the work done so far.`;
    warnings.push({ code: "other-confidence", message });
  }
  return warnings;
}

/**
 * Forecasts the rest of a run from what it has stored, and from `fresh` if its tours were timed for this plan.
 * Undefined if no tour has reached the posterior.
 */
export function planOf(
  run: OpenedRun,
  goal: Goal,
  assumptions: Assumptions,
  fresh?: Timing,
): { plan: RunPlan; measurement: Measurement } | undefined {
  const { sums, tuning } = run;
  const rate = rateOf(run, fresh);
  const settings = { ...settingsOf(run.job), precision: defaultPrecision(run), ...goal };
  const measurement = sums && tuning && measureRun(sums, tuning, settings, rate.secondsPerEvaluation);
  if (!tuning || !measurement) return undefined;
  const request = { ...assumptions, seed: settings.seed };
  const rounds = roundsFor(tuning, run.manifest.settings, settings);
  // Tuning has other work for each evaluation than tours do, and a new run starts with cold code again.
  const tuned = run.timings.tuning;
  const secondsPerEvaluation = tuned.evaluations > 0 ? tuned.seconds / tuned.evaluations : rate.secondsPerEvaluation;
  const plan: RunPlan = {
    formatVersion: 1,
    run: run.folder,
    precision: settings.precision,
    confidence: settings.confidence,
    ...planRun(measurement, request),
    newRun: rounds && planNewRun(measurement, { rounds, secondsPerEvaluation }, request),
    assumptions,
    warnings: [
      ...forecastWarnings(run, measurement, rate, settings.confidence),
      ...run.warnings.filter(({ code }) => code !== "incomplete"),
    ],
  };
  return { plan, measurement };
}
