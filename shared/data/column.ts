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
import { faultyEntry, type Note } from "./entries.js";
import { gappedEntry } from "./gaps.js";
import { type DataOptions, isKeptAsText } from "./options.js";
import { isInexactInteger, mergedSpellings } from "./spellings.js";

/** What a column needs to know of its file. */
export interface ColumnContext {
  /** "file, line 7", for a row. */
  place(row: number): string;
  separator: string;
  /** The decimal marks that the file's cells prove. */
  decimals: ReadonlySet<Decimal | undefined>;
  garbled: boolean;
  /** Whether the file itself says that a cell is text: by quotes that its numbers lack, or by the cell's type. */
  isMarkedAsText(cell: string): boolean;
  /** Why a cell has no value, as the rest of a sentence, if a workbook says so. */
  cellFault?(cell: string): string | undefined;
  options: DataOptions;
}

/** A column's numbers or texts; or, if a cell is empty or unreadable, an entry that is an error to use. */
export interface Column {
  entry: unknown;
  note?: Note;
}

/** The mark for a column whose own cells prove none, such as "1,500"; undefined if that is in doubt. */
function assumedDecimal(cell: string, { separator, decimals }: ColumnContext): Decimal | undefined {
  const [point, comma] = [decimals.has("."), decimals.has(",")];
  if (cell.includes(".")) return (point && !comma) || (!comma && separator !== ";") ? "." : undefined;
  if (point !== comma) return point ? "." : ",";
  return !point && separator === ";" ? "," : undefined;
}

class ColumnReader {
  constructor(
    private readonly name: string,
    private readonly cells: string[],
    private readonly context: ColumnContext,
  ) {}

  read(): Column {
    const { cells, context } = this;
    const { cellFault } = context;
    const broken = cellFault ? cells.findIndex(cellFault) : -1;
    if (broken >= 0) return this.fault(broken, cellFault?.(cells[broken]) ?? "");
    if (isKeptAsText(this.name, context.options)) return this.text((cell) => cell === "");
    if (context.separator !== ";" && !context.decimals.has(",") && cells.every(isPlainNumber)) {
      return this.numbers(cells.map(Number));
    }
    const present = cells.filter((cell) => !isMissing(cell));
    const truths = present.some((cell) => parseTruth(cell) !== undefined);
    const readable = (cell: string): boolean => isNumber(cell) || (truths && parseTruth(cell) !== undefined);
    if (2 * present.filter(readable).length < present.length) return this.text((cell) => cell === "" || cell === "NA");
    const bad = cells.findIndex((cell) => !readable(cell) && !isMissing(cell));
    if (bad < 0) return this.parse(truths ? { isLogical: true } : undefined);
    return this.fault(
      bad,
      `, but the rest of that column is numbers. Correct it or, if the column holds labels, give ${this.textFlag}.`,
    );
  }

  private get textFlag(): string {
    return `--text ${/^[\w.]+$/.test(this.name) ? this.name : quote(this.name)}`;
  }

  private problem(row: number, rest: string): string {
    const cell = this.cells[row];
    return `${this.context.place(row)}: ${quote(this.name)} is ${cell === "" ? "empty" : quote(cell)}${rest}`;
  }

  private fault(row: number, rest: string): Column {
    return { entry: faultyEntry(this.problem(row, rest)) };
  }

  private text(isGap: (cell: string) => boolean): Column {
    const { cells, context } = this;
    const foreign = cells.findIndex((cell) => (context.garbled ? /[^\0-\x7f]/ : /\ufffd/).test(cell));
    if (foreign >= 0)
      return this.fault(foreign, ", which seems to be in an unknown code page. Save the file as UTF-8.");
    const values = cells.map((cell) => (isGap(cell) ? Number.NaN : cell.normalize()));
    const gap = cells.findIndex(isGap);
    if (gap < 0) return { entry: values };
    if (!cells.includes("NA") || !isGap("NA"))
      return { entry: gappedEntry(values, this.problem(gap, "."), context.options) };
    const hint = `"NA" in ${quote(this.name)} counts as a gap. If it is a label, give ${this.textFlag}.`;
    return { entry: gappedEntry(values, this.problem(gap, `. ${hint}`), context.options), note: { hint } };
  }

  /** Reads cells that are all numbers or gaps, with the decimal mark that they or the file prove. */
  private parse(note: Note | undefined): Column {
    const { cells, context } = this;
    const has = (mark: RegExp) => (cell: string) => mark.test(cell) && !isMissing(cell);
    const marked = cells.findIndex(has(/[.,]/));
    const proof = cells.find(provenDecimal);
    const decimal = proof ? provenDecimal(proof) : marked < 0 ? "." : assumedDecimal(cells[marked], context);
    if (decimal === undefined || (!proof && cells.some(has(/\./)) && cells.some(has(/,/)))) {
      const readings = `${parseNumber(cells[marked], ".")} or ${parseNumber(cells[marked], ",")}`;
      const advice =
        "Save the numbers without thousands separators, and with commas between the columns and decimal points.";
      return this.fault(marked, `, which may mean ${readings}. ${advice}`);
    }
    const numbers = cells.map((cell) => parseNumber(cell, decimal) ?? parseTruth(cell) ?? Number.NaN);
    const other = numbers.findIndex((value, row) => Number.isNaN(value) && !isMissing(cells[row]));
    if (other < 0) return this.numbers(numbers, note);
    return this.fault(other, `, but that column also has ${quote(proof ?? "")}. Use one decimal mark.`);
  }

  private numbers(numbers: number[], note?: Note): Column {
    const { cells, context } = this;
    const merged = mergedSpellings(cells, numbers);
    if (merged?.every((cell) => isInexactInteger(cell) || context.isMarkedAsText(cell))) {
      const hint = `${quote(this.name)} is kept as text: as numbers, ${merged.map(quote).join(" and ")} would be the same.`;
      return { ...this.text(isMissing), note: { hint } };
    }
    const hint =
      merged &&
      `${quote(this.name)} has ${merged.map(quote).join(" and ")}, read as one number. If they are labels, give ${this.textFlag}.`;
    const noted = hint ? { ...note, hint } : note;
    const gap = numbers.findIndex(Number.isNaN);
    if (gap < 0) return { entry: numbers, note: noted };
    const rest = numbers.every(Number.isNaN) ? "" : ", but the rest of that column is numbers";
    const hasEnded = gap > 0 && cells.slice(gap).every((cell) => cell === "");
    const length = hasEnded
      ? ` It ends after ${gap} of the ${cells.length} rows, so the columns have unequal lengths.`
      : "";
    return { entry: gappedEntry(numbers, this.problem(gap, `${rest}.${length}`), context.options), note: noted };
  }
}

export function readColumn(name: string, cells: string[], context: ColumnContext): Column {
  return new ColumnReader(name, cells, context).read();
}
