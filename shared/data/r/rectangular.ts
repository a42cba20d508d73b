import { quote } from "../cells.js";
import { MAX_DEPTH, MAX_NAMES, pastLimit } from "../limits.js";
import type { Atom, LiteralReader } from "./literals.js";
import { isName, numberOf, type Tokens, unquoted } from "./tokens.js";

/** A heading such as `Y[,2]`: the array's name, and its indices after the first, which counts the rows. */
interface Heading {
  name: string;
  indices: number[];
}

function readHeading(tokens: Tokens): Heading {
  const name = unquoted(tokens.take());
  tokens.take();
  const indices: number[] = [];
  while (tokens.accept(",")) {
    const index = numberOf(tokens.current) ?? 0;
    if (!Number.isInteger(index) || index < 1) tokens.expected("an index from 1, as in Y[,2]");
    indices.push(index);
    tokens.take();
  }
  if (indices.length >= MAX_DEPTH) throw pastLimit(tokens.source, MAX_DEPTH, "levels of nesting");
  if (!tokens.accept("]")) tokens.expected("a heading such as x[] or Y[,2]");
  return { name, indices };
}

/** The rows up to `END` or the end of the file. WinBUGS ignores line ends here, but then a short row shifts all others. */
function readRows(tokens: Tokens, reader: LiteralReader, width: number): Atom[][] {
  const rows: Atom[][] = [];
  const isEnd = (): boolean => tokens.current === "" || tokens.current === "END";
  const endOfLine = (): number => tokens.text.indexOf("\n", tokens.position) >>> 0;
  while (!isEnd()) {
    const { position } = tokens;
    const row: Atom[] = [];
    // A long row may be wrapped over several lines, but must end where a line does.
    while (row.length < width && !isEnd()) {
      for (const end = endOfLine(); tokens.position < end && !isEnd(); ) row.push(reader.atom());
    }
    if (row.length !== width) tokens.fail(`this row does not have ${width} values. Write NA for a gap.`, position);
    rows.push(row);
  }
  tokens.accept("END");
  return rows;
}

/** The places in a row of one array's cells, nested as the array is. */
type Layout = number | Layout[];

function layoutOf(columns: [column: number, indices: number[]][], fail: () => never): Layout {
  if (columns.some(([, indices]) => indices.length === 0)) return columns.length === 1 ? columns[0][0] : fail();
  const parts: [number, number[]][][] = [];
  for (const [column, [first, ...rest]] of columns) {
    if (first > columns.length) fail();
    parts[first - 1] ??= [];
    parts[first - 1].push([column, rest]);
  }
  return Array.from(parts, (part) => (part ? layoutOf(part, fail) : fail()));
}

/** WinBUGS's rectangular format: headings such as `x[] Y[,1] Y[,2]`, rows of values, and `END`. */
export function readRectangle(tokens: Tokens, reader: LiteralReader): [string, unknown[]][] {
  const { position } = tokens;
  const headings: Heading[] = [];
  while (isName(tokens.current) && tokens.peek() === "[") {
    if (headings.push(readHeading(tokens)) > MAX_NAMES) throw pastLimit(tokens.source, MAX_NAMES, "columns");
  }
  const rows = readRows(tokens, reader, headings.length);
  if (rows.length === 0) tokens.fail("there are no rows of data under these headings.", position);
  const pick = (layout: Layout, row: Atom[]): unknown =>
    typeof layout === "number" ? row[layout] : layout.map((part) => pick(part, row));
  const columns = new Map<string, [number, number[]][]>(headings.map(({ name }) => [name, []]));
  for (const [column, { name, indices }] of headings.entries()) columns.get(name)?.push([column, indices]);
  return [...columns].map(([name, own]) => {
    const fail = (): never => tokens.fail(`a column of ${quote(name)} is left out or given twice.`, position);
    const layout = layoutOf(own, fail);
    return [name, rows.map((row) => pick(layout, row))];
  });
}
