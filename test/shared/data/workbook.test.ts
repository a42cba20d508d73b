import fc from "fast-check";
import { zipSync } from "fflate";
import { expect, it } from "vitest";
import { dataTables } from "../../../shared/data/entries.js";
import { readData } from "../../../shared/data/read.js";
import { InputError } from "../../../shared/errors.js";
import { file, seenBy, use } from "./files.js";
import { type Sheet, workbook } from "./workbooks.js";

const column = (...cells: Sheet["rows"][0]) => ({ rows: [["x", "y"], ...cells.map((cell, i) => [i, cell])] });
const one = (sheet: Sheet, settings?: string) => workbook({ Data: sheet }, settings);
const PLAIN = one(column(1, 2));

it("reads back any table, wherever it stands on its sheet", async () => {
  const row = fc.tuple(
    fc.stringMatching(/^[a-z]é?[a-z <&,"]{0,6}x$/),
    fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0),
    fc.boolean(),
  );
  const title = fc.constantFrom<string[][]>([], [["Results"]], [[], ["Results"], []]);
  const property = fc.asyncProperty(fc.array(row, { minLength: 1 }), title, fc.nat(3), async (table, above, margin) => {
    const rows = [...above, ["name", "y", "ok"], ...table].map((cells) => [...Array(margin).fill(null), ...cells]);
    const [name, y, ok] = [0, 1, 2].map((j) => table.map((cells) => cells[j]));
    expect(await use(one({ rows }))).toEqual({ name, y, ok: ok.map(Number) });
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

it.each<[string, Sheet, unknown[]]>([
  [
    "dates",
    column({ xml: ' s="1"><v>45292</v>' }, { xml: ' s="1"><v>45292.5</v>' }),
    ["2024-01-01", "2024-01-01 12:00:00"],
  ],
  [
    "a table with remarks beside it",
    {
      rows: [
        ["x", "y"],
        [1, 2, "late"],
        [3, 4, "wet"],
      ],
    },
    [2, 4],
  ],
  ["a formula's result", column({ xml: "><f>1-1</f><v>0</v>" }), [0]],
  ["numbers stored as text", column("1.5", 2), [1.5, 2]],
  ["labels that are the same as numbers", column("1.1", "1.10"), ["1.1", "1.10"]],
  ["a label merged over rows", { ...column("a", null, "b"), after: '<mergeCell ref="B2:B3"/>' }, ["a", "a", "b"]],
])("reads %s", async (_, sheet, y) => expect((await use(one(sheet))).y).toEqual(y));

it("takes the first visible sheet that has cells and names the others, or the one that is asked for", async () => {
  const book = workbook({
    Old: { ...column(1), state: "hidden" },
    Blank: { rows: [] },
    "R&D": column(2),
    Later: column(3),
  });
  expect(dataTables(await readData([file(book, "d/a.xlsx")]))).toMatchObject([
    { file: 'a.xlsx, sheet "R&D"', hint: 'a.xlsx also has "Later"; choose with --sheet.' },
  ]);
  await expect(seenBy(({ z }) => z[0], book)).rejects.toThrow(/reads "z".*also has "Later"/s);
  expect((await use(book, { sheet: "later" })).y).toEqual([3]);
  await expect(use(book, { sheet: "Next" })).rejects.toThrow(/no sheet "Next".*"R&D", "Later"/);
  await expect(use("y\n1\n", { sheet: "Next" })).rejects.toThrow(/no data file is one/);
});

it.each<[string, Uint8Array, RegExp]>([
  ["a gap", one(column(1, { xml: ' t="e"><v>#N/A</v>' })), /sheet "Data", row 3: "y" is "#N\/A".*--missing drop/],
  ["a formula's error", one(column(1, { xml: ' t="e"><f>1/0</f><v>#DIV/0!</v>' })), /row 3: "y" is "#DIV\/0!"/],
  ["a formula with no result", one(column({ xml: "><f>A2</f><v/>" })), /row 2.*no stored result/],
  [
    "0 in place of a result",
    one(column({ xml: "><f>A2+1</f><v>0</v>" }), '<calcPr fullCalcOnLoad="1"/>'),
    /no stored result/,
  ],
  ["an empty workbook", one({ rows: [] }), /no visible sheet with cells/],
  ["a file cut short", PLAIN.subarray(0, 300), /damaged workbook/],
  ["another archive", zipSync({ "content.xml": Uint8Array.of(1) }), /\.ods/],
])("names the cause for %s", (_, bytes, message) => expect(use(bytes)).rejects.toThrow(message));

/** The archive with another unpacked size in the directory's entry for its last part. */
function claiming(archive: Buffer, size: number) {
  const copy = Buffer.from(archive);
  copy.writeUInt32LE(size, copy.lastIndexOf("PK\x01\x02", undefined, "latin1") + 24);
  return copy;
}

it("refuses a workbook past the limits before it unpacks or fills anything", async () => {
  const sheet = (xml: string) => workbook({ Data: { rows: [] } }, "", { "xl/worksheets/0.xml": xml });
  await expect(use(claiming(PLAIN, 2 ** 30))).rejects.toThrow(/64 MiB when unpacked/);
  await expect(use(claiming(sheet(" ".repeat(1e6)), 100))).rejects.toThrow(/too many bytes/);
  await expect(use(sheet('<sheetData><row><c r="ZZ1048576"><v>1</v></c></row></sheetData>'))).rejects.toThrow(
    /5,000,000 cells/,
  );
  await expect(use(sheet('<sheetData><row r="2000000000"/></sheetData>'))).rejects.toThrow(/5,000,000 cells/);
});

it("reads a workbook with any byte changed, or refuses it as input", async () => {
  const property = fc.asyncProperty(fc.nat(PLAIN.length - 1), fc.nat(255), (at, byte) =>
    use(PLAIN.with(at, byte)).then(
      () => true,
      (error) => error instanceof InputError,
    ),
  );
  await fc.assert(property, { seed: 1, numRuns: 150 });
});
