import * as z from "zod/mini";
import { closest } from "../data/closest.js";
import { InputError } from "../errors.js";
import { splitNames, tidyName } from "../names.js";
import { DEFAULT_SETTINGS, MAX_LEVELS, type MethodSettings } from "../sampler/settings.js";

/** The settings of a run, and its limits. The limits change no complete result. */
export interface Job extends MethodSettings {
  /** The most threads or Lambdas at once. */
  workers?: number;
  /** Stops the run as incomplete once it has made this many evaluations, counted from its first start. */
  maxEvaluations?: number;
  /** The same in dollars, on AWS. */
  maxDollars?: number;
  /** The seconds that the model may take to load, or over one update, before it counts as stuck. */
  modelTimeout: number;
}

export const DEFAULT_JOB: Readonly<Job> = { ...DEFAULT_SETTINGS, modelTimeout: 20 };

function between(least: number, most: number): z.ZodMiniNumber<number> {
  const error = `a number from ${least} to ${most}`;
  return z.number(error).check(z.gte(least, error), z.lte(most, error));
}

function whole(least: number, most?: number): z.ZodMiniNumber<number> {
  const error = most === undefined ? `a whole number, ${least} or more` : `a whole number from ${least} to ${most}`;
  return z.number(error).check(z.refine((n) => Number.isSafeInteger(n) && n >= least && n <= (most ?? n), error));
}

function positive(): z.ZodMiniNumber<number> {
  const error = "a number above 0";
  return z.number(error).check(z.gt(0, error));
}

function oneOf(first: string, second: string): z.ZodMiniType {
  return z.enum([first, second], `"${first}" or "${second}"`);
}

/** The names travel in every message of the state machine, which has a limit on size. */
const MOST_NAMES_LENGTH = 4000;

/** A list of names, or one text with commas. Their order and repeats mean nothing, so they are sorted and made unique. */
function names(): z.ZodMiniType {
  const error = `a list of one or more names of quantities, in ${MOST_NAMES_LENGTH} characters at most`;
  const listed = (given: string | string[]): string[] =>
    [...new Set(typeof given === "string" ? splitNames(given) : given.map(tidyName))].filter(Boolean).sort();
  const isSound = (given: unknown): boolean =>
    [given].flat().every((name) => typeof name === "string") &&
    String(given).length <= MOST_NAMES_LENGTH &&
    listed(given as string | string[]).length > 0;
  return z.pipe(z.custom<string | string[]>(isSound, error), z.transform(listed));
}

/** Built on demand: a worker never checks a job, and so loads no schema. */
function rules(): Record<keyof Job, z.ZodMiniType> {
  return {
    seed: whole(0),
    precision: between(0.00001, 1),
    confidence: between(0.5, 0.999999),
    reference: oneOf("auto", "prior"),
    tuning: oneOf("proportional", "paper"),
    search: whole(0, 1_000_000_000),
    ladders: whole(1, 1000),
    particles: whole(1, 1_000_000),
    affinity: oneOf("mean", "median"),
    levels: whole(1, MAX_LEVELS),
    gridFactor: between(0.1, 100),
    maxCorrelation: between(0.01, 1),
    sweeps: whole(1, 1_000_000),
    maxRounds: whole(1, 30),
    rejectionTolerance: positive(),
    affinityTolerance: positive(),
    barrierTolerance: positive(),
    asymmetryTolerance: positive(),
    minEffectiveTours: whole(0, 100_000_000),
    monitor: names(),
    draws: whole(0, 100_000),
    evidencePath: z.boolean("true or false"),
    workers: whole(1, 10_000),
    maxEvaluations: whole(1),
    maxDollars: positive(),
    modelTimeout: between(0.1, 86_400),
  };
}

/** How a message names a setting: `"maxRounds"` in JSON, `--max-rounds` in the command. */
type Naming = (key: string) => string;

/** The settings that were given, checked, with no defaults added. */
export function checkJob(input: unknown, nameOf: Naming = JSON.stringify): Partial<Job> {
  const shape = rules();
  const parsed = z.partial(z.strictObject(shape)).safeParse(input);
  if (parsed.success) return Object.fromEntries(Object.entries(parsed.data).filter(([, value]) => value !== undefined));
  const [issue] = parsed.error.issues;
  if (issue.code === "unrecognized_keys") {
    const [key] = issue.keys;
    const known = Object.keys(shape);
    const meant = closest(key, known);
    const help = meant ? `Did you mean ${nameOf(meant)}?` : `The settings are ${known.join(", ")}.`;
    throw new InputError(`There is no setting ${nameOf(key.slice(0, 80))}. ${help}`);
  }
  if (issue.path.length === 0) throw new InputError('The settings must be an object, such as { "precision": 0.05 }.');
  const key = String(issue.path[0]);
  const value = (input as Record<string, unknown>)[key];
  const shown = typeof value === "string" || typeof value === "object" ? JSON.stringify(value) : String(value);
  throw new InputError(`${nameOf(key)} must be ${issue.message}, but it is ${shown.slice(0, 80)}.`);
}

/** A whole job: the settings that were given, checked, over the defaults. */
export function parseJob(input: unknown): Job {
  return { ...DEFAULT_JOB, ...checkJob(input) };
}

export function settingsOf(job: Job): MethodSettings {
  const {
    workers: _workers,
    maxEvaluations: _evaluations,
    maxDollars: _dollars,
    modelTimeout: _timeout,
    ...rest
  } = job;
  return rest;
}
