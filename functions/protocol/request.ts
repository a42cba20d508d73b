import { createHash } from "node:crypto";
import { type DataOptions, splitDataOptions } from "../../shared/data/options.js";
import { InputError } from "../../shared/errors.js";
import { checkJob, type Job } from "../../shared/run/job.js";
import { parseFields } from "../../shared/run/stored/codec.js";
import { NAME, NAME_RULE } from "./bucket-layout.js";

/** The input of an execution, checked. */
export interface Request {
  /** The run to create or to go on with. */
  id?: string;
  model?: string;
  data?: unknown;
  dataOptions: DataOptions;
  latest?: string;
  /** Set for a firing of a schedule. Its `id` is then the same for every delivery of that firing. */
  isFiring: boolean;
  isProbe?: true;
  /** Only the settings that were given. */
  settings: Partial<Job>;
}

const TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/;
const EXAMPLE = '{ "model": "eight-schools", "data": "s3://…", "precision": 0.05 }';

export function parseRequest(input: unknown): Request {
  if (typeof input !== "object" || input === null || Array.isArray(input)) {
    throw new InputError(`The input must be an object such as ${EXAMPLE}.`);
  }
  const { id, model, data, latest, scheduledAt, probe, ...rest } = input as Record<string, unknown>;
  const { options: dataOptions, rest: job } = splitDataOptions(rest);
  const settings = checkJob(job);
  if (model === undefined && (id === undefined || data !== undefined || Object.keys(dataOptions).length > 0)) {
    throw new InputError(`The input names no "model". Give ${EXAMPLE}, or the "id" of a run to go on with.`);
  }
  const named = { id: nameIn("id", id), model: nameIn("model", model), latest: nameIn("latest", latest) };
  // Anything but Scheduler, such as a person who pastes the schedule's input, leaves the placeholder for the time.
  const isFiring = id === undefined && named.latest !== undefined && TIME.test(String(scheduledAt));
  if (isFiring) named.id = runIdFor(`${named.latest}-${String(scheduledAt).replace(/[-:]/g, "")}`);
  return { ...named, isFiring, isProbe: probe === true || undefined, data, dataOptions, settings };
}

/** The run that an execution works on, from its name and the text of its input. */
export function runIdOf(executionName: string, input: string): string {
  try {
    return parseRequest(parseFields(Buffer.from(input))).id ?? runIdFor(executionName);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const id = parseFields(Buffer.from(input))?.id;
    return typeof id === "string" && NAME.test(id) ? id : runIdFor(executionName);
  }
}

function nameIn(field: string, value: unknown): string | undefined {
  if (value === undefined || (typeof value === "string" && NAME.test(value))) return value;
  throw new InputError(`"${field}" is ${JSON.stringify(value).slice(0, 100)}, but must be a name of ${NAME_RULE}.`);
}

/** A run is named after its first execution, unless that name would make an awkward key or folder. */
export const runIdFor = (executionName: string): string =>
  NAME.test(executionName) ? executionName : createHash("sha256").update(executionName).digest("hex").slice(0, 32);

export function unknownModel(name: string, known: readonly string[]): InputError {
  const choice = known.length > 0 ? `It has ${known.join(", ")}.` : "It has none.";
  return new InputError(
    `The stack has no model "${name}". ${choice} Add yours to the construct's models, or use nrst run --cloud.`,
  );
}
