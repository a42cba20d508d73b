import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { assumptionsOf, durationOf } from "../../../cli/plan/flags.js";
import { folderWith, nrst } from "../../support/command.js";
import { MODEL } from "./model.js";

describe("nrst plan", () => {
  it("saves a trial at Ctrl-C, and says how to go on", async () => {
    const model = MODEL.replace(
      "=> normal(x, 1)",
      '=> (++calls === 3000 && process.kill(process.pid, "SIGINT"), normal(x, 1))',
    );
    const folder = folderWith({ "model.mjs": `let calls = 0;${model}` });
    const { signal, stderr } = await nrst(folder, "plan", "model.mjs", "--precision", "0.0002", "--workers", "1");
    expect([signal, stderr]).toEqual(["SIGINT", expect.stringContaining("same command with --out nrst-runs/model-1")]);
    expect(readdirSync(join(folder, "nrst-runs/model-1"))).not.toContain(".lock");
  });

  it("leaves no folder behind when the model fails", async () => {
    const folder = folderWith({ "model.mjs": MODEL.replace("normal(x, 1)", "normal(x, -1)") });
    expect((await nrst(folder, "plan", "model.mjs", "--workers", "1")).code).toBe(2);
    expect(readdirSync(folder)).toEqual(["model.mjs"]);
  });

  it("says so when a run has no tours to plan from", async () => {
    const folder = folderWith({ "model.mjs": MODEL });
    const { code, stderr } = await nrst(folder, "plan", "model.mjs", "--max-evaluations", "50");
    expect([code, stderr]).toEqual([2, expect.stringContaining("nothing to plan from")]);
  });

  it.each([
    ["90", 90],
    ["1.5h", 5400],
    ["15 min", 900],
    ["1h30m", 5400],
    ["2 hours", 7200],
  ])("reads the deadline %s", (text, seconds) => {
    expect(durationOf(text)).toBe(seconds);
  });

  it.each([
    [{ deadline: "soon" }, "--deadline must be a time"],
    [{ deadline: "0" }, "--deadline must be a time"],
    [{ deadline: "5ms" }, "--deadline must be a time"],
    [{ budget: "" }, "--budget must be a number"],
    [{ budget: "-1" }, "--budget must be a number"],
    [{ concurrency: "2.5" }, "--concurrency must be a whole number"],
    [{ price: ["__proto__=1"] }, "The names are lambdaGbSecond"],
    [{ price: ["s3Read=cheap"] }, "--price s3Read must be a number"],
  ])("refuses %j", (flags, message) => {
    expect(() => assumptionsOf(flags)).toThrow(message);
  });

  it("takes the user's prices and limits", () => {
    expect(
      assumptionsOf({ price: ["s3Read=0", "lambdaRequest=3e-7"], budget: "$2.50", concurrency: "10" }),
    ).toMatchObject({
      budgetDollars: 2.5,
      cloud: { concurrency: 10, prices: { s3Read: 0, lambdaRequest: 3e-7, s3Write: 0.000005 } },
    });
  });
});
