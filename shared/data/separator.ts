import { isNumber } from "./cells.js";
import { commonest, extent, type Row } from "./header.js";
import { split } from "./split.js";

/** In order of preference: decimal commas make a table with semicolons look as if it had commas too. */
const SEPARATORS = ["\t", ";", ",", "|", " "];
/** For a table of one column: decoding has refused any file that holds this character. */
const NO_SEPARATOR = "\0";
export const SAMPLE_ROWS = 200;

/** The text with one space for each run of spaces and tabs outside quotes, and none at either end of a line. */
export function withSingleSpaces(text: string): string {
  return text.replace(/("[^"\n]*")|[ \t]+/g, (_, quoted?: string) => quoted ?? " ").replace(/^ | $/gm, "");
}

function sampleRows(text: string, separator: string): Row[] {
  const rows: Row[] = [];
  try {
    split(text, separator, { rows, comments: [] }, { relax_quotes: true, to: SAMPLE_ROWS });
  } catch {
    // The rows before the fault are enough to judge by.
  }
  return rows;
}

/** How well a separator explains the start of a file: rows of one length, and cells that are numbers. */
function score(text: string, separator: string): number {
  const rows = sampleRows(text, separator);
  const width = commonest(rows.map(({ cells }) => cells.length));
  const fitting = rows.filter(({ cells }) => cells.length === width);
  const cells = fitting.flatMap((row) => row.cells).filter(Boolean);
  const numbers = cells.filter(isNumber).length / Math.max(1, cells.length);
  if (width < 2 || (separator === " " && numbers < 0.25)) return 0;
  return separator === " " ? Number.MIN_VALUE : fitting.length / rows.length + numbers;
}

/** One column with decimal commas: a header with no comma, then nothing but numbers. */
function isOneColumn(sample: string): boolean {
  const lines = sample.split("\n").map((line) => line.trim());
  const body = lines.filter(Boolean);
  const first = body.findIndex(isNumber);
  if (first < 1 || /[,;\t|]/.test(body[first - 1])) return false;
  // "1 200" may be one number or two, and "1,5" too. A comment with two names, or a row that can only be two, decides.
  const words = (line: string): number => line.replace(/^# /, "").split(/ +/).length;
  const header = body[first - 1];
  const isSpaced = words(header) > 1 && body.slice(first).every((line) => words(line) === words(header));
  if (
    header.startsWith("# ")
      ? words(header) > 1 && /[, ]/.test(body[first])
      : isSpaced && !body.slice(first).every(isNumber)
  )
    return false;
  return body.slice(first).every((line) => isNumber(line) || !/[,;\t|]/.test(line));
}

/** Whether the rows under the header are as long as it is, and have each value but a row name under a name. */
function fitsUnderNames(rows: Row[]): boolean {
  const at = rows.findLastIndex(
    (row, i) => !row.cells.some(isNumber) && rows.slice(0, i).every((title) => extent(title) < extent(row)),
  );
  const names = rows[at]?.cells ?? [];
  const fits = ({ cells }: Row): boolean =>
    cells.length === names.length && cells.every((cell, j) => cell === "" || j === 0 || names[j] !== "");
  return at >= 0 && rows.slice(at + 1).every(fits);
}

/** Whether pandas wrote the rows with their index: a count from 0, with one separator in place of its name. */
function hasUnnamedIndex(rows: Row[]): boolean {
  const at = rows.findIndex(({ cells }) => cells[0] === "");
  const isHeader = at >= 0 && rows[at].cells.slice(1, extent(rows[at])).every(Boolean);
  return isHeader && rows.slice(at + 1).every(({ cells }, i) => cells[0] === String(i)) && at + 1 < rows.length;
}

/**
 * Whether runs of spaces or tabs line the columns up. If not, each one separates two cells, and a run holds empty ones,
 * as pandas writes gaps. Unless that fits the header, whichever gives more rows of one length is taken.
 */
export function isLinedUp(sample: string, separator: string): boolean {
  const single = withSingleSpaces(sample);
  if (!/[ \t]/.test(separator) || single === sample) return false;
  const written = sampleRows(sample, separator);
  if (fitsUnderNames(written) || hasUnnamedIndex(written)) return false;
  const [asRuns, asWritten] = [sampleRows(single, " "), written].map((rows) => {
    const width = commonest(rows.map(({ cells }) => cells.length));
    return rows.filter(({ cells }) => cells.length !== width).length;
  });
  return separator === " " ? asRuns <= asWritten : asRuns === 0 && asWritten > 0 && /\t\t/.test(sample);
}

export function chooseSeparator(sample: string): string {
  if (isOneColumn(sample)) return NO_SEPARATOR;
  const scores = SEPARATORS.map((separator) => (sample.includes(separator) ? score(sample, separator) : 0));
  if (Math.max(...scores) > 0) return SEPARATORS[scores.indexOf(Math.max(...scores))];
  if (score(withSingleSpaces(sample), " ") > 0) return " ";
  // Most rows have one cell. If the first has more, the others are short.
  return SEPARATORS.slice(0, 3).find((separator) => sample.split("\n", 1)[0].includes(separator)) ?? NO_SEPARATOR;
}
