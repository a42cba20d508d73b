import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { findDeployment } from "../../runner/cloud/stack.js";
import { blocksOf, nrstArguments, TUTORIAL } from "../../scripts/manual.js";
import { exactLogEvidence } from "../support/algae.js";
import { BIN, nrst, ROOT } from "../support/command.js";
import { Execution, until } from "./support/executions.js";
import { bitsOf, newFolder, run, TROUBLED, trouble } from "./support/local.js";

const stack = await findDeployment("Nrst");
const CLOUD = ["--cloud", "Nrst"];
/**
 * These tests share the account's ten Lambdas, and each keeps to two. The emulator does not name a throttled call as
 * Lambda does, so a step that it throttled would be taken for a crash and soon given up.
 */
const WORKERS = 2;
const SHARE = ["--workers", String(WORKERS)];
const SCHOOLS = { model: join(ROOT, "examples/eight-schools.ts"), data: join(ROOT, "examples/eight-schools.json") };
const resultIn = (folder: string) => JSON.parse(readFileSync(join(folder, "result.json"), "utf8"));

describe.concurrent("from the terminal", () => {
  it("runs a model that was never deployed, stops at a budget, goes on and extends as a local run does", async () => {
    const folder = newFolder();
    const model = "data { int N; vector[N] y; } parameters { real m; } model { m ~ normal(0, 3); y ~ normal(m, 1); }";
    writeFileSync(join(folder, "my model.stan"), model);
    writeFileSync(join(folder, "y.csv"), "y\n1.5\n2\n0.5\n");
    const go = (...flags: string[]) => nrst(folder, "run", "my model.stan", "--data", "y.csv", "--json", ...flags);

    const stopped = await go("--out", "cloud", "--precision", "0.3", "--max-evaluations", "500", ...SHARE, ...CLOUD);
    expect([stopped.code, JSON.parse(stopped.stdout).status]).toEqual([3, "incomplete"]);
    for (const precision of ["0.3", "0.03"]) {
      const cloud = await go("--out", "cloud", "--precision", precision, ...SHARE, ...CLOUD);
      const local = await go("--out", "local", "--precision", precision, "--workers", "1");
      expect(cloud.code, cloud.stderr).toBe(0);
      expect(bitsOf(JSON.parse(cloud.stdout))).toBe(bitsOf(JSON.parse(local.stdout)));
      expect(resultIn(join(folder, "cloud"))).toEqual(JSON.parse(cloud.stdout));
    }
    const other = await go("--out", "cloud", "--seed", "2", ...CLOUD);
    expect([other.code, other.stderr]).toEqual([2, expect.stringMatching(/with seed 1, not 2/)]);
  });

  it("leaves the run going when it is closed; cancel stops it, and the same command completes it", async () => {
    const folder = newFolder();
    const data = trouble({ sleeps: 300, sleepMs: 20, where: ["Tune"] });
    writeFileSync(join(folder, "data.json"), JSON.stringify(data));
    const args = [
      "run",
      TROUBLED,
      "--data",
      "data.json",
      "--out",
      "out",
      "--precision",
      "0.5",
      "--workers",
      "1",
      ...CLOUD,
    ];
    const child = spawn(process.execPath, [BIN, ...args], { cwd: folder, stdio: "ignore" });
    await until(async () => existsSync(join(data.folder, "Tune-sleep")));
    child.kill("SIGINT");
    await once(child, "exit");

    expect((await nrst(folder, "cancel", "out", ...CLOUD)).stdout).toMatch(/^Cancelled troubled-/);
    expect(JSON.parse((await nrst(folder, "status", "out", "--json", ...CLOUD)).stdout).status).toBe("cancelled");
    const resumed = await nrst(folder, ...args, "--json");
    const local = await run({ model: TROUBLED, data, precision: 0.5, workers: 1 });
    expect(bitsOf(JSON.parse(resumed.stdout))).toBe(bitsOf(local));
  });

  it("shows and downloads a run that the API started, which then goes on here and in the cloud again", async () => {
    const folder = newFolder();
    const input = {
      model: "eight-schools",
      data: JSON.parse(readFileSync(SCHOOLS.data, "utf8")),
      precision: 0.5,
      workers: WORKERS,
    };
    const execution = await Execution.start(stack, input, "by-api");
    const result = await execution.result();
    expect((await nrst(folder, "status", ...CLOUD)).stdout).toMatch(/by-api +complete/);
    expect((await nrst(folder, "status", execution.executionArn, ...CLOUD)).stdout).toMatch(
      /complete[\s\S]*of at most \$5/,
    );
    expect((await nrst(folder, "download", "by-api", ...CLOUD)).code).toBe(0);
    const out = join(folder, "nrst-runs/by-api");
    expect(resultIn(out)).toEqual(result);

    const here = await run({ ...SCHOOLS, out, precision: 0.08, workers: 1 });
    const refused = await nrst(folder, "download", out, ...CLOUD);
    expect([refused.code, refused.stderr]).toEqual([2, expect.stringMatching(/more work on this run/)]);
    const there = await run({ ...SCHOOLS, out, precision: 0.05, workers: WORKERS, cloud: "Nrst" });
    expect(there.run.place).toBe(`s3://${stack.bucket}/runs/by-api`);
    expect(there.tours.count).toBeGreaterThan(here.tours.count);
    expect(there.evaluations.tuning).toBe(result.evaluations.tuning);
  });

  it("runs the tutorial's command, to the exact evidence", async () => {
    const folder = newFolder();
    cpSync(join(ROOT, "examples/tutorial"), folder, { recursive: true });
    const line = blocksOf(TUTORIAL).find(({ code }) => code.includes("--cloud"))?.code ?? "";
    const { code, stderr } = await nrst(folder, ...(nrstArguments(line.trim()) ?? []), ...SHARE);
    expect(code, stderr).toBe(0);
    const { logEvidence, warnings, run } = resultIn(join(folder, "runs/cloud"));
    expect([warnings, run.place]).toEqual([[], expect.stringMatching(/^s3:/)]);
    expect(logEvidence.mcse).toBeLessThan(0.03);
    expect(Math.abs(logEvidence.mean - exactLogEvidence("hump", 1))).toBeLessThan(4 * logEvidence.mcse);
  });

  it("gives bad input one message and exit code 2, and leaves no run in the way", async () => {
    const folder = newFolder();
    writeFileSync(join(folder, "y.csv"), "y\n1\n");
    const cases: [string[], RegExp][] = [
      [["run", SCHOOLS.model, "--data", "y.csv", ...CLOUD], /sigma/],
      [["run", SCHOOLS.model, "--data", SCHOOLS.data, "--cloud", "Nrts"], /no stack "Nrts".*one of: .*Nrst/],
      [["status", "../none", ...CLOUD], /has no run "..\/none"/],
    ];
    for (const [args, message] of cases) {
      expect(await nrst(folder, ...args)).toMatchObject({
        code: 2,
        stdout: "",
        stderr: expect.stringMatching(message),
      });
    }
    expect(existsSync(join(folder, "nrst-runs"))).toBe(false);
  });
});
