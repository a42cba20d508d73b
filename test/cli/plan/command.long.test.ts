import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { folderWith, nrst } from "../../support/command.js";
import { MODEL } from "./model.js";

describe("nrst plan", () => {
  it("forecasts the tours that a tighter precision then takes", async () => {
    const folder = folderWith({ "model.mjs": MODEL });
    const run = async (precision) =>
      JSON.parse((await nrst(folder, "run", "model.mjs", "--out", "run", "--precision", precision, "--json")).stdout);
    const first = await run("0.1");
    // With Maps this dear and Lambdas this slow, the advice does not depend on the speed of the machine.
    const flags = ["--precision", "0.03", "--workers", "3", "--map-seconds", "900", "--slowdown", "100", "--json"];
    const plan = JSON.parse((await nrst(folder, "plan", "run", ...flags)).stdout);
    expect(plan).toMatchObject({
      precision: 0.03,
      localIsFaster: true,
      recommendation: { place: "local", workers: 3 },
    });
    expect(plan.tours.done).toBe(first.tours.count);
    expect(Math.abs((await run("0.03")).tours.count / plan.tours.needed - 1)).toBeLessThan(0.1);

    expect((await nrst(folder, "plan", "run", "--precision", "0.2")).stdout).toContain("Nothing is left to run");
    const hopeless = await nrst(
      folder,
      "plan",
      "run",
      "--precision",
      "0.00001",
      "--deadline",
      "1s",
      "--budget",
      "0",
      "--no-timing",
    );
    expect(hopeless.stdout.replace(/\s+/g, " ")).toContain("Nothing within $0 is sure to finish in 1.0 s");
    expect(hopeless.stdout).toContain("\n  --out run --precision 0.00001 --workers ");
    const surer = await nrst(folder, "plan", "run", "--confidence", "0.99", "--no-timing");
    expect(surer.stdout).toContain("\n  --out NEW --confidence 0.99 --precision 0.003 ");
    expect(await nrst(folder, "plan", "run", "--seed", "2")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("--seed"),
    });
  });

  it("runs the trial of a model, from which a run goes on", async () => {
    const folder = folderWith({ "model.mjs": MODEL });
    const { code, stdout, stderr } = await nrst(folder, "plan", "model.mjs", "--precision", "0.0002", "--json");
    const plan = JSON.parse(stdout);
    expect([code, plan.run]).toEqual([0, "nrst-runs/model-1"]);
    expect(stderr).toContain("The trial is in nrst-runs/model-1");
    expect((plan.tours.needed * plan.tours.effectiveness) / (4 * (1.96 / 0.0002) ** 2)).toBeCloseTo(1, 1);
    expect(plan.warnings).toEqual([]);
    const resumed = await nrst(folder, "run", "model.mjs", "--out", plan.run, "--precision", "0.5", "--json");
    expect(JSON.parse(resumed.stdout).tours.count).toBe(plan.tours.done);
  });

  it("times a short run's tours afresh only when asked to, and leaves its folder as it is", async () => {
    const folder = folderWith({ "model.mjs": `console.error("loaded");${MODEL}` });
    await nrst(folder, "run", "model.mjs", "--out", "run", "--precision", "0.5");
    const contents = () =>
      ["progress.json", "sums.json"].map((name) => readFileSync(join(folder, "run", name), "utf8"));
    const before = [readdirSync(join(folder, "run"), { recursive: true }), contents()];
    const plan = async (...flags) => {
      const { stdout, stderr } = await nrst(folder, "plan", "run", "--precision", "0.0002", "--json", ...flags);
      return { ranModel: stderr.includes("loaded"), warnings: JSON.parse(stdout).warnings.map(({ code }) => code) };
    };
    expect(await plan("--no-timing")).toEqual({ ranModel: false, warnings: ["short-measurement"] });
    expect(await plan()).toEqual({ ranModel: false, warnings: ["short-measurement"] });
    expect(await plan("--timing")).toEqual({ ranModel: true, warnings: [] });
    expect([readdirSync(join(folder, "run"), { recursive: true }), contents()]).toEqual(before);
  });
});
