import { zipSync } from "fflate";

/** A number, a text, a boolean, an empty cell, or the XML that follows a cell's address. */
type Cell = number | string | boolean | null | { xml: string };
export interface Sheet {
  rows: Cell[][];
  state?: string;
  /** XML after the cells. */
  after?: string;
}

const escaped = (text: string) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll('"', "&quot;");

function cellXml(cell: Cell, address: string) {
  if (cell === null) return "";
  if (typeof cell === "object") return `<c r="${address}"${cell.xml}</c>`;
  if (typeof cell === "string") return `<c r="${address}" t="inlineStr"><is><t>${escaped(cell)}</t></is></c>`;
  return `<c r="${address}"${typeof cell === "boolean" ? ' t="b"' : ""}><v>${Number(cell)}</v></c>`;
}

function sheetXml({ rows, after = "" }: Sheet) {
  const row = (cells: Cell[], i: number) =>
    `<row r="${i + 1}">${cells.map((cell, j) => cellXml(cell, String.fromCharCode(65 + j) + (i + 1))).join("")}</row>`;
  return `<worksheet><sheetData>${rows.map(row).join("")}</sheetData>${after}</worksheet>`;
}

/** The least that makes an .xlsx file. Style 1 is a date. `parts` add to its files, or replace them. */
export function workbook(sheets: Record<string, Sheet>, settings = "", parts: Record<string, string> = {}) {
  const all = Object.entries(sheets);
  const type = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet";
  const tags = all.map(
    ([name, { state = "visible" }], i) =>
      `<sheet name="${escaped(name)}" sheetId="${i + 1}" state="${state}" r:id="s${i}"/>`,
  );
  const links = all.map((_, i) => `<Relationship Id="s${i}" Type="${type}" Target="worksheets/${i}.xml"/>`);
  const files = {
    "xl/workbook.xml": `<workbook xmlns:r="r"><sheets>${tags.join("")}</sheets>${settings}</workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${links.join("")}</Relationships>`,
    "xl/styles.xml": '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>',
    ...Object.fromEntries(all.map(([, sheet], i) => [`xl/worksheets/${i}.xml`, sheetXml(sheet)])),
    ...parts,
  };
  return Buffer.from(zipSync(Object.fromEntries(Object.entries(files).map(([path, xml]) => [path, Buffer.from(xml)]))));
}
