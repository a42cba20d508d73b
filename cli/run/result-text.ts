import { MEAN_BETWEEN_MODES, modesTable } from "../../shared/analysis/modes-table.js";
import { referenceOf, STAND_IN_PATH } from "../../shared/analysis/reference-name.js";
import { searchText } from "../../shared/analysis/search-text.js";
import { labelOf } from "../../shared/data/summary-text.js";
import { voidsEvidence } from "../../shared/estimate/bayes-factors.js";
import {
  formatCount,
  formatDuration,
  formatEstimate,
  formatNumber,
  formatPercent,
  formatQuantiles,
  UNKNOWN,
} from "../../shared/format.js";
import { hyperparametersFirst, leadingQuantities, variablesOf } from "../../shared/names.js";
import type { Result } from "../../shared/run/stored/result.js";
import { dataLines } from "../data-text.js";
import { columnWidths, printable, type Style, table, warningText, wrap } from "../terminal.js";

const MOST_ROWS = 40;
/** An array that could never be shown whole, such as a pointwise log likelihood, gets no more rows than these. */
const ROWS_OF_LONG_ARRAY = 3;
const MOST_OF_MODES = { rows: 8, quantities: 4 };
const LONGEST_NAME = 32;
const LABEL_WIDTH = 14;

type Quantity = Result["quantities"][string];

function shortName(name: string): string {
  const characters = [...printable(name)];
  if (characters.length <= LONGEST_NAME) return characters.join("");
  return `${characters.slice(0, LONGEST_NAME - 9).join("")}…${characters.slice(-8).join("")}`;
}

function rowOf(name: string, { mean, mcse, interval, sd, quantiles, ess }: Quantity, doubted: boolean): string[] {
  return [
    shortName(name) + (doubted ? " !" : ""),
    ...[mean, ...interval].map((value) => formatEstimate(value, mcse)),
    Number.isFinite(ess) ? formatCount(ess) : UNKNOWN,
    formatNumber(sd),
    ...formatQuantiles({ quantiles, sd }),
  ];
}

function namesShown(names: readonly string[]): string[] {
  const candidates = [...variablesOf(names).values()]
    .flatMap((entries) => (entries.length > MOST_ROWS ? entries.slice(0, ROWS_OF_LONG_ARRAY) : entries))
    .map((position) => names[position]);
  const chosen = new Set(leadingQuantities(candidates, MOST_ROWS).map((position) => candidates[position]));
  return hyperparametersFirst(names)
    .map((position) => names[position])
    .filter((name) => chosen.has(name));
}

function quantityTable({ quantities, warnings, run }: Result, confidence: string, { bold, dim }: Style): string[] {
  const names = Object.keys(quantities);
  const shown = namesShown(names);
  const doubted = new Set(warnings.flatMap((warning) => warning.quantities ?? []));
  const header = ["", "mean", "from", "to", "ESS", "sd", "5%", "50%", "95%"];
  const labelled = (name: string): string => `${name} ${labelOf(name, run.data) ?? ""}`.trimEnd();
  const rows = [header, ...shown.map((name) => rowOf(labelled(name), quantities[name], doubted.has(name)))];
  const widths = columnWidths(rows);
  const span = (first: number, last: number): number =>
    widths.slice(first, last + 1).reduce((sum, width) => sum + width + 2, -2);
  const groups = [
    { label: `${confidence} MC interval`, first: 2, last: 3 },
    { label: "posterior quantiles", first: 6, last: 8 },
  ];
  for (const { label, first, last } of groups) widths[first] += Math.max(0, label.length - span(first, last));
  const labels = groups.reduce((line, { label, last }) => line + label.padStart(span(0, last) - line.length), "");
  const [head, ...body] = table(rows, widths);
  const hidden = names.length - shown.length;
  return [
    bold(labels),
    bold(head),
    ...body,
    ...(hidden > 0 ? [`… and ${formatCount(hidden)} more quantities, in result.json`] : []),
    dim("The Monte Carlo (MC) interval is the error of the mean, and shrinks with more"),
    dim("tours. The sd and the quantiles describe the posterior itself."),
  ];
}

