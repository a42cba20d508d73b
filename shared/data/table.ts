import { InputError } from "../errors.js";
import { isNumber, provenDecimal, quote } from "./cells.js";
import { type ColumnContext, readColumn } from "./column.js";
import { type Entries, entriesOf, faultyEntry, type Note } from "./entries.js";
import { extent, type Row } from "./header.js";
import { MAX_VALUES, pastLimit } from "./limits.js";

/** A table's cells as text, from a delimited file or from a sheet. */
export interface Cells {
  /** The name in an error that is thrown now, and the one without a folder in a message that is stored. */
  source: string;
  file: string;
  /** What a row's number is called: "line" or "row". */
  unit: string;
  /** The row before the header. */
  above?: Row;
  header?: Row;
  body: Row[];
  hint?: string;
}

/** A header cell without the invisible characters that pasting leaves in it. */
function columnName(cell: string): string {
  return cell
    .replace(/[\u200b-\u200f\u2060]/g, "")
    .trim()
    .normalize();
}

/**
 * A row of plain words straight above the header may be the real header, with units or a bad first row under it.
 * A model that asks for one of those words is told which cell stands in the way.
 */
function namesAbove({ file, unit, above, body }: Cells, header: Row): [string, unknown][] {
  if (above?.line !== header.line - 1 || extent(above) !== extent(header)) return [];
  if (!above.cells.every((cell) => /^[\w.]*$/.test(cell))) return [];
  const holdsNumbers = (j: number): boolean => isNumber(body[0].cells[j] ?? "");
  const firstOfNumbers = Math.max(
    0,
    above.cells.findIndex((_, j) => holdsNumbers(j)),
  );
  return above.cells.filter(Boolean).map((name) => {
    const own = above.cells.indexOf(name);
    const j = holdsNumbers(own) ? own : firstOfNumbers;
    const problem = `${quote(above.cells[j])} is ${quote(header.cells[j])}, but the rest of that column is numbers.`;
    return [name, faultyEntry(`${file}, ${unit} ${header.line}: ${problem} Correct it or remove the row.`)];
  });
}

/** A row of totals under a table would be read as one more observation. */
function refuseSummaryRow({ source, unit, body }: Cells): void {
  const { cells, line } = body[body.length - 1];
  const label = cells.find(Boolean) ?? "";
  if (!/^((grand |sub)?totals?|sum|average|mean|summe|gesamt):?$/i.test(label)) return;
  if (body.filter((row) => row.cells.includes(label)).length > 1) return;
  throw new InputError(
    `${source}, ${unit} ${line}: the last row is labelled ${quote(label)}, so it seems to sum up the others. ` +
      "Remove it or, if it is an observation, rename it.",
  );
}

/** The columns of a table, each under its header. */
export function readTable(table: Cells, format: Omit<ColumnContext, "place" | "decimals">): Entries {
  const { source, file, unit, header, body, hint } = table;
  if (!header || body.length === 0) {
    throw new InputError(`${source} has no rows of data. It needs a header, and rows under it.`);
  }
  const names = header.cells.map(columnName);
  const long = body.find((row) => extent(row) > names.length);
  if (long) {
    throw new InputError(
      `${source}, ${unit} ${long.line}: the row has ${extent(long)} cells, but the header has ${names.length} ` +
        `(${names.slice(0, 20).map(quote).join(", ")}). Name every column, and put quotes around a cell that holds the separator.`,
    );
  }
  refuseSummaryRow(table);
  if (names.length * body.length > MAX_VALUES) throw pastLimit(source, MAX_VALUES, "values");

  const place = (row: number): string => `${file}, ${unit} ${body[row].line}`;
  const columns = names.map((name, j) => (name === "" ? [] : body.map(({ cells }) => cells[j] ?? "")));
  const decimals = new Set(columns.map((cells) => provenDecimal(cells.find(provenDecimal) ?? "")));
  const entries = new Map<string, unknown>();
  const notes = new Map<string, Note>();
  names.forEach((name, j) => {
    if (name === "") return;
    const twice = `${file}, ${unit} ${header.line}: two columns are named ${quote(name)}. Rename one.`;
    const { entry, note } = entries.has(name)
      ? { entry: faultyEntry(twice) }
      : readColumn(name, columns[j], { ...format, place, decimals });
    entries.set(name, entry);
    if (note) notes.set(name, note);
  });
  const shape = { file, columns: [...entries.keys()], rows: body.length, ...(hint && { hint }) };
  return entriesOf([...namesAbove(table, header), ...entries], [shape], notes);
}
