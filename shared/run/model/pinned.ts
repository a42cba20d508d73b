import { InputError } from "../../errors.js";
import { bindModel } from "../../model/bind-model.js";
import type { Data, Model, Target } from "../../model/target.js";
import type { StepContext } from "../step.js";
import { sha256, textOf } from "../stored/codec.js";
import { LaterReleaseError } from "../stored/later-release.js";
import { bundleKey, KEYS } from "../stored/layout.js";
import { hashOfData, type Manifest } from "../stored/manifest.js";
import { readObject } from "../stored/objects.js";
import type { Failure, Progress } from "../stored/progress.js";
import type { Store } from "../stored/store.js";
import { explain, loadModel } from "./bundle.js";
import { monitored } from "./monitor.js";
import { guard, StallError } from "./watchdog.js";

/** The last target of this thread or Lambda. Keeping it keeps its compiled code warm. */
let warm: { source: Model | string | undefined; key: string; code?: string; target: Target } | undefined;

function lost(store: Store, key: string): Error {
  return new Error(
    `${store.place}: ${key} is missing, or does not match the hash that the run pinned. ` +
      "Start the run again with its model and data, which restores the file and keeps the work done.",
  );
}

async function readBundle(store: Store, { model }: Manifest): Promise<string> {
  if (!model.bundleHash) {
    throw new InputError(`${store.place} was run from a model object. Go on with it by passing that object to run().`);
  }
  const bytes = await store.get(bundleKey(model.bundleHash));
  if (!bytes || sha256(bytes) !== model.bundleHash) throw lost(store, bundleKey(model.bundleHash));
  return textOf(bytes);
}

async function readData(store: Store, { dataHash }: Manifest): Promise<Data> {
  const data = await readObject(store, "data");
  if (!data || hashOfData(data) !== dataHash) throw lost(store, KEYS.data);
  return data;
}

/**
 * Calls `action` with the run's model bound to its data, both checked against their hashes.
 * The model's own errors come back as a value. A stall gets a second try: the machine may only have slept.
 */
export async function withTarget(
  context: StepContext,
  { manifest, job }: Progress,
  action: (target: Target) => Promise<void>,
): Promise<Failure | undefined> {
  const { store, model } = context;
  const { monitor } = manifest.settings;
  const key = JSON.stringify([manifest.dataHash, monitor]);
  const source = model ?? manifest.model.bundleHash;
  for (let attempt = 1; ; attempt++) {
    let code = warm?.code;
    try {
      if (!warm || warm.source !== source || warm.key !== key) {
        code = model ? undefined : await readBundle(store, manifest);
        const data = await readData(store, manifest);
        const bound = guard(job.modelTimeout, () =>
          bindModel(model ?? (() => loadModel(code as string)), data, monitor),
        );
        warm = { source, key, code, target: monitored(bound, monitor) };
      }
      await action(warm.target);
      return undefined;
    } catch (error) {
      warm = undefined;
      if (!(error instanceof InputError) || error instanceof LaterReleaseError) throw error;
      const timeForAnother = Date.now() + job.modelTimeout * 1000 < context.deadline;
      if (error instanceof StallError && attempt === 1 && timeForAnother && !context.interrupted?.()) continue;
      return { kind: "input", message: explain(error, code) };
    }
  }
}
