import { InputError } from "../errors.js";
import { isMissing, isNumber } from "./cells.js";
import type { Row } from "./header.js";

/** What starts a comment in NumPy, gnuplot, MATLAB, Fortran and C. */
export const COMMENT_MARK = /^(#+|%+|!|\/\/)\s*/;

/** The ways to cut a comment into names: by the table's separator, which comes first, and by others. */
function readings({ cells }: Row, separator: string): string[][] {
  const text = cells.join(separator).replace(COMMENT_MARK, "");
  // A unit in brackets belongs to the name before it.
  const cuts = [separator === " " ? /[,;]? +(?![ ([])/ : separator, /\s*[,;\t]\s*/, /\s+(?![\s([])/];
  return cuts.map((cut) => text.split(cut).map((name) => name.trim()));
}

/**
 * The header of a table that has it as a comment, as `numpy.savetxt` writes it: the last comment above the first row
 * that has a name for each column. Undefined if the first row may be the header itself.
 */
export function commentedHeader(source: string, comments: Row[], rows: Row[], separator: string): Row | undefined {
  const [first, second = first] = rows;
  const above = comments.filter(({ line }) => line < first?.line).reverse();
  if (above.length === 0 || !first.cells.some(isNumber)) return undefined;
  const isValue = (cell = ""): boolean => isNumber(cell) || isMissing(cell);
  const width = first.cells.findLastIndex(Boolean) + 1;
  const allNumbers = first.cells.every(isValue);
  if (!allNumbers && first.cells.some((cell, j) => isValue(cell) !== isValue(second.cells[j]))) return undefined;
  const fits = (names: string[]): boolean =>
    names.length === width && names.every((name) => /\p{L}/u.test(name) && !isNumber(name));
  for (const comment of above) {
    const [own, ...others] = readings(comment, separator);
    // A first row with text in it may be a header such as `country,2019`, so a comment must then be plainly a list of names.
    const names = allNumbers ? [own, ...others].find(fits) : fits(own) && !/\s/.test(own.join("")) && own;
    if (names) return { cells: names, line: comment.line };
    // "#" may also head a column that numbers the rows.
    const isNumbered = comment.cells[0] === "#" && rows.every(({ cells }) => /^\d+$/.test(cells[0]));
    if (isNumbered && comment.cells.length === width) return comment;
  }
  if (!allNumbers) return undefined;
  throw new InputError(
    `${source}, line ${first.line}: the first row holds numbers, and no comment above it has a name for each of its ` +
      `${width} columns. Add a header that names each column.`,
  );
}
