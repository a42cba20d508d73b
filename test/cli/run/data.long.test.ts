import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { run } from "../../../index.js";
import { workbook } from "../../shared/data/workbooks.js";
import { folderWith, nrst, withoutRun } from "../../support/command.js";

const modelOf = (mean: string) => `import { defineModel, normal } from "nrst";
  let rows;
  export default defineModel({
    prior: (draw) => draw("mu", normal(0, 1)),
    logLikelihood(mu, data) {
      rows ??= data.id.length;
      let sum = 0;
      for (let i = 0; i < rows; i++) sum += normal(${mean}, data.sd).logDensity(data.y[i]);
      return sum;
    },
  });`;
const FILES = {
  "flat.js": modelOf("mu"),
  "line.js": modelOf("mu * data.X[i][0]"),
  "gaps.csv": "id,x,y\n1,1,0.5\n2,2,NA\n3,,1.5\n",
};
const DATA = ["--data", "gaps.csv", "--missing", "drop"];

it("runs on a workbook's rows without gaps as on the clean table, and says what it read", async () => {
  const folder = folderWith(FILES);
  const rows = [
    ["id", "y"],
    [1, 0.5],
    [2, null],
    [3, 1.5],
  ];
  writeFileSync(join(folder, "a.xlsx"), workbook({ Notes: { rows: [["none"]] }, Trial: { rows } }));
  const flags = ["flat.js", "--data", "a.xlsx", "--sheet", "Trial", "--missing", "drop", "--set", "sd=1"];
  const result = JSON.parse((await nrst(folder, "run", ...flags, "--precision", "0.5", "--json")).stdout);
  const clean = await run({
    model: join(folder, "flat.js"),
    data: { id: [1, 3], y: [0.5, 1.5] },
    set: { sd: 1 },
    precision: 0.5,
  });
  expect(withoutRun(result)).toEqual(withoutRun(clean));
  expect(result.run.data.tables).toMatchObject([{ rows: 3, dropped: { rows: 1, columns: ["y"] } }]);
  const { stdout } = await nrst(folder, "check", ...flags);
  expect(stdout).toMatch(/^data +a.xlsx, sheet "Trial": 2 rows of 3; dropped 1 for a gap in y\n/);
});

it("compares runs with other constants, and warns if they dropped different rows", async () => {
  const folder = folderWith(FILES);
  const runs = {
    a: ["flat.js", "--set", "sd=1"],
    b: ["flat.js", "--set", "sd=2"],
    c: ["line.js", "--set", "sd=1", "--matrix", "X=x"],
  };
  for (const [out, flags] of Object.entries(runs)) {
    const { stdout } = await nrst(folder, "run", ...flags, ...DATA, "--precision", "0.5", "--out", out);
    expect(stdout).toMatch(/^data +gaps.csv: \d rows? of 3/m);
  }
  const warningsOf = async (...names) =>
    JSON.parse((await nrst(folder, "compare", ...names, "--json")).stdout).warnings;
  expect(await warningsOf("a", "b")).toEqual([]);
  expect(await warningsOf("a", "c")).toEqual([
    { code: "different-rows", message: expect.stringMatching(/a 1, for gaps in "y"; c 2/) },
  ]);
});
