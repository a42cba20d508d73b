import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { FolderStore } from "../../../runner/folder/store.js";
import type { Job } from "../../../shared/run/job.js";
import { resumeRun, startRun } from "../../../shared/run/steps/start.js";
import { BATCHES, KEYS } from "../../../shared/run/stored/layout.js";
import { openRun } from "../../../shared/run/stored/open.js";
import { folderWith, ROOT } from "../../support/command.js";
import { MemoryStore } from "../../support/memory-store.js";
import { execute, follow, outputsOf, requestFor } from "./machine.js";

function fixture(name: string) {
  const folder = folderWith();
  cpSync(join(ROOT, "test/fixtures/runs/0.1.0", name), folder, { recursive: true });
  return new FolderStore(folder);
}

it.each(["finished", "interrupted"])("the old run %s, tuned again, keeps none of its tours", async (name) => {
  const [lost, bare] = [fixture(name), fixture(name)];
  await lost.delete([KEYS.tuning, KEYS.result]);
  await follow(lost, await resumeRun(lost, {}), { watch: ({ next }) => next === "reduce" });
  const { tuning, sums } = await openRun(lost);
  expect([tuning?.dimension, sums]).toEqual([1, undefined]);

  await bare.delete([KEYS.result, KEYS.sums, KEYS.progress, ...(await bare.list(BATCHES))]);
  await bare.put(KEYS.tuning, (await lost.get(KEYS.tuning)) ?? "");
  for (const store of [lost, bare]) await follow(store, await resumeRun(store, {}));
  expect(await outputsOf(lost)).toEqual(await outputsOf(bare));
  expect(await lost.list(BATCHES)).toEqual([]);
});

it("the sums, wave and result of one tuning count for nothing under another", async () => {
  const request = (job: Partial<Job> = {}) => requestFor({ search: 0, particles: 64, ...job });
  const [store, bare, other] = [new MemoryStore(), new MemoryStore(), new MemoryStore()];
  await execute(store, request());
  await execute(other, request({ seed: 2, levels: 3 }), { watch: ({ next }) => next === "reduce" });
  await startRun(bare, request());
  for (const each of [store, bare]) await each.put(KEYS.tuning, (await other.get(KEYS.tuning)) ?? "");
  expect(await openRun(store)).toMatchObject({ sums: undefined, result: undefined });

  await store.delete([KEYS.result]);
  for (const each of [store, bare]) await execute(each, request());
  expect(await outputsOf(store)).toEqual(await outputsOf(bare));
});
