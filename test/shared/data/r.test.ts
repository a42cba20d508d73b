import fc from "fast-check";
import { expect, it } from "vitest";
import { dataTables } from "../../../shared/data/entries.js";
import { optionsFor } from "../../../shared/data/options.js";
import { readData } from "../../../shared/data/read.js";
import { InputError } from "../../../shared/errors.js";
import { file, use } from "./files.js";

const X = [
  [1, 2, 3],
  [4, 5, 6],
];

it.each<[string, object]>([
  [
    'N <-\n5L\n"y" <- c(-1.5, 2e-3,\n+3)\n`a b` <- 3:1; k = -1:1',
    { N: 5, y: [-1.5, 0.002, 3], "a b": [3, 2, 1], k: [-1, 0, 1] },
  ],
  ["# note\nX <- structure(c(1, 4, 2, 5, 3, 6), .Dim = c(2, 3))", { X }],
  ["X <- structure(.Data = c(1, 4, 2, 5, 3, 6), .Dim = as.integer(c(2, 3)))", { X }],
  ['X <- structure(c(1, 4, 2, 5, 3, 6), dim = 2:3, dimnames = list(NULL, c("a", "b", "c")))', { X }],
  ["list(X = structure(c(1, 4, 2, 5, 3, 6), .Dim = c(2L, 3L)))", { X }],
  ["d <- list(N = 2, X = structure(c(1, 4, 2, 5, 3, 6), dim = 2:3))", { N: 2, X }],
  ["list(N = 2, t.0 = 1.0E-1, X = structure(.Data = c(1, 2, 3,\n4, 5, 6), .Dim = c(2, 3)))", { N: 2, "t.0": 0.1, X }],
  ["list(N = 2)\nn[] X[,1] X[,2] X[, 3]\n7 1 2 3\n-8\t4  5\n6\nEND\n", { N: 2, n: [7, -8], X }],
  ["Y[,1,1] Y[,2,1]\n1 2\n", { Y: [[[1], [2]]] }],
  ["a <- integer(0)\nb <- c(TRUE, F)\nc <- c(u = -Inf, v = 0x1.8p+1)", { a: [], b: [true, false], c: [-Infinity, 3] }],
  ['g <- structure(c(2L, 1L), .Label = c("a\\"", "\\u00e9#"), class = "factor")', { g: ["é#", 'a"'] }],
])("%j reads as meant", async (text, values) => expect(await use(text)).toEqual(values));

it("reads a data frame as a table", async () => {
  const text = 'd <-\nstructure(list(x = 1.5, g = "a"), class = "data.frame", row.names = c(NA, -1L))\nK <- 2\n';
  expect(await use(text)).toEqual({ x: [1.5], g: ["a"], K: 2 });
  expect(dataTables(await readData([file(text)]))).toMatchObject([{ columns: ["x", "g"], rows: 1 }]);
});

it.each([
  ["y <- c(1, NA)", /element 2 of "y"/],
  ["N <- 2\ny <- rnorm(5)", /line 2: "rnorm" would need R/],
  ["y <- 2 * 3", /no arithmetic/],
  ["y <- c(1, 2", /the file ends/],
  ["y <- c(1 2)", /expected a comma/],
  ["y <- 1\ny <- 2", /line 2: the name "y" is given twice/],
  ["X <- structure(1:5, .Dim = c(2, 3))", /needs 6 values, but this one has 5/],
  ["list(X = structure(c(1, 2, 3, 4), .Dim = c(2, 2)))", /row by row, and R column by column/],
  ["d <- list(X = structure(.Data = c(1, 2, 3, 4), .Dim = c(2, 2)))", /row by row, and R column by column/],
  ["x[] y[]\n1 2\n3\n4 5\n6 7\nEND", /line 3: this row does not have 2 values/],
  ["Y[,1] Y[,3]\n1 2\nEND", /left out or given twice/],
  ["y <- 1:2000000000", /5,000,000 values/],
  ["y <- structure(integer(0), dim = c(1e9, 0))", /5,000,000 values/],
  [`y <- ${"c(".repeat(1000)}`, /32 levels/],
])("%j is refused with its cause", (text, message) => expect(use(text)).rejects.toThrow(message));

it.each(["list(y = c(1, NA))", "y <- c(1, NA_real_)", "y[]\n1\nNA\nEND", "y\n1\nNA\n", '{"y": [1, null]}'])(
  "gives a BUGS program the gap in %j as NaN",
  async (text) => {
    expect(await use(text, optionsFor("rats.bug"))).toEqual({ y: [1, Number.NaN] });
    await expect(use(text, optionsFor("rats.stan"))).rejects.toThrow(InputError);
  },
);

it("reads back any array, in R's order and in that of WinBUGS", async () => {
  const sizes = fc.array(fc.integer({ min: 1, max: 3 }), { minLength: 3, maxLength: 3 });
  const numbers = fc.array(
    fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0),
    { minLength: 27, maxLength: 27 },
  );
  const upTo = (length: number) => [...Array(length).keys()];
  const property = fc.asyncProperty(
    sizes,
    numbers,
    fc.constantFrom(",", ", ", " ,\r\n"),
    async ([I, J, K], pool, comma) => {
      const A = upTo(I).map((i) => upTo(J).map((j) => upTo(K).map((k) => pool[9 * i + 3 * j + k])));
      const byColumn = upTo(K).flatMap((k) => upTo(J).flatMap((j) => upTo(I).map((i) => A[i][j][k])));
      const headings = upTo(J).flatMap((j) => upTo(K).map((k) => `A[,${j + 1},${k + 1}]`));
      for (const text of [
        `A <- structure(c(${byColumn.join(comma)}), dim = c(${I}L, ${J}L, ${K}L))`,
        `list(A = structure(.Data = c(${A.flat(2).join(comma)}), .Dim = c(${[I, J, K]})))`,
        [headings, ...A.map((row) => row.flat()), ["END"]].map((line) => line.join(" ")).join("\n"),
      ]) {
        expect(await use(text)).toEqual({ A });
      }
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

it("reads any jumble of R's words, or refuses it as input", async () => {
  const words =
    'c( list( structure( integer( ) ) , , = <- .Dim= levels= class="data.frame" x x[] Y[,1] 1 2L : - NA NULL " \n END';
  const jumble = fc.array(fc.constantFrom(...words.split(" ")), { maxLength: 12, size: "max" });
  const property = fc.asyncProperty(fc.constantFrom("x <- ", "list(x = ", "x[] "), jumble, (start, rest) =>
    use(start + rest.join(" ")).then(
      () => true,
      (error) => error instanceof InputError,
    ),
  );
  await fc.assert(property, { seed: 1, numRuns: 3000 });
});
