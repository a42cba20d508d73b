import { mkdtempSync, statSync } from "node:fs";
import { join } from "node:path";
import { inject } from "vitest";
import type { Result } from "../../../shared/run/stored/result.js";
import { ROOT, withoutRun } from "../../support/command.js";
import type { Trouble } from "../models/troubled.js";

export const TROUBLED = join(ROOT, "test/cloud/models/troubled.ts");

/** The built library, whose threads need no TypeScript loader. */
export const { run }: typeof import("../../../index.js") = await import(join(ROOT, "dist/index.js"));

export const newFolder = (): string => mkdtempSync(join(inject("folder"), "test-"));

export const trouble = (fields: Partial<Trouble>): Trouble => ({
  size: 1,
  folder: newFolder(),
  where: ["Tune", "Tour"],
  sleeps: 0,
  sleepMs: 0,
  once: [],
  always: "nothing",
  ...fields,
});

/** How often the model has hung. */
export const hangsOf = ({ folder }: Trouble): number => statSync(join(folder, "hangs")).size;

/** All of a result that must be the same to the bit wherever it ran. */
export const bitsOf = (result: Result): string => JSON.stringify(withoutRun(result), undefined, 1);
