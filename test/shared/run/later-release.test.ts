import { cpSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { download } from "../../../runner/cloud/transfer.js";
import { FolderStore } from "../../../runner/folder/store.js";
import { failRun } from "../../../shared/run/accounts/ledger.js";
import { holdsRun, resumeRun, startRun } from "../../../shared/run/steps/start.js";
import { FORMAT_VERSION } from "../../../shared/run/stored/codec.js";
import { LaterReleaseError } from "../../../shared/run/stored/later-release.js";
import { openRun } from "../../../shared/run/stored/open.js";
import { folderWith, nrst, ROOT, writeFiles } from "../../support/command.js";
import { follow, requestFor, SOLO } from "./machine.js";

const FIXTURES = join(ROOT, "test/fixtures");
const LATER = FORMAT_VERSION + 1;

function copyOf(name: string) {
  const folder = folderWith();
  cpSync(join(FIXTURES, "runs/0.1.0", name), folder, { recursive: true });
  return folder;
}

function contentsOf(folder: string) {
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => join(folder, name));
  return Object.fromEntries(paths.map((path) => [path, statSync(path).isFile() && readFileSync(path, "latin1")]));
}

/** Raises the version of one object, and returns a check that the folder is still as this left it. */
function raise(folder: string, key: string, text = `{"formatVersion":${LATER},"anything":[]}`) {
  writeFiles(folder, { [key]: text });
  const before = contentsOf(folder);
  return () => expect(contentsOf(folder)).toEqual(before);
}

describe("a run with one object from a later release", () => {
  it.each([
    ...["run", "data", "progress", "tuning", "sums", "result"].map((name) => ["finished", `${name}.json`]),
    ["tuning", "scratch/tuning/1-1.json"],
    ["interrupted", "scratch/tours/0-283.json"],
    ["interrupted", "scratch/tours/283-paused.json"],
    ["interrupted", "scratch/receipts/1-0.json"],
  ])("is refused and left as it is: %s, %s", async (name, key) => {
    const folder = copyOf(name);
    const store = new FolderStore(folder);
    const expectUntouched = raise(folder, key);
    for (const attempt of [
      () => openRun(store),
      () => holdsRun(store, requestFor()),
      () => startRun(store, requestFor()),
      () => resumeRun(store, { precision: 0.1 }),
      () => failRun({ store, pace: SOLO, deadline: Infinity }, { kind: "system", message: "" }),
      () => download(store, folderWith()),
      () => download(new FolderStore(copyOf(name)), folder),
    ]) {
      const refusal = await attempt().catch((error) => error);
      expect(refusal).toBeInstanceOf(LaterReleaseError);
      expect(refusal.message).toContain(`${folder} was written by a later release: ${key} has format ${LATER}`);
    }
    expectUntouched();
  });

  it("is refused when a formatter has sorted its fields", async () => {
    const folder = copyOf("finished");
    raise(folder, "data.json", JSON.stringify({ content: "x".repeat(100), formatVersion: LATER }, undefined, 2));
    await expect(openRun(new FolderStore(folder))).rejects.toThrow(LaterReleaseError);
  });

  it.each(["progress.json", "tuning.json", "sums.json", "scratch/tours/0-283.json"])(
    "stops a run that is under way, and keeps %s",
    async (key) => {
      const folder = copyOf("interrupted");
      const store = new FolderStore(folder);
      const cursor = await resumeRun(store, {});
      const expectUntouched = raise(folder, key);
      await expect(follow(store, { ...cursor, next: "reduce" })).rejects.toThrow(LaterReleaseError);
      expectUntouched();
    },
  );

  it("is refused by run, plan, report and compare", async () => {
    const folder = copyOf("finished");
    const expectUntouched = raise(folder, "sums.json");
    for (const args of [
      ["run", "model.ts", "--data", "data.csv", "--draws", "50", "--precision", "0.1", "--out", folder],
      ["plan", folder],
      ["report", folder],
      ["compare", "runs/0.1.0/finished", folder],
    ]) {
      const { code, stderr } = await nrst(FIXTURES, ...args);
      expect(stderr).toMatch(/later release: sums\.json has format/);
      expect(code).toBe(2);
    }
    expectUntouched();
  });
});
