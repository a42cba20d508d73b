import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { DEFAULT_SETTINGS } from "../../../shared/sampler/settings.js";
import { BIN, folderWith, nrst, ROOT, start, writeFiles } from "../../support/command.js";
import { FILES, modelSource, RUN } from "../../support/model-source.js";

describe("nrst run", () => {
  it("prints a table, and gives each run a folder of its own", async () => {
    const folder = folderWith(FILES);
    await nrst(folder, ...RUN);
    const { code, stdout, stderr } = await nrst(folder, ...RUN);
    expect(code).toBe(0);
    expect(stdout).toMatch(/95% MC interval +posterior quantiles\n.*\nx +0\.[78]/);
    expect(stdout + stderr).not.toContain("\x1b");
    expect(stderr).toContain(join("nrst-runs", "model-2"));
    expect(readdirSync(join(folder, "nrst-runs/model-1")).sort().join(" ")).toBe(
      "chains data.json draws.csv models progress.json result.json run.json sums.json tuning.json",
    );
  });

  it("prints result.json and nothing else with --json, even if the model prints", async () => {
    const chatty = modelSource({ before: 'process.stdout.write("loading\\n");', during: 'console.log("at", x);' });
    const folder = folderWith({ ...FILES, "model.ts": chatty });
    const { stdout, stderr } = await nrst(folder, ...RUN, "--json", "--out", "out", "--precision", "0.5");
    expect(stdout).toBe(readFileSync(join(folder, "out/result.json"), "utf8"));
    expect(stderr).toMatch(/^loading\nat /);
    expect(stderr.split("\n").length).toBeLessThan(1000);
  });

  it("merges several data files", async () => {
    const folder = folderWith({
      ...FILES,
      "model.ts": modelSource({ during: "if ((data as any).z[1] !== 4) throw 1;" }),
      "z.csv": "z\n3\n4\n",
    });
    expect((await nrst(folder, ...RUN, "--data", "z.csv", "--precision", "0.5")).code).toBe(0);
  });

  it("ends quietly when its reader does", async () => {
    const { child, ended } = start(folderWith(FILES), process.execPath, [BIN, ...RUN, "--json"]);
    child.stdout?.destroy();
    expect(await ended).toMatchObject({ code: 0, stderr: expect.not.stringContaining("EPIPE") });
  });

  it("has a flag for every setting, examples, and the package's version", async () => {
    const { stdout, code } = await nrst(ROOT, "run", "--help");
    expect(code).toBe(0);
    for (const key of Object.keys(DEFAULT_SETTINGS))
      expect(stdout.replaceAll("-", "")).toContain(`  ${key.toLowerCase()} `);
    expect(stdout).toContain("Examples:");
    expect((await nrst(ROOT, "--version")).stdout.trim()).toBe(
      JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).version,
    );
  });

  it("starts without the code of AWS, Stan or plots", () => {
    for (const bundle of [BIN, join(ROOT, "dist/runner/local/worker.cjs")]) {
      const code = readFileSync(bundle, "utf8");
      expect(code).not.toMatch(/aws-sdk|stanc3|observablehq/);
      expect(code).not.toMatch(/\brequire\("(?!node:)/);
    }
  });
});

describe("bad input gets code 2 and one message, and leaves nothing behind:", () => {
  it.each([
    [[...RUN, "--precission", "0.1"], /unknown option '--precission'\n\(Did you mean --precision\?\)/],
    [[...RUN, "--precision", "abc"], /--precision must be a number from 0.00001 to 1, but it is "abc"/],
    [[...RUN, "--seed", ""], /--seed must be a whole number/],
    [[...RUN, "--max-dollars", "1"], /applies to runs in the cloud/],
    [[...RUN, "--out", "data.json"], /data\.json is not a folder/],
    [[...RUN, "--out", "."], /holds files \(data\.json, model\.ts\) but no run/],
    [["run", "model.ts", "data.json"], /too many arguments.*--data data\.json/],
    [["run", "my", "model.ts"], /model\.ts follows my\. Put quotes/],
    [[...RUN, "--out", "--json"], /--out has no value: it is followed by --json/],
    [["run", "model.ts", "--data", "--out", "out"], /--data has no value/],
    [[...RUN, "--threads=2"], /'--threads=2'\n\(Did you mean --workers\?\)/],
    [["plan", "model.ts", "--max-dollars", "1"], /Did you mean --budget\?/],
    [["report", "out", "-d"], /unknown option '-d'\nAdd --help/],
    [["model.ts"], /Did you mean nrst run model\.ts\?/],
    [["run", "model.ts", "--data", "absent.csv"], /absent\.csv: there is no such data file/],
    [["run", "model.ts"], /"y".*\n {2}at model\.ts:7/s],
    [["rnu"], /Did you mean run\?/],
  ])("%j", async (args, message) => {
    const folder = folderWith(FILES);
    const { code, stdout, stderr } = await nrst(folder, ...args);
    expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/node:internal|dist\//);
    expect(readdirSync(folder).sort()).toEqual(["data.json", "model.ts"]);
  });

  it("a model that throws, which can then be mended and run in the same place", async () => {
    const folder = folderWith({
      ...FILES,
      "model.ts": modelSource({ during: 'if (x > 1) throw new Error("\\x1b[2Jtoo far");' }),
    });
    const { code, stderr } = await nrst(folder, ...RUN, "--out", "out");
    expect(code).toBe(2);
    expect(stderr).toMatch(/\\u001b\[2Jtoo far.*x = .*at model\.ts:6/s);
    const late = modelSource({ before: "let calls = 0;", during: 'if (++calls > 3e5) throw new Error("in a tour");' });
    writeFiles(folder, { "model.ts": late });
    expect((await nrst(folder, ...RUN, "--out", "out", "--precision", "0.005", "--ladders", "2")).stderr).toContain(
      "in a tour",
    );
    writeFiles(folder, FILES);
    expect((await nrst(folder, ...RUN, "--out", "out")).code).toBe(0);
  });
});
