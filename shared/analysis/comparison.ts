import { isBugs } from "../data/bugs-file.js";
import type { Warning } from "../errors.js";
import { type Evidence, logBayesFactor, modelProbabilities, voidsEvidence } from "../estimate/bayes-factors.js";
import type { Interval } from "../estimate/interval.js";
import type { Estimate } from "../estimate/quantity.js";
import { formatShare } from "../format.js";
import { criticalValue } from "../sampler/effectiveness.js";
import { type DataHashes, differencesText, droppedRowsWarnings } from "./data-differences.js";
import type { OpenedRun } from "./opened-run.js";

/** Two runs of one model that are this many standard errors apart do not both have the right answer. */
const DISAGREEMENT_ERRORS = 4;
/** A smaller impossible share of a prior moves the log evidence by less than its error. */
const LEAST_CUT = 0.05;

export interface ComparedRun {
  /** The folder, as it was given. */
  run: string;
  model: string;
  status: OpenedRun["status"];
  logEvidence: Estimate | null;
  /** Where the run has one. It is then what is compared. */
  normalizedLogEvidence?: Estimate;
  /** Against the best run. Null, like `probability`, for a run that is left out. */
  logBayesFactor: Estimate | null;
  probability: { mean: number; interval: Interval } | null;
  /** The run's own. */
  warnings: Warning[];
}

export interface Comparison {
  formatVersion: 1;
  confidence: number;
  /** The run with the highest evidence; null if fewer than two runs can be compared. */
  best: string | null;
  /** In the order given. */
  runs: ComparedRun[];
  /** About the comparison. */
  warnings: Warning[];
}

/** An evidence of a run, with its interval stretched to the comparison's confidence. */
function evidenceOf(estimate: Estimate | undefined, { job }: OpenedRun, confidence: number): Evidence | undefined {
  if (!estimate) return undefined;
  const { mean, mcse, interval } = estimate;
  if (![mean, mcse, ...interval].every(Number.isFinite)) return undefined;
  const stretch = criticalValue(confidence) / criticalValue(job.confidence);
  return { mean, mcse, below: stretch * (mean - interval[0]), above: stretch * (interval[1] - mean) };
}

const asEstimate = ({ mean, mcse, below, above }: Evidence): Estimate => ({
  mean,
  mcse,
  interval: [mean - below, mean + above],
});

/** A run's warnings, but for one that its normalized evidence answers. */
const doubtsOf = ({ warnings, estimates }: OpenedRun): Warning[] =>
  warnings.filter((warning) => !(estimates?.normalizedLogEvidence && voidsEvidence(warning)));

interface Entry {
  run: OpenedRun;
  evidence: Evidence;
}

const isSameModel = ({ manifest: a }: OpenedRun, { manifest: b }: OpenedRun): boolean =>
  a.model.sourceHash === b.model.sourceHash && a.dataHash === b.dataHash;

const list = (runs: readonly OpenedRun[]): string => runs.map(({ folder }) => folder).join(", ");

function groupsOf<T>(items: readonly T[], together: (a: T, b: T) => boolean): T[][] {
  const firsts = items.filter((item, index) => items.findIndex((other) => together(item, other)) === index);
  return firsts.map((first) => items.filter((item) => together(first, item)));
}

function dataWarnings(runs: readonly OpenedRun[], data: readonly DataHashes[]): Warning[] {
  const groups = groupsOf(runs, (a, b) => a.manifest.dataHash === b.manifest.dataHash);
  const differences = data.length === runs.length ? differencesText(data) : "";
  const dropped = droppedRowsWarnings(runs.map(({ folder, progress }) => ({ folder, read: progress.data })));
  if (groups.length === 1 || differences === undefined) return dropped;
  const sentences = [
    `The data differ between ${groups.map((group) => `(${list(group)})`).join(" and ")}.`,
    differences,
    "A Bayes factor means something only if both models explain the same observations on the same scale; they may differ in predictors.",
  ];
  return [{ code: "different-data", message: sentences.filter(Boolean).join(" ") }, ...dropped];
}

