import type { DataSummary } from "../shared/data/summary.js";
import { summaryLines } from "../shared/data/summary-text.js";
import { printable, type Style, wrap } from "./terminal.js";

const LABEL = "data  ";
const WIDEST = 100;

/** What was read, and then the hints. */
export function dataLines(summary: DataSummary | undefined, { yellow }: Style, width: number): string[] {
  if (!summary) return [];
  const indent = " ".repeat(LABEL.length);
  const fitted = (text: string): string =>
    wrap(printable(text), Math.min(width, WIDEST) - indent.length).replaceAll("\n", `\n${indent}`);
  return [
    ...summaryLines(summary).map((line, i) => (i === 0 ? LABEL : indent) + fitted(line)),
    ...summary.hints.map((hint) => yellow("hint".padEnd(LABEL.length) + fitted(hint))),
  ];
}
