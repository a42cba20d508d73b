// Files as programs and people write them, through the reader and into a model.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readData } from "../../../shared/data/read.js";
import { hashOfData } from "../../../shared/run/stored/manifest.js";
import { file, seenBy, use } from "./files.js";

const CLEAN = { x: [1, 20], y: [1.9, -1.7] };
const total = (values) => {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] * (i + 1);
  return sum;
};
const both = ({ x, y }) => total(x) + 100 * total(y);

describe("a model sees the clean table", () => {
  it.each([
    ...[" ", "\t", ",", ", ", ";"].flatMap((mark) => [
      `# x${mark}y\n1.0e+00${mark}1.9e+00\n2.0e+01${mark}-1.7e+00\n`,
      `# A run\n# x y\n1.0${mark}1.9\n20.0${mark}-1.7\n# the end\n`,
      `#x${mark}y\n1${mark}1.9\n20${mark}-1.7\n`,
      `% x${mark}y\n1${mark}1.9\n20${mark}-1.7\n`,
    ]),
    "#\tx\ty\n1\t1.9\n20\t-1.7\n",
    "# x,y,\n1,1.9,\n20,-1.7,\n",
    "# x, y\n1 1.9\n20 -1.7\n",
    "# x y\n0 1 1.9\n1 20 -1.7\n",
    "# name x y\na 1 1.9\nb 20 -1.7\n",
    "     x      y\n     1    1.9\n    20   -1.7  \n",
    "#    x          y\n 0.1D+01   0.19D+01\n 0.2D+02  -0.17D+01\n",
    "x\t\ty\n1\t\t1.9\n20\t-1.7\n",
    "    x    y\n0   1  1.9\n1  20 -1.7",
    " x 2019 y\n0 1  1.9\n1 20  -1.7\n",
    "x z y\n1  1.9\n20 3 -1.7\n",
    '{"x":{"0":1,"1":20},"y":{"0":1.9,"1":-1.7}}',
    '{"x":{"1":1,"0":20},"y":{"1":1.9,"0":-1.7}}',
    '{"x":{"7":1,"2":20},"y":{"7":1.9,"2":-1.7}}',
    '{"x":{"b":1,"a":20},"y":{"b":1.9,"a":-1.7}}',
    '{"5":{"x":1,"y":1.9},"3":{"x":20,"y":-1.7}}',
    '[{"x":1,"y":1.9},{"y":-1.7,"x":20,"note":"late"}]',
    '{"x":1,"y":1.9}\n{"x":20,"y":-1.7}\n',
    '{"columns":["x","y"],"index":[0,1],"data":[[1,1.9],[20,-1.7]]}',
    '{"schema":{"fields":[]},"data":[{"x":1,"y":1.9},{"x":20,"y":-1.7}]}',
  ])("in %j", async (text) => expect((await seenBy(both, text)).value).toBe(both(CLEAN)));
});

it("reads back any numbers in aligned columns, under a plain header or a comment", async () => {
  const number = fc.oneof(
    fc.integer({ min: -999, max: 999 }),
    fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0),
  );
  const rows = fc.array(fc.tuple(number, number, number), { minLength: 1 });
  const property = fc.asyncProperty(
    rows,
    fc.nat(26),
    fc.boolean(),
    fc.constantFrom("", "# "),
    async (table, width, left, mark) => {
      const line = (cells) => cells.map((cell) => String(cell)[left ? "padEnd" : "padStart"](width)).join("  ");
      const [a, b, c] = [0, 1, 2].map((j) => table.map((row) => row[j]));
      expect(await use(mark + [["a", "b", "c"], ...table].map(line).join("\n"))).toEqual({ a, b, c });
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 150 });
});

it("gives a data frame's JSON the hash of its CSV", async () => {
  const texts = ["x,y\n1,2\n3,4\n", '{"x":{"0":1,"1":3},"y":{"0":2,"1":4}}', '[{"x":1,"y":2},{"x":3,"y":4}]'];
  const hashes = await Promise.all(texts.map(async (text) => hashOfData(await readData([file(text)]))));
  expect(new Set(hashes).size).toBe(1);
});

