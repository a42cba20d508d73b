import { InputError } from "../errors.js";
import { provenDecimal, quote } from "./cells.js";
import { readColumn } from "./column.js";
import type { Decoded } from "./decode.js";
import { type Entries, faultyEntry, TABLES } from "./entries.js";
import { extent, findHeader, hasRowNames } from "./header.js";
import { MAX_VALUES, pastLimit } from "./limits.js";
import type { DataOptions } from "./options.js";
import { type Row, readRows } from "./records.js";

/** A header cell without the invisible characters that pasting leaves in it. */
function columnName(cell: string): string {
  return cell
    .replace(/[\u200b-\u200f\u2060]/g, "")
    .trim()
    .normalize();
}

/**
 * A row of plain words straight above the header may be the real header, with units or a bad first row under it.
 * A model that asks for one of those words is told so.
 */
function namesAbove(file: string, above: Row | undefined, header: Row): [string, unknown][] {
  if (above?.line !== header.line - 1 || extent(above) !== extent(header)) return [];
  if (!above.cells.every((cell) => /^[\w.]*$/.test(cell))) return [];
  return above.cells.filter(Boolean).map((name) => {
    const cell = quote(header.cells[above.cells.indexOf(name)]);
    const problem = `${quote(name)} is ${cell}, but the rest of that column is numbers. Fill it in or remove the row.`;
    return [name, faultyEntry(`${file}, line ${header.line}: ${problem}`)];
  });
}

/** A row of totals under a table would be read as one more observation. */
function refuseSummaryRow(source: string, body: Row[]): void {
  const { cells, line } = body[body.length - 1];
  const label = cells.find(Boolean) ?? "";
  if (!/^((grand |sub)?totals?|sum|average|mean|summe|gesamt):?$/i.test(label)) return;
  if (body.filter((row) => row.cells.includes(label)).length > 1) return;
  throw new InputError(
    `${source}, line ${line}: the last row is labelled ${quote(label)}, so it seems to sum up the others. ` +
      "Remove it or, if it is an observation, rename it.",
  );
}

/** The columns of a CSV or TSV file, each under its header. */
export function readTable(source: string, { text, garbled }: Decoded, { missing }: DataOptions): Entries {
  const { rows, separator } = readRows(source, text);
  const start = rows.length < 2 ? 0 : findHeader(source, rows);
  const header = rows[start];
  const body = rows.slice(start + 1);
  if (body.length === 0) throw new InputError(`${source} has no rows of data. It needs a header, and rows under it.`);
  const names = header.cells.map(columnName);
  if (hasRowNames(header, body, text.includes('\n"'))) names.unshift("");
  const long = body.find((row) => extent(row) > names.length);
  if (long) {
    throw new InputError(
      `${source}, line ${long.line}: the row has ${extent(long)} cells, but the header has ${names.length} ` +
        `(${names.slice(0, 20).map(quote).join(", ")}). Name every column, and put quotes around a cell that holds the separator.`,
    );
  }
  refuseSummaryRow(source, body);
  if (names.length * body.length > MAX_VALUES) throw pastLimit(source, MAX_VALUES, "values");

  // Entries are stored and hashed, so their messages name the file without its folder.
  const file = source.split(/[\\/]/).at(-1) ?? source;
  const place = (row: number): string => `${file}, line ${body[row].line}`;
  const columns = names.map((name, j) => (name === "" ? [] : body.map(({ cells }) => cells[j] ?? "")));
  const decimals = new Set(columns.map((cells) => provenDecimal(cells.find(provenDecimal) ?? "")));
  const entries = new Map<string, unknown>();
  names.forEach((name, j) => {
    if (name === "") return;
    const twice = `${file}, line ${header.line}: two columns are named ${quote(name)}. Rename one.`;
    entries.set(
      name,
      entries.has(name)
        ? faultyEntry(twice)
        : readColumn(name, columns[j], { place, separator, decimals, garbled, missing }),
    );
  });
  const shape = { columns: [...entries.keys()], rows: body.length };
  return Object.fromEntries([...namesAbove(file, rows[start - 1], header), ...entries, [TABLES, [shape]]]);
}
