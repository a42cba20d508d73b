import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError } from "../shared/errors.js";
import type { Result } from "../shared/run/stored/result.js";
import { pathOf } from "./data-files.js";
import { runLocally } from "./local/run.js";
import type { RunOptions } from "./run-options.js";

/**
 * Estimates a model's posterior and evidence, on this machine or on a deployed stack.
 * Rejects with an `InputError` if a setting, the data or the model is at fault.
 */
export async function run(options: RunOptions): Promise<Result> {
  if (typeof options !== "object" || options === null) throw new InputError("Call run({ model, data, … }).");
  const { out, cloud, ...rest } = options;
  const runIn = async (place: string): Promise<Result> =>
    cloud === undefined
      ? runLocally(rest, () => place)
      : (await import("./cloud/library.js")).runOnStack(cloud, rest, () => place);
  if (out !== undefined) {
    if (!out || (typeof out !== "string" && !(out instanceof URL)))
      throw new InputError('"out" must be the path of a folder.');
    return runIn(pathOf(out));
  }
  const folder = mkdtempSync(join(tmpdir(), "nrst-"));
  try {
    return await runIn(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
