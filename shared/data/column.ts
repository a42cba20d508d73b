import {
  type Decimal,
  isMissing,
  isNumber,
  isPlainNumber,
  parseNumber,
  parseTruth,
  provenDecimal,
  quote,
} from "./cells.js";
import { type Entries, faultyEntry } from "./entries.js";
import type { DataOptions } from "./options.js";

/** What a column needs to know of its file. */
export interface ColumnContext extends Pick<DataOptions, "missing"> {
  /** "file, line 7", for a row. */
  place(row: number): string;
  separator: string;
  /** The decimal marks that the file's cells prove. */
  decimals: ReadonlySet<Decimal | undefined>;
  garbled: boolean;
}

/** The mark for a column whose own cells prove none, such as "1,500"; undefined if that is in doubt. */
function assumedDecimal(cell: string, { separator, decimals }: ColumnContext): Decimal | undefined {
  const [point, comma] = [decimals.has("."), decimals.has(",")];
  if (cell.includes(".")) return (point && !comma) || (!comma && separator !== ";") ? "." : undefined;
  if (point !== comma) return point ? "." : ",";
  return !point && separator === ";" ? "," : undefined;
}

/** A column's numbers or texts; or, if a cell is empty or unreadable, an entry that is an error to use. */
export function readColumn(name: string, cells: string[], context: ColumnContext): number[] | string[] | Entries {
  if (context.separator !== ";" && !context.decimals.has(",") && cells.every(isPlainNumber)) return cells.map(Number);
  const fault = (row: number, problem: string): Entries => {
    const shown = cells[row] === "" ? "empty" : quote(cells[row]);
    return faultyEntry(`${context.place(row)}: ${quote(name)} is ${shown}${problem}`);
  };
  const present = cells.filter((cell) => !isMissing(cell));
  const truths = present.some((cell) => parseTruth(cell) !== undefined);
  const readable = (cell: string): boolean => isNumber(cell) || (truths && parseTruth(cell) !== undefined);

  if (2 * present.filter(readable).length < present.length) {
    const empty = cells.findIndex((cell) => cell === "" || cell === "NA");
    if (empty >= 0) return fault(empty, ". Fill it in or remove the row.");
    const foreign = cells.findIndex((cell) => (context.garbled ? /[^\0-\x7f]/ : /\ufffd/).test(cell));
    if (foreign >= 0) return fault(foreign, ", which seems to be in an unknown code page. Save the file as UTF-8.");
    return cells.map((cell) => cell.normalize());
  }

  const bad = cells.findIndex((cell) => !readable(cell) && !(context.missing === "keep" && isMissing(cell)));
  if (bad >= 0) {
    const rest = present.length === 0 ? "" : ", but the rest of that column is numbers";
    const ended = cells.slice(bad).every((cell) => cell === "") && bad > 0;
    const length = ended
      ? ` It ends after ${bad} of the ${cells.length} rows, so the columns have unequal lengths.`
      : "";
    return fault(bad, `${rest}.${length} Fill it in or remove the row.`);
  }

  const marked = cells.findIndex((cell) => /[.,]/.test(cell) && !isMissing(cell));
  const proof = cells.find(provenDecimal);
  const decimal = proof ? provenDecimal(proof) : marked < 0 ? "." : assumedDecimal(cells[marked], context);
  const mixed = !proof && cells.some((cell) => cell.includes(".")) && cells.some((cell) => cell.includes(","));
  if (decimal === undefined || mixed) {
    const readings = `${parseNumber(cells[marked], ".")} or ${parseNumber(cells[marked], ",")}`;
    const advice =
      "Save the numbers without thousands separators, and with commas between the columns and decimal points.";
    return fault(marked, `, which may mean ${readings}. ${advice}`);
  }
  const numbers = cells.map((cell) => parseNumber(cell, decimal) ?? parseTruth(cell) ?? Number.NaN);
  const other = numbers.findIndex((value, row) => Number.isNaN(value) && !isMissing(cells[row]));
  return other < 0 ? numbers : fault(other, `, but that column also has ${quote(proof ?? "")}. Use one decimal mark.`);
}
