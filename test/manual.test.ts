/** The manual's two complete lists, held against the product. docs.long.test.ts runs its code and checks its links. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, nrst, ROOT } from "./support/command.js";

const textOf = (file) => readFileSync(join(ROOT, file), "utf8");
const sorted = (names) => [...new Set(names)].sort();

/** For each row of the tables whose first column has this heading, the names in that column. */
function firstColumn(page, heading) {
  const tables = textOf(page).match(new RegExp(`^\\| ${heading}\\n(?:\\|.*\\n)+`, "gm")) ?? [];
  const rows = tables.flatMap((table) => table.trim().split("\n").slice(2));
  return rows.map((row) => [...row.split("|")[1].matchAll(/`(.+?)`/g)].map(([, name]) => name));
}

const NOT_CODES = ["nrst-model", "set-up", "stand-in"];

/** Codes are often passed to a helper, so every hyphenated string in a file that handles warnings is taken for one. */
function codesIn(source) {
  if (!/\bWarning\b/.test(source)) return [];
  const strings = [...source.matchAll(/\bcode: "([a-z-]+)"|"([a-z]+(?:-[a-z]+)+)"/g)];
  return strings.map(([, stated, hyphenated]) => stated ?? hyphenated).filter((code) => !NOT_CODES.includes(code));
}

test("warnings.md explains every warning in the source once, and no other", () => {
  const files = ["shared", "compiler", "functions", "runner"]
    .flatMap((folder) => readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(folder, name)))
    .filter((file) => file.endsWith(".ts"));
  const listed = firstColumn("docs/warnings.md", "Code +\\| What it means.*").flat();
  expect(listed).toContain("rare-mode");
  expect(listed.sort()).toEqual(sorted(files.flatMap((file) => codesIn(textOf(file)))));
});

/** The paths in a result, as the manual writes them, going no deeper than the `known` ones. */
function pathsIn(value, known, path = "") {
  if (known.includes(path) || typeof value !== "object" || value === null) return [path];
  if (Array.isArray(value)) return value.flatMap((item) => pathsIn(item, known, `${path}[]`));
  return Object.entries(value).flatMap(([key, item]) =>
    pathsIn(item, known, path === "quantities" ? "quantities.NAME" : path ? `${path}.${key}` : key),
  );
}

/**
 * A program that brings out the optional fields. It has a prior of mass 1/2, one that the search cannot draw from, a
 * quantity with a warning of its own, and over 20 parameters with no gradient.
 */
const LARGE_PROGRAM = `
functions { real power(real x, int n) { return n == 0 ? 1 : x * power(x, n - 1); } }
data { real y; }
parameters { real<lower=0> s; real m; vector[19] z; }
model { s ~ normal(0, 1); target += -0.5 * power(m, 2); z ~ std_normal(); y ~ normal(m, 1 + s); }
generated quantities { real endless = exp(1000 + m); }`;
const SMALL_PROGRAM = `
data { real y; }
parameters { real<lower=0> s; }
model { s ~ normal(0, 1); y ~ normal(0, 1 + s); }`;

test("results.md gives every field of a result, and no other", async () => {
  // A row such as `tours.count`, `.precision` names siblings.
  const listed = firstColumn("docs/results.md", "Field .*").flatMap(([first, ...siblings]) => [
    first,
    ...siblings.map((name) => first.replace(/\.\w+$/, name)),
  ]);
  const folder = folderWith({ "large.stan": LARGE_PROGRAM, "small.stan": SMALL_PROGRAM });
  const quick = "--set y=1 --json --precision 1 --min-effective-tours 20 --search 20 --workers 1";
  const found = [];
  for (const command of ["large.stan --particles 4 --levels 3 --sweeps 1", "small.stan --evidence-path"]) {
    const { stdout, stderr, code } = await nrst(folder, "run", ...`${command} ${quick}`.split(" "));
    expect(code, stderr).toBe(0);
    found.push(...pathsIn(JSON.parse(stdout), listed));
  }
  expect(listed.sort()).toEqual(sorted(found));
});