function repeatWarnings(entries: readonly Entry[]): Warning[] {
  return groupsOf(entries, (a, b) => isSameModel(a.run, b.run))
    .filter((group) => group.length > 1)
    .flatMap((group) => {
      const runs = group.map(({ run }) => run);
      const isOneRun = runs.every(({ manifest }) => manifest.id === runs[0].manifest.id);
      const what = isOneRun ? "one run, given more than once" : "runs of one model on the same data";
      const warnings = [
        { code: "same-model", message: `${list(runs)} are ${what}. They share that one model's probability.` },
      ];
      const gaps = group.flatMap((a) => group.map((b) => logBayesFactor(a.evidence, b.evidence)));
      if (gaps.some(({ mean, mcse }) => mean > DISAGREEMENT_ERRORS * mcse)) {
        const message = `${list(runs)} differ in evidence by more than their errors allow: one of them missed part of the posterior. Do not rely on either.`;
        warnings.push({ code: "runs-disagree", message });
      }
      return warnings;
    });
}

function cutPriorWarnings({ folder, manifest, tuning }: OpenedRun): Warning[] {
  const share = tuning?.impossibleShare ?? 0;
  if (share < LEAST_CUT) return [];
  const remedy = isBugs(manifest.model.name)
    ? "If an observed node only states a constraint, put that in the prior with T(,)."
    : "If -Infinity states a constraint, put it in the prior with truncated or ordered.";
  const message =
    `The likelihood of ${folder} is zero on about ${formatShare(share)} of its prior, which lowers its log evidence by about ` +
    `${(-Math.log1p(-share)).toFixed(1)}. That is right if the data rule those values out. ${remedy}`;
  return [{ code: "prior-cut-off", message }];
}

function runWarnings(run: OpenedRun, evidence: Evidence | undefined): Warning[] {
  const { folder, status } = run;
  const warnings = doubtsOf(run);
  if (!evidence) {
    const message = `${folder} is left out: it stopped before it had an estimate of the evidence. Finish it first.`;
    return [{ code: "no-evidence", message }];
  }
  if (warnings.some(voidsEvidence)) {
    const message = `${folder} is left out: its prior is not normalized, so its evidence has no meaning. See its warnings.`;
    return [{ code: "no-evidence", message }];
  }
  const codes = warnings.filter(({ quantities }) => !quantities).map(({ code }) => code);
  if (codes.length === 0) return [];
  const state = status === "complete" ? "has warnings" : "did not finish";
  const message = `${folder} ${state} (${codes.join(", ")}), so its evidence, and every probability, may be further off than the intervals say.`;
  return [{ code: "doubtful-run", message }];
}

/** Bayes factors and probabilities among the runs whose evidence has a meaning, with all models equally likely before. */
export function compareRuns(runs: readonly OpenedRun[], data: readonly DataHashes[] = []): Comparison {
  const confidence = Math.max(...runs.map(({ job }) => job.confidence));
  const evidences = runs.map((run) =>
    evidenceOf(run.estimates?.normalizedLogEvidence ?? run.estimates?.logEvidence, run, confidence),
  );
  const usable = runs.flatMap((run, index) => {
    const evidence = evidences[index];
    return evidence && !doubtsOf(run).some(voidsEvidence) ? [{ run, evidence }] : [];
  });
  const entries = usable.length > 1 ? usable : [];
  const [best] = entries.toSorted((a, b) => b.evidence.mean - a.evidence.mean);
  const probabilities = modelProbabilities(
    entries.map(({ evidence }) => evidence),
    entries.map(({ run }) => 1 / entries.filter((other) => isSameModel(run, other.run)).length),
  );
  const compared = runs.map((run, index): ComparedRun => {
    const evidence = evidences[index];
    const asWritten = evidenceOf(run.estimates?.logEvidence, run, confidence);
    const position = entries.findIndex((entry) => entry.run === run);
    const againstBest = (own: Evidence): Estimate =>
      run.manifest.id === best.run.manifest.id && own.mean === best.evidence.mean
        ? { mean: 0, mcse: 0, interval: [0, 0] }
        : logBayesFactor(own, best.evidence);
    return {
      run: run.folder,
      model: run.manifest.model.name,
      status: run.status,
      logEvidence: asWritten ? asEstimate(asWritten) : null,
      ...(evidence && run.estimates?.normalizedLogEvidence && { normalizedLogEvidence: asEstimate(evidence) }),
      logBayesFactor: position < 0 ? null : againstBest(entries[position].evidence),
      probability: probabilities[position] ?? null,
      warnings: run.warnings,
    };
  });
  const warnings = [
    ...dataWarnings(runs, data),
    ...repeatWarnings(entries),
    ...entries.flatMap(({ run }) => cutPriorWarnings(run)),
    ...runs.flatMap((run, index) => runWarnings(run, evidences[index])),
  ];
  return { formatVersion: 1, confidence, best: best?.run.folder ?? null, runs: compared, warnings };
}
