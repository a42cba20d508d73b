import { readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterEach, expect, it, vi } from "vitest";
import { defineModel, InputError, normal, type RunProgress, run } from "../../index.js";
import { folderWith, ROOT, start, withoutRun } from "../support/command.js";
import { FILES, modelSource } from "../support/model-source.js";

function modelWith(sd: number) {
  return defineModel({
    prior: (draw, _data: { y: number }) => ({ x: draw("x", normal(0, 1)) }),
    logLikelihood: ({ x }, { y }) => normal(x, sd).logDensity(y),
  });
}

afterEach(() => vi.unstubAllEnvs());

it("gives a model object and its file the same result, and leaves no files without `out`", async () => {
  const folder = folderWith(FILES);
  const temporary = folderWith();
  vi.stubEnv("TMPDIR", temporary);
  const fromObject = await run({ model: modelWith(0.5), data: { y: 1 } });
  const fromFile = await run({ model: pathToFileURL(join(folder, "model.ts")), data: [join(folder, "data.json")] });
  expect(withoutRun(fromFile)).toEqual(withoutRun(fromObject));
  expect(readdirSync(temporary).filter((name) => name.startsWith("nrst"))).toEqual([]);
});

it("knows a model object again by what it computes", async () => {
  const options = { data: { y: 1 }, out: folderWith(), precision: 0.3 };
  const first = await run({ ...options, model: modelWith(0.5) });
  expect(await run({ ...options, model: modelWith(0.5) })).toEqual(first);
  await expect(run({ ...options, model: modelWith(0.6) })).rejects.toThrow(/another model/);
});

it("reports progress, and saves its work when aborted", async () => {
  const controller = new AbortController();
  const seen: RunProgress[] = [];
  const options = { model: modelWith(0.5), data: { y: 1 }, out: folderWith(), ladders: 2 };
  const onProgress = (progress: RunProgress) => {
    seen.push(progress);
    if (progress.tours.done > 5000) controller.abort(new Error("enough"));
  };
  await expect(run({ ...options, precision: 0.001, onProgress, signal: controller.signal })).rejects.toThrow("enough");
  expect(seen.at(-1)).toMatchObject({ stage: "tours", tours: { needed: expect.toSatisfy((n) => n > 1e7) } });
  const { tours } = await run({ ...options, precision: 0.001, maxEvaluations: 1 });
  expect(tours.count).toBeGreaterThan(2000);
});

it("rejects with what onProgress throws", async () => {
  const onProgress = () => {
    throw new Error("a fault of the caller");
  };
  const endless = { model: modelWith(0.5), data: { y: 1 }, precision: 0.0001, onProgress };
  await expect(run(endless)).rejects.toThrow("a fault of the caller");
});

it.each([
  [{ model: undefined }, /"model" must be/],
  [{ model: new URL("data:,") }, /only local files/],
  [{ model: modelWith(1), precison: 0.1 }, /Did you mean "precision"/],
  [{ model: modelWith(1), data: { z: 1 } }, /"y"/],
  [{ model: modelWith(1), data: [{ y: 1 }, { y: 2 }] }, /rows of a table/],
  [{ model: modelWith(1), data: [{ y: [1] }, { y: [2] }] }, /data\[0\] and data\[1\]/],
  [{ model: modelWith(1), data: { y: 1 }, out: "" }, /"out" must be/],
])("rejects bad options with an InputError (%#)", async (options, message) => {
  const error = await run(options as never).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

it("lets a script end, though its model left a timer running", async () => {
  const folder = folderWith({ ...FILES, "model.ts": modelSource({ before: "setInterval(() => {}, 10);" }) });
  const script = `import { run } from ${JSON.stringify(pathToFileURL(join(ROOT, "dist/index.js")))};
    console.log((await run({ model: "model.ts", data: "data.json" })).status);`;
  expect(await start(folder, process.execPath, ["--input-type=module", "-e", script]).ended).toMatchObject({
    code: 0,
    stdout: "complete\n",
    stderr: "",
  });
});
