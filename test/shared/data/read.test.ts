import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { dataNames, dataTables, dataValue, type Entries } from "../../../shared/data/entries.js";
import { MAX_DATA_BYTES } from "../../../shared/data/limits.js";
import { readData } from "../../../shared/data/read.js";
import { InputError } from "../../../shared/errors.js";

const file = (contents: string | Uint8Array, name = "dir/a.csv") => ({ name, bytes: Buffer.from(contents) });
const withoutTables = (data: Entries) => Object.fromEntries(dataNames(data).map((name) => [name, data[name]]));
const read = async (contents: string | Uint8Array, name?: string) =>
  withoutTables(await readData([file(contents, name)]));
/** Reads a file and uses every name in it. */
const use = async (contents: string | Uint8Array, name?: string) => {
  const data = await readData([file(contents, name)]);
  return dataNames(data).map((entry) => dataValue(data, entry));
};

const CLEAN = "town,y,n\nZürich,1.5,1200\nOslo,-0.25,7\n";
const VALUES = { town: ["Zürich", "Oslo"], y: [1.5, -0.25], n: [1200, 7] };

describe("a table", () => {
  it.each<[string, string | Uint8Array]>([
    ["a byte-order mark", `\ufeff${CLEAN}`],
    ["UTF-16 with a mark", iconv.encode(CLEAN.replaceAll(",", "\t"), "utf-16le", { addBOM: true })],
    ["UTF-16 with none", iconv.encode(CLEAN, "utf-16be")],
    ["UTF-32", iconv.encode(CLEAN, "utf-32le", { addBOM: true })],
    ["Windows-1252", iconv.encode(CLEAN, "windows-1252")],
    ["decomposed accents", CLEAN.normalize("NFD")],
    ["mixed line ends", "town,y,n\rZürich,1.5,1200\r\nOslo,-0.25,7"],
    ["semicolons and decimal commas", "town;y;n\nZürich;1,5;1200\nOslo;-0,25;7\n"],
    ["Excel's sep line", "sep=|\ntown|y|n\nZürich|1.5|1200\nOslo|-0.25|7\n"],
    ["quotes and thousands", '"town","y","n"\n"Zürich","1.5","1,200"\n"Oslo","−0.25","7"\n'],
    ["padding", " town , y ,\u00a0n \nZürich , 1.5 , 1 200\n Oslo, -2.5E-1, +7\n"],
    ["a title and empty rows", `Survey, 2024, spring\n,,\nBy town,,\n\n${CLEAN.replace("\nO", "\n,,\n\nO")},,\n`],
    ["comments", `# made by hand\n${CLEAN}# the end\n`],
    ["trailing separators", "town,y,n,,\nZürich,1.5,1200,,\nOslo,-0.25,7,\n"],
    ["the index of pandas", ",town,y,n\n0,Zürich,1.5,1200\n1,Oslo,-0.25,7\n"],
    ["the row names of write.csv2", '"";"town";"y";"n"\n"1";"Zürich";1,5;1200\n"2";"Oslo";-0,25;7\n'],
    ["the row names of write.table", '"town" "y" "n"\n"4" "Zürich" 1.5 1200\n"9" "Oslo" -0.25 7\n'],
  ])("with %s reads like a clean one", async (_, contents) => expect(await read(contents)).toEqual(VALUES));

  it.each<[string, object]>([
    ["y\n1,5\n22,25\n", { y: [1.5, 22.25] }],
    ["Two words\ny\n1\n\n2\n", { y: [1, 2] }],
    ["a;b\n1,500;2\n3,250;4\n", { a: [1.5, 3.25], b: [2, 4] }],
    ["a;b\n1.234,5;2\n1.000;4\n", { a: [1234.5, 1000], b: [2, 4] }],
    ["ok,y\nTRUE,Inf\nfalse,-inf\n", { ok: [1, 0], y: [Infinity, -Infinity] }],
    ['id,2019\n"a,\nb",1\n"5"" pipe",2\n', { id: ["a,\nb", '5" pipe'], 2019: [1, 2] }],
    ['size,y\n5" pipe,1\nNone,2\n', { size: ['5" pipe', "None"], y: [1, 2] }],
    ["name\nNew York\nLos Angeles\n", { name: ["New York", "Los Angeles"] }],
  ])("%j reads as meant", async (contents, values) => expect(await read(contents)).toEqual(values));

  it.each<[string | Uint8Array, RegExp]>([
    ["Title\n\nx,y\n1,2\n3,\n4,5\n", /^a\.csv, line 5: "y" is empty/],
    ['x,y\n"a\nb",2\nc,NA\n', /line 4: "y" is "NA"/],
    ["x,y\n1,n/a\n3,4\n", /line 2: "y" is "n\/a", but the rest of that column is numbers/],
    ["y\noops\n3\n4\n", /line 2: "y" is "oops"/],
    ['y\n1\n""\n3\n', /line 3: "y" is empty/],
    ["x,y\n1,2\n3,4\n5\n", /line 4: "y" is empty.*after 2 of the 3 rows/],
    ["x,y\n1,2\n3,4,5\n6,7\n", /line 3: the row has 3 cells/],
    ["x,y\n4,5,2\n7,25,3\n", /line 2: the row has 3 cells/],
    ["y\n1,500\n2,250\n", /line 2: "y" is "1,500", which may mean 1500 or 1\.5/],
    ["x;y\n1.200;0,5\n7;2\n", /"1\.200", which may mean 1\.2 or 1200/],
    ["x;y\n1;0.5\n2;0,5\n", /line 3.*one decimal mark/],
    ['x,y\n1,2\n"3,4\n5,6\n', /line 3: a quotation mark/],
    ["x,x\n1,2\n", /two columns are named "x"/],
    ["g,y\na,1\nb,2\nTotal,3\n", /line 4.*"Total"/],
    ["1,2\n3,4\n", /Add a header/],
    ["x,y\n", /no rows/],
    [" \n", /is empty/],
    [iconv.encode("town,y\nМосква,1\n", "windows-1251"), /line 2: "town".*UTF-8/],
    [Uint8Array.of(0x50, 0x4b, 3, 4, 0), /workbook/],
  ])("%j is refused with its cause", async (contents, message) => {
    await expect(use(contents)).rejects.toThrow(message);
    await expect(use(contents)).rejects.toThrow(InputError);
  });

  it("may have holes in a column that is not used", async () => {
    const data = await readData([file("x,note\n1,\n2,late\n")]);
    expect(dataValue(data, "x")).toEqual([1, 2]);
    expect(dataTables(data)).toEqual([{ file: "a.csv", columns: ["x", "note"], rows: 2 }]);
  });

  it("reads back whatever was written, in any dialect", async () => {
    const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
    const word = fc.stringMatching(/^[a-z]é?[a-z ,;"]{0,6}x$/);
    const rows = fc.array(fc.tuple(word, number, fc.integer()), { minLength: 1, maxLength: 12 });
    const dialect = fc.record({
      separator: fc.constantFrom(",", ";", "\t"),
      end: fc.constantFrom("\n", "\r\n", "\r"),
      encoding: fc.constantFrom("utf-8", "utf-16le", "utf-16be", "windows-1252"),
      title: fc.constantFrom([], ["Results of the trial"], ["Results", ""]),
      index: fc.boolean(),
    });
    const property = fc.asyncProperty(rows, dialect, async (table, { separator, end, encoding, title, index }) => {
      const cell = (value: string | number) =>
        typeof value === "string"
          ? `"${value.replaceAll('"', '""')}"`
          : String(value).replace(".", separator === ";" ? "," : ".");
      const lines = [["name", "y", "k"], ...table].map((row, i) =>
        [...(index ? [i || ""] : []), ...row.map(cell)].join(separator),
      );
      const [name, y, k] = [0, 1, 2].map((j) => table.map((row) => row[j]));
      expect(await read(iconv.encode([...title, ...lines].join(end), encoding, { addBOM: true }))).toEqual({
        name,
        y,
        k,
      });
    });
    await fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

describe("JSON", () => {
  it("takes Stan's spellings of infinity and NaN, and leaves words alone", async () => {
    const text =
      '{"a": [Inf, "-inf", -Infinity, "NaN", NaN, 1e-3], "b": [["+Inf"]], "who": ["Nan", "Bo, ]"], "t": {"1": true}}';
    const a = [Infinity, -Infinity, -Infinity, Number.NaN, Number.NaN, 0.001];
    expect(await read(text, "a.json")).toEqual({ a, b: [[Infinity]], who: ["Nan", "Bo, ]"], t: { 1: true } });
  });

  it.each([
    ['{"y": [1, null]}', /element 2 of "y" is null/],
    ['{"y": [[1], [2, "NA"]]}', /element 2 of element 2 of "y" is "NA"/],
    ['{"y": ["1.5", "2"]}', /without quotes/],
    ['{"y": 1,\n"y": 2}', /line 2: the name "y" is given twice/],
    ['{"y": [1,\n2,]}', /line 2: JSON allows no comma/],
    ["{\n// note\n}", /line 2: JSON allows no comments/],
    ["{'y': 1}", /double quotes/],
    ['{"y": 1\n"z": 2}', /line 2: this is not valid JSON/],
    ["[[1, 2]]", /one object/],
  ])("%j is refused with its cause", (contents, message) => expect(use(contents, "a.json")).rejects.toThrow(message));

  it("reads back any nested numbers, from a file as from an object", async () => {
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        fc.double().map((x) => x + 0),
        fc.array(tie("value"), { maxLength: 4 }),
      ),
    }));
    const property = fc.asyncProperty(
      fc.dictionary(fc.stringMatching(/^\w{1,5}$/), value, { noNullPrototype: true }),
      async (values) => {
        const text = JSON.stringify(values, (_, x) => (typeof x === "number" && !Number.isFinite(x) ? String(x) : x));
        expect(await read(text, "a.json")).toEqual(values);
        expect(withoutTables(await readData([{ name: "data", value: values }]))).toEqual(values);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 200 });
  });
});

it("reads any text or bytes, or refuses them as input", async () => {
  const pieces = fc.constantFrom(...'a 1 2,5 , ; " { } [ ] : NA \n \r \t # . sep= __proto__'.split(" "), " ");
  const contents = fc.oneof(
    fc.uint8Array(),
    fc.array(pieces, { maxLength: 40, size: "max" }).map((parts) => parts.join("")),
  );
  const property = fc.asyncProperty(contents, fc.constantFrom("a.csv", "a.json"), (bytes, name) =>
    use(bytes, name).then(
      () => true,
      (error) => error instanceof InputError,
    ),
  );
  await fc.assert(property, { seed: 1, numRuns: 1500 });
});

it("keeps a name such as __proto__ as a name", async () => {
  for (const data of [await read("__proto__,y\n1,2\n"), await read('{"__proto__": [1]}')]) {
    expect(dataValue(data, "__proto__")).toEqual([1]);
    expect(Object.getPrototypeOf(data)).toBe(Object.prototype);
  }
});

it("merges sources, and refuses a name with two values", async () => {
  const merged = await readData([
    file("y\n1\n2\n"),
    file('{"y": [1, 2], "J": 2}', "b.json"),
    { name: "data", value: { z: Float64Array.of(3) } },
  ]);
  expect(withoutTables(merged)).toEqual({ y: [1, 2], J: 2, z: [3] });
  await expect(readData([file("y\n1\n"), file('{"y": [2]}', "b.json")])).rejects.toThrow(
    /a\.csv and b\.json both give "y"/,
  );
});

it("refuses data past each limit", async () => {
  const cycle: unknown[] = [];
  cycle.push(cycle);
  await expect(readData([{ name: "big.csv", bytes: new Uint8Array(MAX_DATA_BYTES + 1) }])).rejects.toThrow(/64 MiB/);
  await expect(read(`{"y": ${"[".repeat(1e6)}`)).rejects.toThrow(/32 levels/);
  await expect(readData([{ name: "data", value: { cycle } }])).rejects.toThrow(/32 levels/);
  await expect(readData([{ name: "data", value: { y: new Uint8Array(5e6 + 1) } }])).rejects.toThrow(/5,000,000 values/);
  await expect(read(`x,y\n${"1,2\n".repeat(2.6e6)}`)).rejects.toThrow(/5,000,000 values/);
  await expect(read(`${"a,".repeat(2e4)}\n${"1,".repeat(2e4)}`)).rejects.toThrow(/10,000 columns/);
});

it("takes a database's \\N and NULL for gaps among numbers", async () => {
  const data = await readData([file("x\ty\n1\t\\N\n2\t4.5\n3\tNULL\n4\t6\n")], { missing: "keep" });
  expect(data.y).toEqual([Number.NaN, 4.5, Number.NaN, 6]);
});
