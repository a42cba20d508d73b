import { rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { BIN, folderWith, nrst, start } from "../../support/command.js";
import { FILES, modelSource, RUN } from "../../support/model-source.js";
import { MODEL, NAME, reportOf, run } from "./reports.js";

describe("nrst report", () => {
  it("shows a complete run, and an interrupted one as incomplete", async () => {
    const folder = folderWith({ "model.mjs": MODEL });
    const result = JSON.parse((await run(folder, "--evidence-path")).stdout);
    const { page, document, texts } = await reportOf(folder);
    const sections = [...document.querySelectorAll("section")].map(({ id }) => id);
    expect(sections).toEqual([
      "verdict",
      "modes",
      "estimates",
      "pairs",
      "marginals",
      "arrays",
      "sampler",
      "running",
      "plan",
    ]);
    expect(texts("#verdict h2")).toEqual(["Complete, with no warnings"]);
    expect(texts("#modes h2")).toEqual(["2 modes found"]);
    expect(texts("#modes tbody th")).toEqual(["1", "2"]);
    expect(texts("#estimates tbody th")).toEqual(["x", NAME, ...Object.keys(result.quantities).slice(0, 14)]);
    expect(Number(texts("#estimates tbody tr:first-child td")[0])).toBeCloseTo(result.quantities.x.mean, 1);
    expect(texts("#marginals h3")[0]).toBe("x");
    expect(texts("#sampler h3")).toContain("Evidence along the path");
    expect(document.querySelectorAll("#plan svg")).toHaveLength(4);
    expect(page).not.toMatch(/NaN|undefined|Infinity|https?:|src=/);

    const refused = await nrst(folder, "report", "run", "--quantities", "plains");
    expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining('Did you mean "plain"?') });

    rmSync(join(folder, "run/result.json"));
    const interrupted = await reportOf(folder, "--quantities", "plain[3]", NAME);
    expect(interrupted.texts("#verdict")[0]).toMatch(/Incomplete.*interrupted/s);
    expect(interrupted.texts("#marginals h3")).toEqual(["plain[3]", NAME]);
  });

  it("does not claim the precision of an extension that died before its first tour", async () => {
    const before = 'if (process.env.DIE) process.kill(process.pid, "SIGKILL");';
    const folder = folderWith({ ...FILES, "model.ts": modelSource({ before }) });
    const args = [...RUN, "--out", "run", "--workers", "1", "--precision"];
    await nrst(folder, ...args, "0.5");
    expect((await start(folder, process.execPath, [BIN, ...args, "0.1"], { DIE: "1" }).ended).signal).toBe("SIGKILL");
    const { texts } = await reportOf(folder);
    expect(texts("#verdict")[0]).toMatch(/Incomplete.*interrupted/s);
    expect(texts("#plan")[0]).toContain("Precision 0.1 needs");

    expect((await nrst(folder, ...args, "0.1")).stderr).toContain("report.html shows the earlier result");
    expect((await reportOf(folder)).texts("#verdict")[0]).toMatch(/Complete.*precision 0\.1 /s);
    expect((await nrst(folder, ...args, "0.1")).stderr).not.toContain("report.html");
    expect((await nrst(folder, "run", "run")).stderr).toMatch(/is a run, not a model.*--out run/);
  });
});
