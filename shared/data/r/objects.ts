import { quote } from "../cells.js";
import type { Note } from "../entries.js";
import { sortLabels } from "../levels.js";
import { MAX_DEPTH } from "../limits.js";
import type { Atom, Literal, LiteralReader } from "./literals.js";
import type { Tokens } from "./tokens.js";

/** Where a literal stands, which says who wrote it: `x <- …`, `list(x = …)` alone, or `d <- list(x = …)`. */
export type Setting = "assignment" | "bare list" | "assigned list";

export interface Context {
  tokens: Tokens;
  reader: LiteralReader;
  setting: Setting;
}

/** R has written each attribute under two names, the second before version 4. */
function attribute({ attributes }: Literal, name: string, oldName = name): Literal | undefined {
  return attributes?.get(name) ?? attributes?.get(oldName);
}

export function hasClass(literal: Literal, name: string): boolean {
  return attribute(literal, "class")?.atoms?.includes(name) ?? false;
}

/** A list's members by name, or undefined unless all have one. */
export function namedMembers(literal: Literal): [string, Literal][] | undefined {
  const names = attribute(literal, "names", ".Names")?.atoms;
  const members = literal.members?.map(({ name, value }, i): [string, Literal] => [
    String(name ?? names?.[i] ?? ""),
    value,
  ]);
  return members?.every(([name]) => name !== "") ? members : undefined;
}

/**
 * Whether an array's last index runs fastest. R fills an array column by column, and WinBUGS, with the same words,
 * row by row. Only WinBUGS needs `.Data =`, and only R writes sizes as `2L`, as `2:3` or under `dim`.
 */
function isRowMajor(literal: Literal, dims: Literal, { tokens, setting }: Context): boolean {
  const hasData = literal.attributes?.has(".Data");
  if (setting === "assignment") return false;
  if (!hasData && (setting === "assigned list" || dims.isInteger || literal.attributes?.has("dim"))) return false;
  if (hasData && setting === "bare list") return true;
  return tokens.fail(
    "WinBUGS would fill this array row by row, and R column by column. For rows, write structure(.Data = c(…), " +
      ".Dim = c(…)) in a list(…) that is assigned to no name. For columns, write structure(c(…), dim = c(…)).",
    literal.position,
  );
}

/** Nested arrays, first index outermost, from values in the order of a file. */
function nest(atoms: Atom[], dims: number[], rowMajor: boolean): unknown[] {
  const product = (sizes: number[]): number => sizes.reduce((all, size) => all * size, 1);
  const strides = dims.map((_, k) => product(rowMajor ? dims.slice(k + 1) : dims.slice(0, k)));
  const part = (k: number, start: number): unknown[] =>
    Array.from({ length: dims[k] }, (_, i) =>
      k === dims.length - 1 ? atoms[start + i * strides[k]] : part(k + 1, start + i * strides[k]),
    );
  return part(0, 0);
}

function arrayOf(literal: Literal, atoms: Atom[], dims: Literal, context: Context): unknown[] {
  const { tokens, reader } = context;
  const sizes = (dims.atoms ?? []) as number[];
  if (sizes.length === 0 || sizes.length > MAX_DEPTH || !sizes.every((size) => Number.isInteger(size) && size >= 0)) {
    return tokens.fail(`an array's sizes must be 1 to ${MAX_DEPTH} whole numbers, as in c(3, 2).`, dims.position);
  }
  let cells = 1;
  for (const size of sizes) {
    reader.spend(Math.min(cells, atoms.length || cells));
    cells *= size;
  }
  if (cells !== atoms.length) {
    const problem = `an array of ${sizes.join(" × ")} needs ${cells} values, but this one has ${atoms.length}.`;
    return tokens.fail(problem, literal.position);
  }
  const hasOrder = sizes.filter((size) => size > 1).length > 1 && cells > 0;
  return nest(atoms, sizes, hasOrder && isRowMajor(literal, dims, context));
}

/** A factor's labels in place of its codes. */
function labelled(literal: Literal, atoms: Atom[], { tokens }: Context): Atom[] {
  const levels = attribute(literal, "levels", ".Label")?.atoms;
  if (!levels) return atoms;
  return atoms.map((code) => {
    const label = code === null ? null : levels[Number(code) - 1];
    return label === undefined ? tokens.fail(`this factor has no level ${code}.`, literal.position) : label;
  });
}

/** A literal as JSON would hold it: a matrix as an array of rows, a factor as text, and NA as null. */
export function plainValue(literal: Literal, context: Context): unknown {
  if (literal.members) {
    const named = namedMembers(literal);
    if (!named?.length) return literal.members.map(({ value }) => plainValue(value, context));
    return Object.fromEntries(named.map(([name, value]) => [name, plainValue(value, context)]));
  }
  if (hasClass(literal, "integer64")) {
    const problem = `the class ${quote("integer64")} is written as its bits. Convert it with as.character() first.`;
    return context.tokens.fail(problem, literal.position);
  }
  const atoms = labelled(literal, literal.atoms ?? [], context);
  const dims = attribute(literal, "dim", ".Dim");
  if (dims) return arrayOf(literal, atoms, dims, context);
  return literal.isScalar ? atoms[0] : atoms;
}

/** What a value loses on its way out of R. */
export function noteOn(name: string, literal: Literal): Note {
  const levels = attribute(literal, "levels", ".Label")?.atoms?.map(String);
  if (!levels || sortLabels(levels).every((level, i) => level === levels[i])) return {};
  return { hint: `The factor ${quote(name)} loses the order of its levels. To keep it, save as.integer() of it.` };
}
