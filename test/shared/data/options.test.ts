import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { sortLabels } from "../../../shared/data/levels.js";
import { splitDataOptions } from "../../../shared/data/options.js";
import { readData } from "../../../shared/data/read.js";
import { hashOfData } from "../../../shared/run/stored/manifest.js";
import { file, seenBy, use } from "./files.js";

const DROP = { missing: "drop" } as const;
const GAPS = "x,y,g,note\n1,10,a,\n2,NA,b,late\n,30,c,\n4,40,,\n5,50,a,\n";
const sum = (values) => values.reduce((all, value) => all + value, 0);

describe("--missing drop", () => {
  it("drops the rows with a gap in a used column, and says how many", async () => {
    const { value, lines } = await seenBy(({ x, y }) => sum(x) + sum(y), GAPS, DROP);
    expect([value, lines[0]]).toEqual([110, "a.txt: 3 rows of 5; dropped 2 for a gap in x, y"]);
  });

  it("gives what the table without those rows gives, in any format", async () => {
    const cell = fc.option(fc.integer({ min: 1, max: 9 }), { freq: 4 });
    const rows = fc.array(fc.tuple(cell, cell, cell)).map((table) => [...table, [1, 2, 3]]);
    const property = fc.asyncProperty(rows, fc.subarray([0, 1, 2], { minLength: 1 }), async (table, used) => {
      const columns = [0, 1, 2].map((j) => table.map((row) => row[j]));
      const inR = columns.map((column, j) => `${"abc"[j]} <- c(${column.map((each) => each ?? "NA")})`);
      const digits = (cells) => sum(cells.map((each, i) => each * (i + 1)));
      const kept = table.filter((row) => used.every((j) => row[j] !== null));
      for (const text of [
        ["a,b,c", ...table.map((row) => row.map((each) => each ?? "NA"))].join("\n"),
        JSON.stringify(table.map(([a, b, c]) => ({ a: a ?? undefined, b, c: c ?? "NA" }))),
        JSON.stringify({ a: columns[0], b: columns[1], c: columns[2] }),
        inR.join("\n"),
      ]) {
        const { value } = await seenBy((data) => digits(used.flatMap((j) => data["abc"[j]])), text, DROP);
        expect(value).toBe(digits(used.flatMap((j) => kept.map((row) => row[j]))));
      }
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it.each<[string | string[], (data) => number, RegExp]>([
    ['{"N":3,"y":[1,null,3]}', ({ N, y }) => sum(y) / N, /leaves 2 of the 3 rows.*"N" is still 3/],
    [["y\n1\nNA\n3\n", "x\n1\n2\n3\n"], ({ x, y }) => x[1] * y[1], /"x" still has 3 values/],
    ['{"y":[1,null],"D":[[0,1],[1,0]]}', ({ y, D }) => y[0] * D[0][0], /"D" still has 2 values in a row/],
    ['{"y":[1,null],"u":[1,2,3]}', ({ y }) => y[0], /works on a table/],
    ["x,y\n1,NA\nNA,2\n", ({ x, y }) => x[0] * y[0], /every row has a gap in "x" or "y"/],
    ["y\n1\nNA\n<3\n4\n", ({ y }) => y[0], /"y" is "<3"/],
  ])("refuses %j", (text, read, message) => expect(seenBy(read, text, DROP)).rejects.toThrow(message));

  it("is part of the hash, with the values beside the gaps", async () => {
    const hashOf = async (text, missing) => hashOfData(await readData([file(text)], { missing }));
    const all = [
      hashOf(GAPS, "error"),
      hashOf(GAPS, "keep"),
      hashOf(GAPS, "drop"),
      hashOf(GAPS.replace("50", "51"), "drop"),
    ];
    expect(new Set(await Promise.all(all)).size).toBe(4);
  });
});

it("--missing keep passes NaN, and names it if the model then fails", async () => {
  const { value, lines } = await seenBy(({ y, g }) => y.findIndex(Number.isNaN) + g.findIndex(Number.isNaN), GAPS, {
    missing: "keep",
  });
  expect([value, lines[1]]).toEqual([4, "y: 5 integers, 10 to 50 (1 missing, as NaN)"]);
  await expect(seenBy(({ y }) => sum(y), GAPS, { missing: "keep" })).rejects.toThrow(/NaN in "y".*--missing drop/);
});

describe("--matrix and --set", () => {
  it("add a matrix by rows and constants", async () => {
    const { options } = splitDataOptions({ matrix: "X=1, b,a", set: ["K=3", "w = [0.5, 2]", "on=TRUE", "link=log"] });
    const X = [
      [1, 2, 1],
      [1, 4, 3],
    ];
    expect(await use("a,b\n1,2\n3,4\n", options)).toMatchObject({ X, K: 3, w: [0.5, 2], on: true, link: "log" });
  });

  it("lose the rows with a gap in a column of the matrix", async () => {
    expect((await seenBy(({ X }) => sum(X.flat()), GAPS, { ...DROP, matrix: { X: ["x", "y"] } })).value).toBe(110);
  });

  it.each<[object, RegExp]>([
    [{ matrix: "X=a,bb" }, /no column "bb". Did you mean "b"/],
    [{ matrix: "X=a,g" }, /"g" is not a column of numbers/],
    [{ matrix: "X=a,z" }, /line 2: "z" is "NA"/],
    [{ matrix: "a,b" }, /must be names with columns/],
    [{ matrix: { a: ["b"] } }, /have "a" already/],
    [{ set: "a=1" }, /have "a" already/],
    [{ set: "K" }, /as in K=3/],
    [{ set: "K=1,5" }, /as in K=3/],
    [{ set: ["K=1", "K=2"] }, /"K" twice/],
    [{ text: "G" }, /no column "G". Did you mean "g"/],
    [{ missing: "skip" }, /"error", "drop" or "keep"/],
  ])("refuse %j", (given, message) =>
    expect(async () => readData([file("a,b,g,z\n1,2,u,NA\n")], splitDataOptions(given).options)).rejects.toThrow(
      message,
    ),
  );
});

it("says what a model read, and nothing of what it did not", async () => {
  const text = "y,site,k,unused\n1.5,North,1,0\n-2,north,1,0\n3,New York,1,0\n";
  const { lines, hints } = await seenBy(({ site, y, k, K }) => site.length + y[0] + k[0] + K, text, {
    set: { K: 3, L: 1 },
  });
  expect(lines).toEqual([
    "a.txt: 3 rows",
    "y: 3 numbers, -2 to 3",
    'site: 3 texts, 3 levels: "New York", north, North',
    "k: 3 integers, all 1",
    "K: 3 (from --set)",
  ]);
  expect(hints).toEqual([
    '"site" has the levels "North" and "north", which differ only by case or spaces.',
    'The model does not read "L", which --set gives.',
  ]);
});

it("sorts labels as R's factor does", () => {
  expect(sortLabels(["b", "Z", "é", "A", "x2", "a", "x10"])).toEqual(["a", "A", "b", "é", "x10", "x2", "Z"]);
  expect(sortLabels(["10", "2", "1.10", "1.1"])).toEqual(["1.1", "1.10", "2", "10"]);
});
