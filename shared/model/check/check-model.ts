import type { DataSummary } from "../../data/summary.js";
import { ModelError } from "../../errors.js";
import { randomStream } from "../../math/random.js";
import { bindModel } from "../bind-model.js";
import { ModelTarget } from "../define-model.js";
import { DefinedTarget } from "../define-target.js";
import { withoutMathRandom } from "../determinism.js";
import { noGradientsNote } from "../gradient-count.js";
import type { Data, Model } from "../target.js";
import { checkDistributions } from "./distributions.js";
import {
  checkChanges,
  checkDeterminism,
  checkDraws,
  checkQuantities,
  checkSupport,
  checkTails,
  impossibleShare,
  secondsPerEvaluation,
} from "./evaluations.js";
import type { Finding, Inspection, PriorSample } from "./finding.js";
import { checkGradients } from "./gradients.js";
import { checkKernel, checkSampler } from "./invariance.js";
import { checkNormalization } from "./normalization.js";

export interface CheckReport {
  /** No check failed. */
  ok: boolean;
  checks: ({ name: string } & Finding)[];
  /** These are absent if the model failed before they could be measured. */
  data?: DataSummary;
  coordinates?: number;
  impossibleShare?: number;
  secondsPerEvaluation?: number;
  /** Why a large model has no gradients. */
  note?: string;
}

export interface CheckOptions {
  seed: number;
  /** The time after which a check makes do with the draws that it has. */
  secondsPerCheck: number;
  /** Runs each check, and may break in on a model that does not return. */
  guard?: <T>(action: () => T) => T;
  /** An error's message, with whatever is known of its place. */
  explain?: (error: Error) => string;
}

type Check = (inspection: Inspection) => Finding;

function* within(seconds: number, most: number): Generator<number> {
  const end = performance.now() + 1000 * seconds;
  for (let i = 0; i < most && (i === 0 || performance.now() < end); i++) yield i;
}

/** Looks a model over for faults that would waste a run or bias it. Throws only if the data are at fault. */
export function checkModel(model: Model | (() => Model), data: Data, options: CheckOptions): CheckReport {
  const { seed, secondsPerCheck, guard = (action) => action(), explain = (error) => error.message } = options;
  const report: CheckReport = { ok: true, checks: [] };
  const record = (name: string, finding: Finding): void => {
    report.checks.push({ name, ...finding });
    report.ok &&= finding.status !== "failed";
  };
  /** A model's error ends the check with the given status. A run may never meet one that is only a warning. */
  const attempt = <T>(name: string, status: "failed" | "warning", action: () => T): T | undefined => {
    try {
      return guard(() => withoutMathRandom(action));
    } catch (error) {
      if (!(error instanceof ModelError)) throw error;
      const doubt = status === "warning" ? "A run fails if it goes to this point. " : "";
      record(name, { status, message: doubt + explain(error) });
    }
  };

  const target = attempt("start", "failed", () => bindModel(model, data));
  if (!target) return report;
  report.data = attempt("start", "failed", () => target.dataSummary?.());
  if (!report.ok) return report;
  report.coordinates = target.coordinates.length;
  report.note = noGradientsNote(target);
  for (const { code, message } of target.warnings) record(code, { status: "warning", message });

  const priorSample: PriorSample = { points: [], potentials: [], draws: 0 };
  const inspection = (name: string): Inspection => ({
    target,
    priorSample,
    random: randomStream(seed, `check ${name}`),
    upTo: (most, share = 1) => within(share * secondsPerCheck, most),
  });
  const run = (name: string, check: Check, status: "failed" | "warning" = "failed"): boolean => {
    const finding = attempt(name, status, () => check(inspection(name)));
    if (finding) record(name, finding);
    return finding !== undefined && finding.status !== "failed";
  };

  if (!run("draws", checkDraws)) return report;
  report.impossibleShare = impossibleShare(priorSample);
  run("support", checkSupport);
  if (priorSample.points.length === 0) return report;
  run("determinism", checkDeterminism);
  run("tails", checkTails, "warning");
  run("quantities", checkQuantities, "warning");
  if (target instanceof ModelTarget && target.customSites(priorSample.points[0]).length > 0) {
    run("distributions", (inspection) => checkDistributions(target, inspection));
  }
  // `defineModel` and the Stan compiler get these right by construction.
  if (target instanceof DefinedTarget) {
    // The constant and the kernel are judged by the sampler's draws.
    const sound = run("sampler", checkSampler);
    const unsound = (): Finding => ({ status: "skipped", message: "It needs a sampler that agrees with the density." });
    run("normalization", sound ? checkNormalization : unsound);
    run("changes", checkChanges);
    if (target.hasGradients) run("gradients", checkGradients);
    run("kernel", sound ? checkKernel : unsound);
  }
  report.secondsPerEvaluation = attempt("cost", "failed", () => secondsPerEvaluation(inspection("cost")));
  return report;
}
