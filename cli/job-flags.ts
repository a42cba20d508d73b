import { type Command, Option } from "commander";
import { splitNames } from "../shared/names.js";
import { checkJob, DEFAULT_JOB, type Job } from "../shared/run/job.js";

/** Each setting's value, as the help shows it, and what it does. A setting with no value is a switch. */
type Flags = Partial<Record<keyof Job, [value: string, help: string]>>;

const ANSWER = {
  seed: ["N", "the same seed gives the same result, on any number of workers"],
  precision: ["DELTA", "half-width of the interval of any quantity within ±1; half of it costs four times the tours"],
  confidence: ["ALPHA", "confidence of the Monte Carlo intervals"],
  reference: ["auto|prior", "where tempering starts: a fitted reference if that is cheaper, or always the prior"],
  search: ["STARTS", "how far to look for modes: draws from the prior to start from, or 0 (default: from the model)"],
  monitor: ["NAME,…", "estimate only these variables or entries, as in mu,theta[1] (default: all)"],
  draws: ["N", "the most posterior draws to keep in draws.csv"],
  evidencePath: ["", "also give log Z(β) at every level, with the prior as reference"],
} satisfies Flags;

const LIMITS = {
  workers: ["N", "threads, or Lambdas at once (default: all cores, or the stack's limit)"],
  maxEvaluations: ["N", "stop as incomplete once the run has made this many evaluations"],
  maxDollars: ["USD", "with --cloud: stop as incomplete at this cost (default: the stack's cap)"],
  modelTimeout: ["SECONDS", "how long the model may take to load, or over one update, before it counts as stuck"],
} satisfies Flags;

const TUNING = {
  tuning: ["proportional|paper", "stop when a round costs more than it saves, or by the paper's four tolerances"],
  ladders: ["N", "ladders in a round of tuning, and populations in an annealing (default: from the precision, and 8)"],
  particles: ["N", "particles in each population annealed from the prior (default: from the model's size)"],
  affinity: ["mean|median", "how the levels' affinities are estimated"],
  levels: ["N", "levels above the reference (default: from the barrier)"],
  gridFactor: ["GAMMA", "levels as a multiple of the optimal number"],
  maxCorrelation: ["KAPPA", "sweep each level until the potential's autocorrelation is below this"],
  sweeps: ["N", "sweeps at every level (default: from --max-correlation)"],
  maxRounds: ["N", "the most doubling rounds"],
  rejectionTolerance: ["L", "paper's rule: spread of the rejection rates, relative to their mean"],
  affinityTolerance: ["L", "paper's rule: absolute change of c(1) between rounds"],
  barrierTolerance: ["L", "paper's rule: relative change of the barrier between rounds"],
  asymmetryTolerance: ["L", "paper's rule: upward against downward rejections"],
  minEffectiveTours: ["N", "the fewest effective tours, however loose the precision"],
} satisfies Flags;

const FLAGS: Required<Flags> = { ...ANSWER, ...LIMITS, ...TUNING };
const GROUPS = { "The answer:": ANSWER, "Limits:": LIMITS, "Tuning (seldom needed):": TUNING };

export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** Anything but a plain decimal stays text, for `checkJob` to refuse: `Number` would take "" for 0. */
export function numberOrText(text: string): number | string {
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : text;
}

function collectNames(list: string, earlier: unknown): string[] {
  return [...((earlier as string[] | undefined) ?? []), ...splitNames(list)];
}

/** Gives a command a flag for every setting of a job that it has a use for. */
export function addJobFlags(command: Command, unused: readonly (keyof Job)[] = []): Command {
  for (const [group, flags] of Object.entries(GROUPS)) {
    for (const [key, [value, help]] of Object.entries(flags)) {
      if (unused.includes(key as keyof Job)) continue;
      const fallback = DEFAULT_JOB[key as keyof Job];
      const option = value
        ? new Option(
            `${flagOf(key)} <${value}>`,
            fallback === undefined ? help : `${help} (default: ${fallback})`,
          ).argParser<unknown>(key === "monitor" ? collectNames : numberOrText)
        : new Option(flagOf(key), help);
      command.addOption(option.helpGroup(group));
    }
  }
  return command;
}

/** The settings among a command's options, checked. Only those that were given are there. */
export function jobOfFlags(options: object): Partial<Job> {
  return checkJob(Object.fromEntries(Object.entries(options).filter(([key]) => key in FLAGS)), flagOf);
}

/** For a flag that may be given several times. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}
