import { expect, it } from "vitest";
import { readProgram } from "../../../compiler/bugs/compile.js";
import { bugsModel } from "../../../compiler/bugs/model.js";
import { optionsFor } from "../../../shared/data/options.js";
import { readData } from "../../../shared/data/read.js";
import { labelOf } from "../../../shared/data/summary-text.js";
import { bindModel } from "../../../shared/model/bind-model.js";
import { densityAt } from "../../../shared/model/target.js";
import { file } from "../../shared/data/files.js";

const bindTable = async (program: string, text: string, options = {}) =>
  bindModel(
    bugsModel(readProgram("m.bug", `model { ${program} }`)),
    await readData([file(text)], optionsFor("m.bug", options)),
  );
const potentialOf = (target) =>
  densityAt(
    target,
    Float64Array.from(target.coordinates, (_, k) => k + 1),
  ).potential;

const GROUPS = "for (j in 1:J) { a[j] ~ dnorm(0, 1) } for (i in 1:N) { y[i] ~ dnorm(a[site[i]], 1) }";
const TABLE = "site,y\nsouth,1\nnorth,2\nsouth,NA\n";

it("runs on a table with a text index as on its codes and sizes, and imputes or drops its gap", async () => {
  const [kept, dropped] = [await bindTable(GROUPS, TABLE), await bindTable(GROUPS, TABLE, { missing: "drop" })];
  expect(potentialOf(kept)).toBe(
    potentialOf(await bindTable(GROUPS, "list(N = 3, J = 2, site = c(2, 1, 2), y = c(1, 2, NA))")),
  );
  expect(potentialOf(dropped)).toBe(
    potentialOf(await bindTable(GROUPS, "list(N = 2, J = 2, site = c(2, 1), y = c(1, 2))")),
  );
  expect([kept, dropped].map(({ quantityNames }) => quantityNames.includes("y[3]"))).toEqual([true, false]);
  expect(labelOf("a[2]", kept.dataSummary())).toBe("south");
});

it("takes text for the outcome of dcat", async () => {
  const program = "for (k in 1:K) { w[k] ~ dexp(1) } for (i in 1:N) { site[i] ~ dcat(w[1:K]) }";
  expect(potentialOf(await bindTable(program, TABLE))).toBe(
    potentialOf(await bindTable(program, "list(N = 3, K = 2, site = c(2, 1, 2))")),
  );
});

it.each([
  [
    "m ~ dnorm(0, 1) for (i in 1:n) { y[i] ~ dnorm(m, 1) } for (i in (n + 1):3) { y[i] ~ dnorm(0, 1) }",
    /n is not in the data/,
  ],
  ["m ~ dnorm(0, 1) for (i in 1:N) { y[i] ~ dnorm(m * site[i], 1) }", /site must be numbers/],
])("guesses nothing for %s", (program, message) => expect(bindTable(program, TABLE)).rejects.toThrow(message));
