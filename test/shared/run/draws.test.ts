import { expect, it } from "vitest";
import { fewerDrawsText } from "../../../cli/run/draws-text.js";
import { resumeRun } from "../../../shared/run/steps/start.js";
import { textOf } from "../../../shared/run/stored/codec.js";
import { CHAIN_KEYS, KEYS } from "../../../shared/run/stored/layout.js";
import { readResult } from "../../../shared/run/stored/result.js";
import { MemoryStore } from "../../support/memory-store.js";
import { bundleWith, execute, follow, requestFor } from "./machine.js";

async function finished(job, bundle?: string) {
  const store = new MemoryStore();
  await execute(store, requestFor({ search: 0, ...job }, bundle));
  return store;
}

const textIn = async (store, key) => textOf(await store.get(key));
const rowsIn = async (store, key) =>
  (await textIn(store, key))
    .replace(/^#.*\n/gm, "")
    .trimEnd()
    .split("\n");

it("cuts the draws into four chains of one length, and writes a lost one again", async () => {
  const store = await finished({ draws: 51 });
  const [header, ...all] = await rowsIn(store, KEYS.draws);
  expect(all).toHaveLength(51);
  for (const [k, key] of CHAIN_KEYS.entries()) {
    expect(await rowsIn(store, key)).toEqual([header, ...all.slice(12 * k, 12 * k + 12)]);
    expect(await textIn(store, key)).toMatch(new RegExp(`num_samples = 12\n.*# id = ${k + 1}\n`, "s"));
  }
  const result = await readResult(store);
  expect(result.draws).toEqual({ kept: 51, asked: 51 });
  expect(fewerDrawsText(result)).toBeUndefined();

  const third = await textIn(store, CHAIN_KEYS[2]);
  await store.delete([CHAIN_KEYS[2]]);
  await follow(store, await resumeRun(store, {}));
  expect(await textIn(store, CHAIN_KEYS[2])).toBe(third);
});

it("says that the visits were too few, and names a precision that gives enough", async () => {
  const store = await finished({ draws: 3000 });
  const result = await readResult(store);
  const kept = (await rowsIn(store, KEYS.draws)).length - 1;
  expect(result.draws).toEqual({ kept, asked: 3000, limitedBy: "visits" });
  const [, precision] = /of the 3,000 draws asked for.*--precision ([\d.]+) /.exec(fewerDrawsText(result));
  await follow(store, await resumeRun(store, { precision: Number(precision) }));
  expect((await readResult(store)).draws).toEqual({ kept: 3000, asked: 3000 });
});

it("says that the quantities were too many", async () => {
  const wide = bundleWith().replace("logLikelihood", "quantities: ({ x }) => ({ z: Array(3999).fill(x) }), $&");
  const result = await readResult(await finished({ draws: 300, precision: 0.3 }, wide));
  expect(result.draws).toEqual({ kept: 250, asked: 300, limitedBy: "size" });
  expect(fewerDrawsText(result)).toMatch(/Kept 250 of the 300 .*--monitor/);
});
