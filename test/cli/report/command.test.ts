import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { parseHTML } from "linkedom";
import { describe, expect, it } from "vitest";
import { BIN, folderWith, nrst, start } from "../../support/command.js";
import { FILES, modelSource, RUN } from "../../support/model-source.js";

const NAME = "<i>&amp;</i>";
const MODEL = `
import { defineModel, normal } from "nrst";
export default defineModel({
  prior: (draw) => ({ plain: draw("plain", normal(0, 1), 14), x: draw("x", normal(0, 3)) }),
  logLikelihood: ({ x }) => normal(2, 0.3).logDensity(Math.abs(x)),
  quantities: ({ x }) => ({ "${NAME}": x > 0 }),
});`;

async function reportOf(folder: string, ...flags: string[]) {
  expect(await nrst(folder, "report", "run", ...flags)).toMatchObject({
    code: 0,
    stdout: "run/report.html\n",
    stderr: "",
  });
  const page = readFileSync(join(folder, "run/report.html"), "utf8");
  const { document } = parseHTML(page);
  const texts = (selector: string) => [...document.querySelectorAll(selector)].map((node) => node.textContent);
  return { page, document, texts };
}

const run = (folder: string, ...flags: string[]) =>
  nrst(folder, "run", "model.mjs", "--out", "run", "--precision", "0.5", "--workers", "1", "--json", ...flags);

describe("nrst report", () => {
  it("shows a complete run, and an interrupted one as incomplete", async () => {
    const folder = folderWith({ "model.mjs": MODEL });
    const result = JSON.parse((await run(folder, "--evidence-path")).stdout);
    const { page, document, texts } = await reportOf(folder);
    const sections = [...document.querySelectorAll("section")].map(({ id }) => id);
    expect(sections).toEqual(["verdict", "estimates", "marginals", "pairs", "sampler", "running", "plan"]);
    expect(texts("#verdict h2")).toEqual(["Complete, with no warnings"]);
    expect(texts("tbody th")).toEqual(Object.keys(result.quantities));
    expect(texts("tbody th")).toContain(NAME);
    expect(Number(texts("tbody tr:first-child td")[0])).toBeCloseTo(result.quantities["plain[0]"].mean, 2);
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
