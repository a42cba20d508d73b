import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { folderWith, nrst } from "../../support/command.js";
import { MODEL, reportOf, run } from "./reports.js";

describe("nrst report", () => {
  it("gives the verdict alone for a run that stopped during tuning", async () => {
    const folder = folderWith({ "model.mjs": MODEL });
    expect((await run(folder, "--max-evaluations", "100")).code).toBe(3);
    const { texts } = await reportOf(folder);
    expect(texts("section")).toEqual([expect.stringMatching(/Incomplete.*during tuning/s)]);
  });

  it.each([
    ["nowhere", "does not exist"],
    ["model.mjs", "is a model, not a run"],
    ["data.csv", "is a file"],
    ["runs", `Name the runs in it: ${join("runs", "first")}`],
    ["model.mjs/run", "does not exist"],
    [".", "holds no run"],
  ])("refuses %s", async (path, cause) => {
    const folder = folderWith({ "model.mjs": MODEL, "data.csv": "", "runs/first/run.json": "" });
    const { code, stderr } = await nrst(folder, "report", path);
    expect([code, stderr]).toEqual([2, expect.stringContaining(cause)]);
  });
});
