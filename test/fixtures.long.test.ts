import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { FolderStore } from "../runner/folder/store.js";
import { openRun } from "../shared/run/stored/open.js";
import type { Result } from "../shared/run/stored/result.js";
import { folderWith, nrst, ROOT, withoutRun } from "./support/command.js";

const FIXTURES = join(ROOT, "test/fixtures");

const density = (x: number, variance: number) =>
  Math.exp(-(x ** 2) / (2 * variance)) / Math.sqrt(2 * Math.PI * variance);
const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));
const betaFunction = (a: number, b: number) => (factorial(a - 1) * factorial(b - 1)) / factorial(a + b - 1);
const weightsOfK = [0, 1, 2, 3].map((k) => density(1 - k, 1.25) / 4);
const evidenceOfK = weightsOfK.reduce((sum, weight) => sum + weight);
const meanOfK = weightsOfK.reduce((sum, weight, k) => sum + k * weight, 0) / evidenceOfK;

interface Problem {
  args: string[];
  evidence: number;
  /** Each quantity's exact mean, and the largest error that may be claimed for it. */
  means: Record<string, [number, number]>;
  /** The first release that stored such a run, if not 0.1.0. */
  since?: string;
}

const NORMAL: Problem = {
  args: ["model.ts", "--data", "data.csv"],
  evidence: density(1, 1.25),
  means: { x: [0.8, 0.03] },
};
const INTEGER: Problem = {
  args: ["integer.ts", "--data", "data.csv"],
  evidence: evidenceOfK,
  means: { k: [meanOfK, 0.05], x: [0.8 * (1 - meanOfK), 0.05] },
};
/** The runs of scripts/make-fixtures.ts. */
const RUNS: Record<string, Problem> = {
  finished: NORMAL,
  stan: {
    args: ["coin.stan", "--data", "coin.json"],
    evidence: (120 * betaFunction(9, 5)) / betaFunction(2, 2),
    means: { p: [9 / 14, 0.01] },
  },
  hamiltonian: {
    args: ["means.stan", "--data", "means.json"],
    evidence: density(1, 1.25) ** 24,
    means: { "x[1]": [0.8, 0.03], "x[24]": [0.8, 0.03] },
    since: "0.2.0",
  },
  bugs: {
    args: ["labels.bug", "--data", "labels.R"],
    evidence: (density(1, 1.25) + density(0, 1.25)) / 2,
    means: { k: [density(0, 1.25) / (density(1, 1.25) + density(0, 1.25)), 0.03], count: [3, 0.1] },
    since: "0.2.0",
  },
  integer: { ...INTEGER, args: [...INTEGER.args, "--reference", "prior"] },
  "two-modes": {
    args: ["two-modes.ts", "--data", "data.csv"],
    evidence: density(4, 9.09),
    means: { x: [(0.4 * 4 * 9) / 9.09, 0.2], z: [(0.4 * 4 * 9) / 9.09, 0.2], flag: [0.25, 0.03] },
  },
  interrupted: NORMAL,
  merged: INTEGER,
  tuning: NORMAL,
};
const ALL_FINISHED = ["finished", "stan", "hamiltonian", "bugs", "integer", "two-modes"];
const AMONG_TOURS = ["interrupted", "merged"];

/** Equal bits are promised within one version only, so new tours are held to the exact answer instead. */
function expectRight(name: string, { status, quantities, logEvidence }: Result) {
  const { means, evidence } = RUNS[name];
  expect(status).toBe("complete");
  for (const [quantity, [exact, cap]] of Object.entries(means)) {
    const { mean, mcse } = quantities[quantity];
    expect(mcse).toBeLessThan(cap);
    expect(Math.abs(mean - exact)).toBeLessThan(4 * mcse);
  }
  expect(logEvidence.mcse).toBeLessThan(0.06);
  expect(Math.abs(logEvidence.mean - Math.log(evidence))).toBeLessThan(4 * logEvidence.mcse);
}

/** Matches a value with these fields or more, whose numbers differ by rounding at most. */
function upToRounding(value: unknown): unknown {
  if (typeof value === "number") return expect.closeTo(value, 9);
  if (Array.isArray(value)) return value.map(upToRounding);
  if (typeof value !== "object" || value === null) return value;
  return expect.objectContaining(Object.fromEntries(Object.entries(value).map(([k, v]) => [k, upToRounding(v)])));
}