it.each<[string, (data) => number, number]>([
  ['{"n":{"2019":5,"2020":7}}', ({ n }) => n[2020], 7],
  ['{"prior":{"mean":3,"sd":1}}', ({ prior }) => (prior.length ? prior[0] : prior.mean), 3],
  ['{"columns":["a"],"data":[[4]]}', ({ data }) => data[0][0], 4],
  ['{"s":2}', ({ s }) => (s.length ? s[0] : s), 2],
  ["#id,y\n6,1\n", (data) => data["#id"][0], 6],
  ["Place,Age,Age\ntown,<18,>65\nOslo,8,9\n", (data) => data["<18"][0], 8],
  ["# two words\nland,2019\nChad,5\n", (data) => data[2019][0], 5],
])("leaves %j as it stands for a model that reads it so", async (text, read, value) =>
  expect((await seenBy(read, text)).value).toBe(value),
);

it.each<[string, (data) => number, RegExp]>([
  ['{"x":1,"y":1.9}', both, /takes "x" for an array.*Write \[1\]/],
  ["x <- 1\ny <- c(1, 2)", both, /takes "x" for an array/],
  ['{"X":[1,2]}', ({ X }) => total(X[0]), /takes "X"\[0\] for an array/],
  ['{"N":2,"x":{"0":1},"y":[1]}', both, /takes "x" for an array.*object with the keys "0"/],
  ["ok\nTRUE\nFALSE\n", ({ ok }) => Number(ok[0] === true), /compares "ok" with.* true, but .* 1 and 0/],
  ["ok\nTRUE\nFALSE\n", ({ ok }) => Number(ok[0] === "TRUE"), /compares "ok" with.* "TRUE"/],
  ['{"ok":[true,false]}', ({ ok }) => Number(ok[0] === 1), /compares "ok" with.* 1, but the data have true/],
  ["x  y  z\n1  2  3\n4     6\n7  8  9\n", both, /line 3: the row has 2 cells.*write NA/],
  ["time (s) y\n1 2\n3 4.5\n", both, /2 cells, but the header has 3 names/],
  ["# first of three runs\n1 2.5\n", both, /no comment above it has a name for each of its 2 columns/],
  ["site,y\nnorth,<0.1\nsouth,0.4\n", ({ site, y }) => site.length + y[0], /line 2: "y" is "<0.1"/],
  ["site,y\na,<0.1\nb,n.d.\nc,0.4\nd,1\ne,2\n", ({ site, y }) => site.length + y[0], /line 2: "y" is "<0.1"/],
  ["site,y\nnorth,lost\nsouth,0.4\n", ({ site, y }) => site.length + y[0], /line 2: "y" is "lost"/],
  ["g,y\ncontrol,1\n10,2\n20,3\n", ({ g }) => g.length, /"g" is "control".*--text g/],
  ["g,y\nEU,1\nNA,2\n", ({ g }) => g.length, /"g" is "NA".*--text g/],
  ["x,y\n1,2\n3,NA\n", both, /line 3: "y" is "NA".*--missing drop.*--missing keep/],
])("says what is wrong with %j", (text, read, message) => expect(seenBy(read, text)).rejects.toThrow(message));

it.each(["ok\nTRUE\nFALSE\n", '{"ok":[true,false]}'])("lets a model test the truth of %j", async (text) => {
  const { value, lines } = await seenBy(({ ok }) => (ok[0] ? 5 : 0) + ok[1], text);
  expect([value, lines[1]]).toEqual([5, "ok: 2 true or false"]);
  expect((await seenBy(({ ok }) => 0 * ok[0] + 1, text)).value).toBe(1);
});

const IDS = ["1234567890123456789", "1234567890123456790"];

it.each<[string, object, string[]]>([
  ['g,y\n"1.1",1\n"1.10",2\n', {}, ["1.1", "1.10"]],
  ['{"g":["1.1","1.10"]}', {}, ["1.1", "1.10"]],
  [`g,y\n${IDS[0]},1\n${IDS[1]},2\n`, {}, IDS],
  [`{"g":[${IDS}]}`, {}, IDS],
  ["g\ncontrol\n10\n20\n", { text: ["g"] }, ["control", "10", "20"]],
  ["g,y\nNA,1\n007,2\n", { text: ["g,y"] }, ["NA", "007"]],
  ['{"g":["control",10]}', { text: ["g"] }, ["control", "10"]],
  ['g <- c("NA", "10")', {}, ["NA", "10"]],
])("keeps the labels of %j apart", async (text, options, g) => expect((await use(text, options)).g).toEqual(g));

it("says so where labels that may be numbers fall together", async () => {
  const { hints } = await seenBy(({ g }) => g[0], "g\n1.1\n1.10\n");
  expect(hints).toEqual([expect.stringMatching(/"1.1" and "1.10", read as one number.*--text g/)]);
});
