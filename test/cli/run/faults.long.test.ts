import { existsSync, readdirSync, readFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { BIN, folderWith, nrst, start, withoutRun } from "../../support/command.js";
import { FILES, modelSource, RUN } from "../../support/model-source.js";

const ARGS = [...RUN, "--out", "out", "--json", "--workers", "2"];
const PATIENCE = { timeout: 60_000, interval: 10 };

/** Environment variables make it misbehave, so that it stays the same model. */
const MODEL = modelSource({
  before: `import { existsSync, writeFileSync } from "node:fs";
    const { SLOW, FAULT, AT } = process.env;
    let calls = 0;
    function fault() {
      if (FAULT !== "exit" && existsSync("died")) return;
      writeFileSync("died", "");
      if (FAULT === "hang") for (;;);
      if (FAULT?.startsWith("SIG")) process.kill(process.pid, FAULT);
      else process.exit(7);
    }`,
  during: `if (SLOW && calls % 100 === 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, Number(SLOW));
    if (++calls === Number(AT)) fault();`,
});

const project = (files = {}) => folderWith({ ...FILES, "model.ts": MODEL, ...files });
const launch = (folder: string, env: NodeJS.ProcessEnv, ...flags: string[]) =>
  start(folder, process.execPath, [BIN, ...ARGS, ...flags], env);

let unbroken: Promise<ReturnType<typeof withoutRun>> | undefined;
function expected() {
  unbroken ??= nrst(project(), ...ARGS).then(({ stdout }) => withoutRun(stdout));
  return unbroken;
}

async function expectToFinish(folder: string) {
  const { code, stdout } = await nrst(folder, ...ARGS);
  expect(code).toBe(0);
  expect(withoutRun(stdout)).toEqual(await expected());
  expect(readdirSync(join(folder, "out")).filter((name) => name.startsWith("."))).toEqual([]);
  return JSON.parse(stdout);
}

describe("the same result after", () => {
  it("Ctrl-C, which saves the work and says how to go on", async () => {
    const folder = project();
    const { signal, stdout, stderr } = await launch(folder, { FAULT: "SIGINT", AT: "3000", SLOW: "10" }).ended;
    expect({ signal, stdout }).toEqual({ signal: "SIGINT", stdout: "" });
    expect(stderr).toContain("Interrupted. To go on, run the same command with --out out");
    expect(existsSync(join(folder, "out/tuning.json"))).toBe(true);
    await expectToFinish(folder);
  });

  it("kill -9, again and again, as each file appears", async () => {
    const folder = project();
    for (const name of [".lock", "run.json", "progress.json", "tuning.json", "sums.json"]) {
      const { child, ended } = launch(folder, { SLOW: "1" });
      await vi.waitUntil(() => existsSync(join(folder, "out", name)) || child.exitCode !== null, {
        ...PATIENCE,
        interval: 1,
      });
      child.kill("SIGKILL");
      await ended;
    }
    await expectToFinish(folder);
  });

  it.skipIf(process.platform === "win32")("a disk that takes no more", async () => {
    const folder = project();
    const limited = ["-c", 'trap "" XFSZ; ulimit -f 40; exec "$@"', "sh", process.execPath, BIN, ...ARGS];
    const { code, stderr } = await start(folder, "sh", limited).ended;
    expect(code).toBe(1);
    expect(stderr).toMatch(/no space is left to save the run/);
    await expectToFinish(folder);
  });

  it("a second process on the folder, which waits for the first", async () => {
    const folder = project();
    const first = launch(folder, { SLOW: "10" });
    await vi.waitUntil(() => existsSync(join(folder, "out/progress.json")), PATIENCE);
    const second = await expectToFinish(folder);
    expect(JSON.parse((await first.ended).stdout)).toEqual(second);
  });

  it("a lock whose holder's id now belongs to another process", async () => {
    await expectToFinish(project({ "out/.lock": `${process.pid} on ${hostname()}`, "out/.nrst-1-0.tmp": "{" }));
  });

  it("a worker that dies once", async () => {
    const folder = project();
    const { stdout } = await launch(folder, { FAULT: "exit once", AT: "3000" }).ended;
    expect(readFileSync(join(folder, "died"), "utf8")).toBe("");
    expect(withoutRun(stdout)).toEqual(await expected());
  });
});

describe("a bounded wait, then the cause, for", () => {
  it("a model that calls process.exit", async () => {
    const { code, stderr } = await launch(project(), { FAULT: "exit", AT: "100" }).ended;
    expect(code).toBe(2);
    expect(stderr).toMatch(/called process\.exit\(7\).*tried 3 times/);
  });

  it("a worker that runs out of memory", async () => {
    const folder = project({
      "model.ts": modelSource({ before: "const kept = []; for (;;) kept.push(Array(1e5).fill(0));" }),
    });
    const { code, stderr } = await launch(folder, { NODE_OPTIONS: "--max-old-space-size=48" }).ended;
    expect(code).toBe(1);
    expect(stderr).toMatch(/ran out of memory.*tried 3 times/);
  });

  it("a model that never returns", async () => {
    const folder = project({ "model.ts": modelSource({ during: "while (x > 2);" }) });
    const { code, stderr } = await launch(folder, {}, "--model-timeout", "0.3").ended;
    expect(code).toBe(2);
    expect(stderr).toMatch(/did not return within .*--model-timeout/);
  });

  it("Ctrl-C while the model is stuck", async () => {
    const folder = project();
    const { child, ended } = launch(folder, { FAULT: "hang", AT: "100" }, "--model-timeout", "1000");
    await vi.waitUntil(() => existsSync(join(folder, "died")), PATIENCE);
    child.kill("SIGINT");
    expect((await ended).signal).toBe("SIGINT");
  });
});