function modeLines({ modes }: Result, { bold, dim }: Style): string[] {
  const shown = modesTable(modes, MOST_OF_MODES);
  if (!shown) return [];
  const [head, ...body] = table([
    ["mode", "weight", ...shown.names.map(shortName)],
    ...shown.rows.map(({ weight, cells }, index) => [String(index + 1), weight, ...cells.map(({ mean }) => mean)]),
  ]);
  const omissions = shown.omissions.map((sentence) => wrap(sentence, 80, ""));
  if (body.length === 0) return omissions;
  const legend = dim("Each mode's weight ± its standard error, and the means within it.");
  return [bold(head), ...body, ...omissions, legend, MEAN_BETWEEN_MODES];
}

function evidencePathTable(
  { evidencePath = [], tuning, run }: Result,
  confidence: string,
  { bold, dim }: Style,
): string[] {
  if (evidencePath.length === 0) return [];
  const [head, ...body] = table([
    ["level", "β", "log Z(β)", `${confidence} MC interval`],
    ...evidencePath.map(({ beta, mean, mcse, interval }, level) => {
      const [value, from, to] = [mean, ...interval].map((x) => formatEstimate(x, mcse));
      return [String(level), formatNumber(beta, 4), value, mcse > 0 ? `${from} to ${to}` : UNKNOWN];
    }),
  ]);
  const note = referenceOf(run.model.name, tuning) === "stand-in" ? [dim(wrap(STAND_IN_PATH, 80, ""))] : [];
  return [bold(head), ...body, ...note];
}

function summary(
  { logEvidence, normalizedLogEvidence: normalized, tours, tuning, evaluations, search, warnings, run }: Result,
  confidence: string,
): string[] {
  const evidence = formatEstimate(logEvidence.mean, logEvidence.mcse);
  const withInterval = ({ mean, mcse, interval }: Result["logEvidence"]): string =>
    `${formatEstimate(mean, mcse)}, ${confidence} MC interval ${interval.map((end) => formatEstimate(end, mcse)).join(" to ")}`;
  const doubted = normalized
    ? `${evidence} as written, with a prior whose mass is not 1`
    : `${evidence}, but not for comparing models: see the warnings`;
  const effectiveness = `effectiveness ${formatNumber(tours.effectiveness, 2)} (limit ${formatNumber(tours.limit, 2)})`;
  const { repairs = 0 } = tuning;
  const repaired = repairs > 0 ? `, after ${repairs} repair${repairs === 1 ? "" : "s"}` : "";
  const total = evaluations.tuning + evaluations.tours;
  const withGradients = evaluations.gradients ? `, ${formatCount(evaluations.gradients)} with gradients,` : "";
  const lines = [
    ["log evidence", warnings.some(voidsEvidence) ? doubted : withInterval(logEvidence)],
    ...(normalized ? [["  normalized", withInterval(normalized)]] : []),
    ["tours", `${formatCount(tours.count)}, ${effectiveness}, precision ${formatNumber(tours.precision, 2)}`],
    [
      "tuning",
      `${tuning.levels} level${tuning.levels === 1 ? "" : "s"}, barrier ${formatNumber(tuning.barrier, 2)}, ${referenceOf(run.model.name, tuning)} reference${repaired}`,
    ],
    [
      "search",
      wrap(searchText(search, run.settings), 80 - LABEL_WIDTH, "").replaceAll("\n", `\n${" ".repeat(LABEL_WIDTH)}`),
    ],
    ["work", `${formatCount(total)} evaluations${withGradients} in ${formatDuration(run.timings.elapsedSeconds)}`],
    ["AWS", `${formatCount(run.lambdaSeconds)} Lambda seconds, about $${formatNumber(run.dollars, 2)}`],
  ];
  const known: Record<string, boolean> = { work: true, AWS: run.lambdaSeconds > 0 };
  return lines
    .filter(([label]) => known[label] ?? tours.count > 0)
    .map(([label, text]) => label.padEnd(LABEL_WIDTH) + text);
}

/** A result for people. Warnings come last, where the eye rests. */
export function resultText(result: Result, paint: Style, width: number): string {
  const confidence = formatPercent(result.run.settings.confidence);
  const status = result.status === "complete" ? paint.green("complete") : paint.yellow("incomplete");
  const blocks = [
    [`${paint.bold(printable(result.run.model.name))}: ${status}`],
    dataLines(result.run.data, paint, width),
    result.tours.count > 0 ? quantityTable(result, confidence, paint) : [],
    modeLines(result, paint),
    result.tours.count > 0 ? evidencePathTable(result, confidence, paint) : [],
    summary(result, confidence),
    result.warnings.map((warning) => warningText(warning, paint, width)),
  ];
  return `${blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join("\n"))
    .join("\n\n")}\n`;
}
