import type { CsvError } from "csv-parse/sync";
import { InputError } from "../errors.js";
import type { Row } from "./header.js";
import { MAX_NAMES, MAX_VALUES, pastLimit } from "./limits.js";
import { chooseSeparator, isLinedUp, SAMPLE_ROWS, withSingleSpaces } from "./separator.js";
import { type Lines, split } from "./split.js";

function requireWithinLimits(source: string, text: string, separator: string): void {
  let quoted = false;
  for (let i = 0, cells = 0, columns = 1; i < text.length; i++) {
    const character = text[i];
    if (character === '"') quoted = !quoted;
    if (character !== "\n" && character !== separator) continue;
    if (character === "\n") quoted = false;
    if (quoted) continue;
    columns = character === "\n" ? 1 : columns + 1;
    if (columns > MAX_NAMES) throw pastLimit(source, MAX_NAMES, "columns");
    if (++cells > MAX_VALUES) throw pastLimit(source, MAX_VALUES, "values");
  }
}

/** The rows of a CSV or TSV file that hold anything, and the separator that they use. */
export function readRows(source: string, file: string): Lines & { separator: string; isAligned: boolean } {
  // Excel's own way to name the separator.
  const declared = /^"?sep=(.)"?[,;\t ]*(?=\n)/i.exec(file);
  const written = file.slice(declared?.[0].length ?? 0);
  const sample = written
    .slice(0, 2 ** 18)
    .split("\n", SAMPLE_ROWS)
    .join("\n");
  const chosen = declared?.[1] ?? chooseSeparator(sample);
  const isAligned = !declared && isLinedUp(sample, chosen);
  const [text, separator] = isAligned ? [withSingleSpaces(written), " "] : [written, chosen];
  requireWithinLimits(source, text, separator);
  // The parser is several times slower on rows that are not as long as its first, so leading comments go apart.
  const [head] = /^(?:# [^"\n]*\n){0,100}/.exec(text) ?? [""];
  const parts = [head, head.replace(/.+/g, "") + text.slice(head.length)];
  let fault = "";
  for (const lenient of [false, true]) {
    const rows: Row[] = [];
    const comments: Row[] = [];
    try {
      for (const part of parts) split(part, separator, { rows, comments }, { relax_quotes: lenient });
      return { rows, comments, separator, isAligned };
    } catch (error) {
      const { code, lines } = error as CsvError;
      const after = rows.at(-1)?.line ?? 0;
      fault ||= `line ${code === "INVALID_OPENING_QUOTE" ? lines : after + 1}`;
    }
  }
  throw new InputError(
    `${source}, ${fault}: a quotation mark here is not closed, or not where it should be. ` +
      'Put quotes around the whole cell, and write a quote inside it as "".',
  );
}