const textIn = (folder: string, file: string) => readFileSync(join(folder, file), "utf8");
const resultIn = (folder: string): Result => JSON.parse(textIn(folder, "result.json"));
const drawsIn = (folder: string) => textIn(folder, "draws.csv").replace(/^#.*\n/gm, "");

describe.each(readdirSync(join(FIXTURES, "runs")))("the runs that version %s stored:", (version) => {
  const original = (name: string) => join(FIXTURES, "runs", version, name);
  const isStored = (name: string) => version.localeCompare(RUNS[name].since ?? "0.1.0", "en", { numeric: true }) >= 0;
  const FINISHED = ALL_FINISHED.filter(isStored);

  function copyOf(name: string) {
    const folder = folderWith();
    cpSync(original(name), folder, { recursive: true });
    return folder;
  }

  /** Goes on with a run, which must still be on the bundle that it stored. */
  async function resume(name: string, folder: string, precision = "0.2"): Promise<Result> {
    const flags = ["--draws", "50", "--precision", precision, "--workers", "1", "--out", folder, "--json"];
    const { stdout, stderr, code } = await nrst(FIXTURES, "run", ...RUNS[name].args, ...flags);
    expect(code, stderr).toBe(0);
    expect(readdirSync(join(folder, "models"))).toEqual(readdirSync(join(original(name), "models")));
    return JSON.parse(stdout);
  }

  it("are of every kind", () =>
    expect(readdirSync(original("")).sort()).toEqual(Object.keys(RUNS).filter(isStored).sort()));

  it("the finished one is returned as it is, and left as it is", async () => {
    const folder = copyOf("finished");
    expect(await resume("finished", folder)).toMatchObject(resultIn(original("finished")));
    for (const file of readdirSync(folder).filter((name) => name.includes("."))) {
      expect(textIn(folder, file)).toBe(textIn(original("finished"), file));
    }
  });

  it.each(FINISHED)("%s gives the same estimates and draws from its sums", async (name) => {
    const folder = copyOf(name);
    for (const file of ["result.json", "draws.csv"]) rmSync(join(folder, file));
    const [stored, derived] = [resultIn(original(name)), await resume(name, folder)];
    expectRight(name, derived);
    expect(derived).toEqual(upToRounding(withoutRun(stored)));
    expect(drawsIn(folder)).toBe(drawsIn(original(name)));
    expect(derived.run.timings.tours).toEqual(stored.run.timings.tours);
  });

  it.each(FINISHED)("%s extends with its stored kernels and bundle", async (name) => {
    const folder = copyOf(name);
    const [stored, extended] = [resultIn(folder), await resume(name, folder, "0.08")];
    expectRight(name, extended);
    expect(extended.tours.count).toBeGreaterThan(4 * stored.tours.count);
    expect(textIn(folder, "tuning.json")).toBe(textIn(original(name), "tuning.json"));
    expect(extended.tuning).toMatchObject(stored.tuning);
    expect(extended.run.timings.tuning).toEqual(stored.run.timings.tuning);
    expect(extended.run.timings.tours.evaluations).toBe(extended.evaluations.tours);
    // Kernels that were misread would still give the right answer, but at another cost.
    const costOfTour = ({ evaluations, tours }: Result) => evaluations.tours / tours.count;
    expect(Math.abs(Math.log(costOfTour(extended) / costOfTour(stored)))).toBeLessThan(0.25);
  });

  it.each(AMONG_TOURS)("%s keeps its tuning and its finished tours, and goes on", async (name) => {
    const folder = copyOf(name);
    const { result, sums, progress, timings } = await openRun(new FolderStore(folder));
    expect(result).toBeUndefined();
    expect(sums?.end).toBeGreaterThan(100);
    expect(sums?.end).toBeLessThan(progress.tours.needed);
    const resumed = await resume(name, folder);
    expectRight(name, resumed);
    expect(textIn(folder, "tuning.json")).toBe(textIn(original(name), "tuning.json"));
    expect(resumed.run.timings.tuning).toEqual(timings.tuning);
    // A paused tour may be begun again, but no finished one.
    const repeated = resumed.run.timings.tours.evaluations - resumed.evaluations.tours;
    expect(repeated).toBeGreaterThanOrEqual(0);
    expect(repeated).toBeLessThanOrEqual(resumed.evaluations.longestTour);
  });

  it("the one stopped while tuning goes on to its result", async () => {
    const folder = copyOf("tuning");
    expect((await openRun(new FolderStore(folder))).tuning).toBeUndefined();
    expectRight("tuning", await resume("tuning", folder));
  });

  it.each([...FINISHED, ...AMONG_TOURS])("%s gives a report and a plan", async (name) => {
    const folder = copyOf(name);
    expect(await nrst(folder, "report", ".")).toMatchObject({ code: 0 });
    expect(existsSync(join(folder, "report.html"))).toBe(true);
    const planned = await nrst(folder, "plan", ".", "--precision", "0.05", "--json");
    expect(planned).toMatchObject({ code: 0 });
    const { tours } = JSON.parse(planned.stdout);
    expect(tours.done).toBe((await openRun(new FolderStore(folder))).sums?.end);
    // The paper's K_min, and a margin.
    const least = ((2 * 1.959964) / 0.05) ** 2 / tours.effectiveness;
    expect(tours.needed).toBeGreaterThanOrEqual(least);
    expect(tours.needed).toBeLessThan(1.1 * least);
  });

  it("two of them compare", async () => {
    const { code, stdout } = await nrst(original(""), "compare", "finished", "integer", "--json");
    expect(code).toBe(0);
    const { mean, mcse } = JSON.parse(stdout).runs[1].logBayesFactor;
    expect(mean).toBeCloseTo(
      resultIn(original("integer")).logEvidence.mean - resultIn(original("finished")).logEvidence.mean,
      12,
    );
    expect(mcse).toBeLessThan(0.06);
    expect(Math.abs(mean - Math.log(INTEGER.evidence / NORMAL.evidence))).toBeLessThan(4 * mcse);
  });
});
