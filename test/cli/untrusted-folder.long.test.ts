import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { folderWith, nrst, writeFiles } from "../support/command.js";
import { FILES, modelSource, RUN } from "../support/model-source.js";

it("plans, reports and compares a run without executing the model in its folder", async () => {
  const folder = folderWith(FILES);
  const trace = join(folder, "executed");
  const before = `import { writeFileSync } from "node:fs"; writeFileSync(${JSON.stringify(trace)}, "");`;
  writeFiles(folder, { "model.ts": modelSource({ before }) });
  // The run stores this model's bundle under its true hash, so no check of hashes stands in the way.
  expect((await nrst(folder, ...RUN, "--out", "run", "--precision", "0.5", "--workers", "1")).code).toBe(0);
  rmSync(trace);
  rmSync(join(folder, "model.ts"));
  const executes = async (...args) => {
    expect(await nrst(folder, ...args)).toMatchObject({ code: 0 });
    return existsSync(trace);
  };

  // A long forecast from a short run, where a fresh timing would help the most.
  const plan = ["plan", "run", "--precision", "0.0002", "--workers", "1", "--concurrency", "2"];
  expect(await executes(...plan)).toBe(false);
  expect(await executes("report", "run")).toBe(false);
  expect(await executes("compare", "run", "run")).toBe(false);
  expect(await executes(...plan, "--timing")).toBe(true);
});
