import { InputError } from "../errors.js";
import { isMissing, isNumber } from "./cells.js";
import { extent, type Row } from "./header.js";

/** What starts a comment in NumPy, gnuplot, MATLAB, Fortran and C. */
export const COMMENT_MARK = /^(#+|%+|!|\/\/)\s*/;

/** The ways to cut a comment into names: by the table's separator, which comes first, and by others. */
function readings({ cells }: Row, separator: string): string[][] {
  const text = cells.join(separator).replace(COMMENT_MARK, "");
  // A unit in brackets belongs to the name before it.
  const cuts = [separator === " " ? /[,;]? +(?![ ([])/ : separator, /\s*[,;\t]\s*/, /\s+(?![\s([])/];
  return cuts.map((cut) =>
    text
      .trim()
      .replace(/[,;]$/, "")
      .split(cut)
      .map((name) => name.trim()),
  );
}

/**
 * The header of a table that has it as a comment, as `numpy.savetxt` writes it: the last comment above the first row
 * that has a name for each column. Undefined if the first row may be the header itself.
 */
export function commentedHeader(source: string, comments: Row[], rows: Row[], separator: string): Row | undefined {
  const [first, second = first] = rows;
  const above = comments.filter(({ line }) => line < first?.line).reverse();
  if (above.length === 0 || first.cells[0] === "" || !first.cells.some(isNumber)) return undefined;
  const isValue = (cell = ""): boolean => isNumber(cell) || isMissing(cell);
  const width = extent(first);
  const allNumbers = first.cells.every(isValue);
  if (!allNumbers && first.cells.some((cell, j) => isValue(cell) !== isValue(second.cells[j]))) return undefined;
  const fits = (names: string[]): boolean =>
    names.length === width && names.every((name) => /\p{L}/u.test(name) && !isNumber(name));
  for (const comment of above) {
    const [own, ...others] = readings(comment, separator);
    // A first row with text in it may be a header such as `country,2019`, so a comment must then be plainly a list of names.
    const names = allNumbers ? [own, ...others].find(fits) : fits(own) && !/\s/.test(own.join("")) && own;
    if (names) return { cells: names, line: comment.line };
  }
  if (!allNumbers) return undefined;
  throw new InputError(
    `${source}, line ${first.line}: the first row holds numbers, and no comment above it has a name for each of its ` +
      `${width} columns. Add a header that names each column.`,
  );
}

/** Between spaces, `# x y` above three columns is no comment: "#" names the first, which numbers or labels the rows. */
export function headerNamedHash(comments: Row[], rows: Row[]): Row | undefined {
  const first = rows.find(({ cells }) => cells.some(isNumber));
  const comment = first && comments.find(({ line }) => line === first.line - 1);
  if (!first || comment?.cells[0] !== "#" || extent(comment) !== extent(first)) return undefined;
  const hasOtherHeader = rows.some(
    (row) => row.line < comment.line && extent(row) >= extent(first) - 1 && extent(row) > 1,
  );
  const isMeasured = rows.some(({ cells: [cell] }) => isNumber(cell) && /[.e]/i.test(cell));
  return hasOtherHeader || isMeasured ? undefined : comment;
}
