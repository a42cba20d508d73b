import type { ComparedRun, Comparison } from "../../shared/analysis/comparison.js";
import { voidsEvidence } from "../../shared/estimate/bayes-factors.js";
import type { Estimate } from "../../shared/estimate/quantity.js";
import { formatCount, formatEstimate, formatNumber, formatPercent, UNKNOWN } from "../../shared/format.js";
import { printable, type Style, table, warningText, wrap } from "../terminal.js";

const withInterval = ({ mean, mcse, interval }: Estimate): string =>
  `${formatEstimate(mean, mcse)} [${interval.map((end) => formatEstimate(end, mcse)).join(", ")}]`;

/** Never 0 or 1, which no finite Bayes factor gives. */
function probabilityText(probability: number): string {
  if (probability < 0.001) return "<0.001";
  return probability > 0.999 ? ">0.999" : probability.toFixed(3);
}

/** A Bayes factor to two digits, since its Monte Carlo error is commonly a few percent. */
function factorText(logFactor: number): string {
  if (logFactor >= 30) return `about 10^${Math.round(logFactor / Math.LN10)}`;
  const factor = Number(Math.exp(logFactor).toPrecision(2));
  return factor >= 1000 && factor < 1e7 ? formatCount(factor) : formatNumber(factor, 2);
}

/** A run as the table shows it: with its normalized evidence if it has one, and then no warning of the constant. */
function asShown(run: ComparedRun): ComparedRun {
  const { normalizedLogEvidence: logEvidence, warnings } = run;
  return logEvidence ? { ...run, logEvidence, warnings: warnings.filter((warning) => !voidsEvidence(warning)) } : run;
}

function rowOf({ run, logEvidence, logBayesFactor, probability, warnings }: ComparedRun): string[] {
  const [mean, ...ends] = probability ? [probability.mean, ...probability.interval].map(probabilityText) : [UNKNOWN];
  return [
    printable(run) + (warnings.length > 0 ? " !" : ""),
    logEvidence ? formatEstimate(logEvidence.mean, logEvidence.mcse) : UNKNOWN,
    logBayesFactor ? (logBayesFactor.mcse > 0 ? withInterval(logBayesFactor) : "0") : UNKNOWN,
    ends.every((end) => end === mean) ? mean : `${mean} [${ends.join(", ")}]`,
  ];
}

function verdict([first, ...others]: readonly ComparedRun[], { warnings }: Comparison): string {
  // Only the best run itself, given again, is compared without error.
  const second = others.find(({ logBayesFactor }) => logBayesFactor?.mcse !== 0);
  if (!second?.logBayesFactor) return "Fewer than two different runs have an evidence that can be compared.";
  const { mean, interval } = second.logBayesFactor;
  const pair = `${first.run} over ${second.run}`;
  if (interval[1] >= 0) return `The evidence for ${pair} is within the Monte Carlo error.`;
  const condition = warnings.length > 0 ? "If the warnings below can be dismissed, the" : "The";
  return `${condition} data favour ${pair} by a factor of ${factorText(-mean)}.`;
}

/** A comparison for people, the best run first. */
export function comparisonText(comparison: Comparison, paint: Style, columns: number): string {
  const width = Math.min(columns, 100);
  const rank = ({ logBayesFactor }: ComparedRun): number => logBayesFactor?.mean ?? -Number.MAX_VALUE;
  const ranked = comparison.runs.map(asShown).sort((a, b) => rank(b) - rank(a));
  const [head, ...body] = table([["run", "log evidence", "log Bayes factor", "probability"], ...ranked.map(rowOf)]);
  const normalized = ranked.filter((run) => run.normalizedLogEvidence).map(({ run }) => printable(run));
  const legend =
    `Natural logarithms, against the best run. Brackets hold ${formatPercent(comparison.confidence)} Monte Carlo ` +
    "intervals. Probabilities take the models as equally likely beforehand, and one of them as true." +
    (normalized.length > 0 ? ` The evidence is the normalized one for ${normalized.join(", ")}.` : "");
  const warnings = [
    ...comparison.warnings,
    ...ranked.flatMap(({ run, warnings }) => warnings.map((own) => ({ ...own, message: `${run}: ${own.message}` }))),
  ];
  const blocks = [
    [paint.bold(head), ...body, paint.dim(wrap(legend, width, ""))].join("\n"),
    wrap(printable(verdict(ranked, comparison)), width, ""),
    warnings.map((warning) => warningText(warning, paint, width)).join("\n"),
  ];
  return `${blocks.filter(Boolean).join("\n\n")}\n`;
}
