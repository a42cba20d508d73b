import type { Warning } from "../shared/errors.js";
import type { QuantityEstimate } from "../shared/estimate/quantity.js";

export type Style = Record<"bold" | "dim" | "red" | "yellow" | "green", (text: string) => string>;

/** Colours for a terminal, and none for a pipe or under NO_COLOR. */
export function style(stream: { isTTY?: boolean }, env: NodeJS.ProcessEnv = process.env): Style {
  const on = stream.isTTY === true && !env.NO_COLOR && env.TERM !== "dumb";
  const paint = (open: number, close: number) => (text: string) =>
    on && text ? `\x1b[${open}m${text}\x1b[${close}m` : text;
  return { bold: paint(1, 22), dim: paint(2, 22), red: paint(31, 39), yellow: paint(33, 39), green: paint(32, 39) };
}

/** Users' text with its control characters spelled out, so that it cannot move the cursor or reorder a line. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, (character) => {
    return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });
}

/** The same for a message of several lines. */
export function printableLines(text: string): string {
  return text.replaceAll("\t", "  ").split(/\r?\n/).map(printable).join("\n");
}

export const UNKNOWN = "–";

/** A number to some significant digits, in full where that is short. */
export function formatNumber(value: number | null | undefined, digits = 3): string {
  if (typeof value !== "number" || Number.isNaN(value)) return UNKNOWN;
  if (value === 0 || !Number.isFinite(value)) return String(value);
  const size = Math.abs(value);
  if (size < 1e-4 || size >= 10 ** Math.max(7, digits)) return value.toExponential(digits - 1);
  return value.toFixed(Math.max(0, digits - 1 - Math.floor(Math.log10(size))));
}

/** A number to the place of the second significant digit of its error. */
export function formatEstimate(value: number | null | undefined, error: number | null | undefined): string {
  if (typeof value !== "number" || !Number.isFinite(value) || !error || !Number.isFinite(error))
    return formatNumber(value, 4);
  const place = Math.floor(Math.log10(error)) - 1;
  const digits = Math.floor(Math.log10(Math.abs(value))) - place + 1;
  const ordinary = place >= -6 && place <= 4 && digits <= 15;
  if (ordinary) return value.toFixed(Math.max(0, -place)).replace(/^-(?=[0.]+$)/, "");
  return formatNumber(value, Math.min(15, Math.max(1, digits)));
}

/**
 * The 5%, 50% and 95% quantiles: whole where they are, and otherwise to a small part of the posterior's spread. A heavy
 * tail makes the sd far larger than that, so the quartiles bound it.
 */
export function formatQuantiles({ quantiles, sd }: Pick<QuantityEstimate, "quantiles" | "sd">): string[] {
  const spread = Math.min(sd || Infinity, quantiles["0.75"] - quantiles["0.25"] || Infinity);
  return ["0.05", "0.5", "0.95"]
    .map((p) => quantiles[p])
    .map((value) =>
      Number.isInteger(value) ? formatNumber(value, 15).replace(/\.0+$/, "") : formatEstimate(value, spread / 3),
    );
}

export function formatCount(count: number): string {
  return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** A share as it was given: 95%, 99.9%. */
export function formatPercent(share: number): string {
  return `${Number((100 * share).toPrecision(7))}%`;
}

export function formatDuration(seconds: number): string {
  if (seconds < 9.95) return `${seconds.toFixed(1)} s`;
  if (seconds < 99.5) return `${Math.round(seconds)} s`;
  if (seconds < 5970) return `${(seconds / 60).toFixed(seconds < 597 ? 1 : 0)} min`;
  return seconds < 172_800 ? `${(seconds / 3600).toFixed(1)} h` : `${formatCount(seconds / 86_400)} days`;
}

/** The cells that text takes up: two for East Asian characters and emoji, none for combining marks. */
function widthOf(text: string): number {
  if (/^[ -~–…]*$/.test(text)) return text.length;
  const wide = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uff01-\uff60\u{1f300}-\u{1faff}]/gu;
  return [...text.replace(/\p{M}/gu, "").replace(wide, "..")].length;
}

export function columnWidths(rows: readonly (readonly string[])[]): number[] {
  const widths: number[] = [];
  for (const row of rows) {
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, widthOf(cell));
  }
  return widths;
}

/** Lines of aligned columns: the first to the left, the others to the right. Cells must be printable. */
export function table(rows: readonly (readonly string[])[], widths = columnWidths(rows)): string[] {
  const aligned = (cell: string, column: number): string => {
    const padding = " ".repeat(widths[column] - widthOf(cell));
    return column === 0 ? cell + padding : padding + cell;
  };
  return rows.map((row) => row.map(aligned).join("  ").trimEnd());
}

/** Breaks prose at spaces, indenting every line after the first. */
export function wrap(text: string, width: number, indent = "  "): string {
  const lines = [""];
  for (const word of text.split(" ")) {
    const last = lines.length - 1;
    if (lines[last].trim() !== "" && lines[last].length + 1 + word.length > width) lines.push(indent + word);
    else lines[last] += lines[last] === "" ? word : ` ${word}`;
  }
  return lines.join("\n");
}

export function warningText({ code, message }: Warning, paint: Style, width: number): string {
  return paint.yellow(wrap(printable(`Warning (${code}): ${message}`), Math.min(width, 100)));
}

/** A path as it must be typed in a shell. */
export function shellWord(text: string): string {
  return printable(/^[\w./:@=+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);
}
