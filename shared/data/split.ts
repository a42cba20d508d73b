import { parse } from "csv-parse/sync";
import type { Row } from "./header.js";

/** The rows of a file, and apart from them the lines that start with "# ". */
export interface Lines {
  rows: Row[];
  comments: Row[];
}

/** Adds to `lines` as it goes, so that they are there after an error. */
export function split(
  text: string,
  separator: string,
  { rows, comments }: Lines,
  options: { relax_quotes: boolean; to?: number },
): void {
  parse(text, {
    ...options,
    delimiter: separator,
    record_delimiter: "\n",
    relax_column_count: true,
    skip_empty_lines: true,
    trim: separator !== " ",
    on_record: (record: string[], { lines }) => {
      const breaks = record.reduce((sum, cell) => sum + (cell.includes("\n") ? cell.split("\n").length - 1 : 0), 0);
      // Lenient quoting must not let a stray quote swallow the rows after it.
      if (breaks > 0 && options.relax_quotes && options.to === undefined) throw new Error("A cell spans lines");
      const cells = record.map((cell) => cell.trim());
      const comment = /^#\s/.test(cells[0]) || (cells[0] === "#" && (cells.length === 1 || separator === " "));
      if (cells.length === 1 || cells.some(Boolean)) (comment ? comments : rows).push({ cells, line: lines - breaks });
      return null;
    },
  });
}
