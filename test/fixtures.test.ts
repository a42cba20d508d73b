import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { FolderStore } from "../runner/folder/store.js";
import { openRun } from "../shared/run/stored/open.js";
import type { Result } from "../shared/run/stored/result.js";
import { folderWith, nrst, ROOT } from "./support/command.js";

const FIXTURES = join(ROOT, "test/fixtures");
const LOG_EVIDENCE = -0.4 - Math.log(2.5 * Math.PI) / 2;

/** Equal bits are promised within one version only, so these tests ask for the right answer instead. */
function expectRight({ status, quantities: { x }, logEvidence }: Result) {
  expect(status).toBe("complete");
  expect(x.mcse).toBeLessThan(0.03);
  expect(Math.abs(x.mean - 0.8)).toBeLessThan(4 * x.mcse);
  expect(logEvidence.mcse).toBeLessThan(0.06);
  expect(Math.abs(logEvidence.mean - LOG_EVIDENCE)).toBeLessThan(4 * logEvidence.mcse);
}

describe.each(readdirSync(join(FIXTURES, "runs")))("the runs that version %s stored:", (version) => {
  function copyOf(name: string) {
    const folder = folderWith();
    cpSync(join(FIXTURES, "runs", version, name), folder, { recursive: true });
    return folder;
  }

  async function resume(folder: string, precision: string): Promise<Result> {
    const flags = ["--data", "data.csv", "--draws", "50", "--precision", precision, "--out", folder, "--json"];
    const { stdout, stderr, code } = await nrst(FIXTURES, "run", "model.ts", ...flags);
    expect(code, stderr).toBe(0);
    return JSON.parse(stdout);
  }

  it("the finished one is returned as it is, and extends on its own tuning", async () => {
    const folder = copyOf("finished");
    const stored: Result = JSON.parse(readFileSync(join(folder, "result.json"), "utf8"));
    expect(await resume(folder, "0.2")).toEqual(stored);
    const extended = await resume(folder, "0.1");
    expectRight(extended);
    expect(extended.tuning).toEqual(stored.tuning);
    expect(extended.run.timings.tuning).toEqual(stored.run.timings.tuning);
    expect(extended.run.timings.tours.evaluations).toBe(extended.evaluations.tours);
  });

  it("the interrupted one opens, and goes on without doing its work again", async () => {
    const folder = copyOf("interrupted");
    const { result, sums, progress, timings } = await openRun(new FolderStore(folder));
    expect(result).toBeUndefined();
    expect(sums?.end).toBeGreaterThan(0);
    expect(sums?.end).toBeLessThan(progress.tours.needed);
    const resumed = await resume(folder, "0.2");
    expectRight(resumed);
    expect(resumed.run.timings.tuning).toEqual(timings.tuning);
    expect(resumed.run.timings.tours.evaluations).toBe(resumed.evaluations.tours);
  });

  it.each(["finished", "interrupted"])("the %s one gives a report and a plan", async (name) => {
    const folder = copyOf(name);
    expect(await nrst(folder, "report", ".")).toMatchObject({ code: 0 });
    expect(existsSync(join(folder, "report.html"))).toBe(true);
    expect(await nrst(folder, "plan", ".", "--precision", "0.05", "--json")).toMatchObject({ code: 0 });
  });
});
