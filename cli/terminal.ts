import type { Warning } from "../shared/errors.js";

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
