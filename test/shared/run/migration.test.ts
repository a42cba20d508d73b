import { cpSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { build } from "esbuild";
import { describe, expect, it } from "vitest";
import { FolderStore } from "../../../runner/folder/store.js";
import { resumeRun } from "../../../shared/run/steps/start.js";
import { FORMAT_VERSION } from "../../../shared/run/stored/codec.js";
import { migrate } from "../../../shared/run/stored/formats/migration.js";
import { openRun } from "../../../shared/run/stored/open.js";
import { folderWith, ROOT } from "../../support/command.js";
import { follow, outputsOf } from "./machine.js";

describe("migrate", () => {
  const steps = [
    { sums: (log) => `${log} 1→2`, task: () => undefined },
    { sums: (log) => `${log} 2→3`, task: (task) => task.state },
  ];

  it.each([
    [1, "stored 1→2 2→3"],
    [2, "stored 2→3"],
    [3, "stored"],
  ])("takes version %d through the later steps, in order", (version, expected) => {
    expect(migrate(steps, "sums", "stored", version)).toBe(expected);
  });

  it("hands no later step what an earlier one gave up", () => {
    expect(migrate(steps, "task", { state: 7 }, 1)).toBeUndefined();
    expect(migrate(steps, "task", { state: 7 }, 2)).toBe(7);
  });
});

/** One more version, which gives up all that may be lost, and notes the kinds that it is given. */
const NEXT_VERSION = `
  export const migrated = new Set();
  const same = (stored) => stored;
  const rules = {
    manifest: same, data: same, progress: same, sums: same, batch: same, receipt: same,
    tuning: (state) => (state.tuning ? state : undefined),
    task: () => undefined,
    pausedBatch: ({ state: { sums }, saves }) => ({ state: { sums }, saves }),
  };
  MIGRATIONS.push(Object.fromEntries(Object.entries(rules).map(([kind, rule]) =>
    [kind, (stored) => (migrated.add(kind), rule(stored))])));`;

/** This engine, as it would be with that version added to its history. */
async function buildLaterRelease() {
  const modules = [
    "test/shared/run/machine",
    "shared/run/steps/start",
    "shared/run/stored/objects",
    "shared/run/stored/formats/history",
  ];
  const { outputFiles } = await build({
    stdin: { contents: modules.map((name) => `export * from "./${name}.ts";`).join("\n"), resolveDir: ROOT },
    bundle: true,
    write: false,
    platform: "node",
    logLevel: "error",
    plugins: [
      {
        name: "next-version",
        setup({ onLoad }) {
          onLoad({ filter: /formats[\\/]history\.ts$/ }, ({ path }) => ({
            contents: readFileSync(path, "utf8") + NEXT_VERSION,
            loader: "ts",
          }));
          onLoad({ filter: /support[\\/]command\.ts$/ }, () => ({ contents: "export const withoutRun = undefined;" }));
        },
      },
    ],
  });
  const module = { exports: {} };
  new Function("module", "require", outputFiles[0].text)(module, createRequire(import.meta.url));
  return module.exports;
}

describe("a release with one more version", async () => {
  const later = await buildLaterRelease();

  function copyOf(name: string) {
    const folder = folderWith();
    cpSync(join(ROOT, "test/fixtures/runs/0.1.0", name), folder, { recursive: true });
    return new FolderStore(folder);
  }
  const versionOf = async (store: FolderStore, key: string) => JSON.parse(String(await store.get(key))).formatVersion;

  it.each([
    ["finished", 0.1, ["tuning", "sums"], 1],
    ["interrupted", 0.2, ["tuning", "batch", "pausedBatch", "receipt"], 1],
    ["tuning", 0.2, ["receipt"], FORMAT_VERSION + 1],
  ])("takes the stored run %s to this release's result", async (name, precision, kinds, tuningVersion) => {
    const [ours, theirs] = [copyOf(name), copyOf(name)];
    later.migrated.clear();
    await follow(ours, await resumeRun(ours, { precision }));
    expect(await later.follow(theirs, await later.resumeRun(theirs, { precision }))).toMatchObject({ next: "done" });
    expect(await outputsOf(theirs)).toEqual(await outputsOf(ours));

    expect([...later.migrated]).toEqual(expect.arrayContaining(["manifest", "progress", ...kinds]));
    for (const key of ["run.json", "progress.json", "sums.json"]) {
      expect(await versionOf(theirs, key)).toBe(FORMAT_VERSION + 1);
    }
    expect(await versionOf(theirs, "tuning.json")).toBe(tuningVersion);
    expect([await versionOf(theirs, "data.json"), await versionOf(theirs, "result.json")]).toEqual([1, 1]);
    await expect(openRun(theirs)).rejects.toThrow(/later release/);
  });

  it("reads what is given up as missing, and the rest as it was", async () => {
    const store = copyOf("tuning");
    expect(await later.readObject(store, "tuning")).toBeUndefined();
    expect(await later.readObject(store, "task", "scratch/tuning/1-0.json")).toBeUndefined();
    expect(await later.readObject(store, "data")).toMatchObject({ y: [1] });
  });

  it("leaves a finished run that it only returns open to this release", async () => {
    const store = copyOf("finished");
    expect(await later.resumeRun(store, {})).toMatchObject({ next: "done" });
    expect((await openRun(store)).result?.status).toBe("complete");
  });
});
