import type { OpenedRun } from "../shared/analysis/opened-run.js";
import { referenceName, referenceOf } from "../shared/analysis/reference-name.js";
import { voidsEvidence } from "../shared/estimate/bayes-factors.js";
import type { Estimates } from "../shared/estimate/estimates.js";
import { formatCount, formatDuration, formatEstimate, formatNumber, formatPercent } from "../shared/format.js";
import { html, type Markup } from "./html.js";

export function verdict({ status, warnings, job }: OpenedRun): Markup {
  const count = `${warnings.length} ${warnings.length === 1 ? "warning" : "warnings"}`;
  const isClean = status === "complete" && warnings.length === 0;
  const headline =
    status !== "complete"
      ? "Incomplete: the precision was not reached"
      : `Complete, with ${isClean ? "no warnings" : count}`;
  const reached = `The run reached precision ${job.precision} at ${formatPercent(job.confidence)} confidence.`;
  const advice = isClean
    ? "No check found a fault, though none can see a mode that was never visited."
    : "Read on before you rely on it.";
  return html`<section id="verdict" class="verdict ${isClean ? "sound" : "doubtful"}"><h2>${headline}</h2>
${status === "complete" && html`<p>${reached} ${advice}</p>`}
${!isClean && html`<ul>${warnings.map(({ code, message }) => html`<li><b>${code}</b>: ${message}</li>`)}</ul>`}</section>`;
}

function intervalNote({ mcse, interval }: Estimates["logEvidence"], { job }: OpenedRun): string {
  if (!Number.isFinite(mcse)) return "not yet known";
  return `${formatPercent(job.confidence)} interval ${interval.map((end) => formatEstimate(end, mcse)).join(" to ")}`;
}

function evidenceFigure({ logEvidence, normalizedLogEvidence: normalized }: Estimates, run: OpenedRun): string[] {
  const asWritten = formatEstimate(logEvidence.mean, logEvidence.mcse);
  if (normalized) {
    const note = `${intervalNote(normalized, run)}; ${asWritten} as written`;
    return ["Normalized log evidence", formatEstimate(normalized.mean, normalized.mcse), note];
  }
  const isVoid = run.warnings.some(voidsEvidence);
  return [
    "Log evidence",
    asWritten,
    isVoid ? "not for comparing models: see the warnings" : intervalNote(logEvidence, run),
  ];
}

export function keyFigures(estimates: Estimates, run: OpenedRun): Markup {
  const { tours, tuning, evaluations } = estimates;
  const { repairs = 0 } = tuning;
  const repaired = repairs > 0 ? `, with ${repairs} ${repairs === 1 ? "repair" : "repairs"}` : "";
  const figures = [
    evidenceFigure(estimates, run),
    ["Tours", formatCount(tours.count), `precision reached: ${formatNumber(tours.precision, 2)}`],
    ["Tour effectiveness", formatNumber(tours.effectiveness, 2), `${formatNumber(tours.limit, 2)} with ideal kernels`],
    [
      "Barrier",
      formatNumber(tuning.barrier, 2),
      `${tuning.levels} ${tuning.levels === 1 ? "level" : "levels"} above the ${referenceName(referenceOf(run.manifest.model.name, tuning))}`,
    ],
    [
      "Evaluations",
      formatCount(evaluations.tuning + evaluations.tours),
      `in ${formatDuration(run.timings.elapsedSeconds)}${repaired}`,
    ],
  ];
  return html`<dl>${figures.map(([name, value, note]) => html`<div><dt>${name}</dt><dd>${value}<small>${note}</small></dd></div>`)}</dl>`;
}
