import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { folderWith, nrst, withoutRun } from "../../support/command.js";
import { FILES, modelSource, RUN } from "../../support/model-source.js";

describe("nrst run", () => {
  it("gives the same bits on 1, 2 and 5 threads", async () => {
    // Slow enough for the run to be worth fanning out, in tuning too.
    const during = "if (calls++ % 2000 === 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60);";
    const folder = folderWith({ ...FILES, "model.ts": modelSource({ before: "let calls = 0;", during }) });
    const runs = await Promise.all(
      ["1", "2", "5"].map((n) => nrst(folder, ...RUN, "--json", "--workers", n, "--out", n, "--precision", "0.05")),
    );
    const [one, two, five] = runs.map(({ stdout }) => JSON.parse(stdout));
    expect(five.run.timings.items).toBeGreaterThan(one.run.timings.items + 4);
    expect([withoutRun(two), withoutRun(five)]).toEqual([withoutRun(one), withoutRun(one)]);
    expect(readFileSync(join(folder, "5/draws.csv"))).toEqual(readFileSync(join(folder, "1/draws.csv")));
  });

  it("stops at a budget with code 3, goes on, extends, and refuses another seed", async () => {
    const folder = folderWith(FILES);
    const again = (...flags: string[]) => nrst(folder, ...RUN, "--out", "out", ...flags);
    expect(await again("--max-evaluations", "1e3")).toMatchObject({
      code: 3,
      stdout: expect.stringMatching(/incomplete.*during\s+tuning/s),
    });
    const whole = JSON.parse((await again("--json")).stdout);
    const tighter = await again("--json", "--precision", "0.05");
    expect(JSON.parse(tighter.stdout)).toMatchObject({
      status: "complete",
      tuning: whole.tuning,
      run: { id: whole.run.id },
    });
    expect(JSON.parse(tighter.stdout).tours.count).toBeGreaterThan(3 * whole.tours.count);
    expect(await again("--seed", "2")).toMatchObject({ code: 2, stderr: expect.stringContaining("seed 1, not 2") });
    expect((await again("--json")).stdout).toBe(tighter.stdout);
  });
});
