/** A cell's text as a message shows it. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}

/** Infinity as Stan, R, Python and JavaScript spell it. */
export function parseInfinity(text: string): number | undefined {
  if (!/^[+-]?(inf|infinity|∞)$/i.test(text)) return undefined;
  return text.startsWith("-") ? -Infinity : Infinity;
}

/** How Excel, R, pandas, SAS, databases and people mark a number that is not there. */
export function isMissing(text: string): boolean {
  return /^(|na|n\/a|#n\/a|<na>|[+-]?nan|null|\\n|none|[.?–—-])$/i.test(text);
}

/** How a laboratory marks a value that it could not measure: "<0.1", ">LOQ", "n.d.". */
export function isCensored(text: string): boolean {
  return /^([<>≤≥]=?\s*([-.\d].*|lo[dq]|m?dl)|n\.?d\.?|bdl|blq|trace)$/i.test(text);
}

/** A number as programs write it. */
export function isPlainNumber(text: string): boolean {
  return /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(text);
}

/** The mark before a number's fraction. */
export type Decimal = "." | ",";

/** Thousands may be set apart by the other mark, by spaces or by apostrophes, in threes or as in India. */
function numberPattern(decimal: string, other: string): RegExp {
  const grouped = `[1-9]\\d{0,2}(?<group>[${other} \\u00a0\\u202f\\u2009'’])(?:(?:\\d{3}\\k<group>)*|(?:\\d{2}\\k<group>)+)\\d{3}`;
  return new RegExp(`^[+-]?(?:(?:\\d+|${grouped})(?:[${decimal}]\\d*)?|[${decimal}]\\d+)(?:e[+-]?\\d+)?$`, "i");
}

const PATTERNS = { ".": numberPattern(".", ","), ",": numberPattern(",", ".") };
const LONGEST_NUMBER = 400;
/** The D of 1.5D+03. It needs the point and the sign, since "1D3" is more likely a label. */
const FORTRAN_EXPONENT = /(?<=\.\d+)d(?=[+-]\d+$)/i;

/** The number in a cell under one convention, if it holds one. */
export function parseNumber(cell: string, decimal: Decimal): number | undefined {
  if (cell.length > LONGEST_NUMBER) return undefined;
  const text = cell.replaceAll("−", "-").replace(FORTRAN_EXPONENT, "e");
  const match = PATTERNS[decimal].exec(text);
  if (!match) return parseInfinity(text);
  const group = match.groups?.group;
  return Number((group ? text.replaceAll(group, "") : text).replace(",", "."));
}

export function isNumber(cell: string): boolean {
  return (parseNumber(cell, ".") ?? parseNumber(cell, ",")) !== undefined;
}

/** The convention that a cell proves: "1,5" and "0.125" each allow one, "15" and "1,500" both. */
export function provenDecimal(cell: string): Decimal | undefined {
  if (!/[.,]/.test(cell)) return undefined;
  const point = parseNumber(cell, ".") !== undefined;
  if (point === (parseNumber(cell, ",") !== undefined)) return undefined;
  return point ? "." : ",";
}

/** TRUE and FALSE as 1 and 0. */
export function parseTruth(cell: string): number | undefined {
  return /^(true|false)$/i.test(cell) ? Number(cell.length === 4) : undefined;
}
