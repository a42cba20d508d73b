import { InputError } from "../errors.js";
import { isCensored, isMissing, isNumber } from "./cells.js";
import { type DataOptions, isKeptAsText } from "./options.js";

/** A row of a table's file, with trimmed cells. */
export interface Row {
  cells: string[];
  /** The line on which it starts. */
  line: number;
}

export function commonest(values: number[]): number {
  const counts = new Map<number, number>();
  let best = 0;
  for (const value of values) {
    counts.set(value, (counts.get(value) ?? 0) + 1);
    if ((counts.get(value) ?? 0) >= (counts.get(best) ?? 0)) best = value;
  }
  return best;
}

/** The most rows that may stand above the header. */
const MOST_TITLE_ROWS = 50;

/** The cells up to the last that is filled. */
export function extent({ cells }: Row): number {
  return cells.findLastIndex(Boolean) + 1;
}

function hasNumber(row: Row): boolean {
  return row.cells.some(isNumber);
}

function looksLikeData(row: Row | undefined): boolean {
  return (row?.cells ?? []).some((cell) => isNumber(cell) || (cell !== "" && isMissing(cell)));
}

/**
 * Whether a row with no number is data, such as `north,<0.1`. It may also be the lower of two rows of names, such as
 * `town,<18,>65`; but then the upper one has a name that spans several columns.
 */
function isCensoredRow(rows: Row[], at: number): boolean {
  const [above, row] = [rows[at - 1], rows[at]];
  if (above?.line !== row.line - 1 || hasNumber(above) || !row.cells.some(isCensored)) return false;
  return above.cells.some(isCensored) || new Set(above.cells.filter(Boolean)).size === extent(row);
}

/** The header is the row of names, as wide as the table, under which numbers start. Titles and notes come before. */
export function findHeader(source: string, rows: Row[], options: DataOptions): number {
  const sample = rows.slice(0, 4 * MOST_TITLE_ROWS);
  const width = commonest(sample.map(extent));
  const spans = (row: Row): boolean => extent(row) >= width;
  // R writes no name above its row names.
  const spansButRowNames = (row: Row): boolean => extent(row) === width - 1 && row.cells.length === width - 1;
  const top = rows.slice(0, MOST_TITLE_ROWS);
  const named = top.findIndex((row) => spans(row) && row.cells.some((cell) => isKeptAsText(cell, options)));
  if (named >= 0) return named;
  const aboveNumbers = top.findIndex(
    (row, i) => (spans(row) || spansButRowNames(row)) && !hasNumber(row) && looksLikeData(rows[i + 1]),
  );
  const numeric = sample.filter(hasNumber).length;
  if (aboveNumbers >= 0 && numeric >= (sample.length - aboveNumbers - 1) / 2) {
    let header = aboveNumbers;
    while (isCensoredRow(sample, header)) header--;
    return header;
  }
  const first = Math.max(0, top.findIndex(spans));
  if (!rows[first].cells.slice(0, width).every(isNumber)) return first;
  // A header that is too narrow: the rows under it are reported.
  if (first > 0) return first - 1;
  throw new InputError(
    `${source}, line ${rows[0].line}: the first row holds numbers. Add a header that names each column.`,
  );
}

/**
 * Whether the rows start with a name that has no header, as R's `write.table` gives. A stray separator or a decimal
 * comma makes rows one cell too long as well, so the names must be distinct, and text, quoted or a count from 1.
 * In aligned columns they may count from 0, as pandas prints them.
 */
export function hasRowNames(header: Row, body: Row[], quoted: boolean, isAligned: boolean): boolean {
  const width = header.cells.length + 1;
  if (!body.every(({ cells }) => cells.length === width) || body.every((row) => extent(row) < width)) return false;
  const names = body.map(({ cells }) => cells[0]);
  if (new Set(names).size < names.length) return false;
  if (isAligned && names.every((name, i) => name === String(i))) return true;
  return quoted || !names.some(isNumber) || names.every((name, i) => name === String(i + 1));
}
