import { availableParallelism } from "node:os";
import type { Assumptions } from "../../shared/analysis/run-plan.js";
import { InputError } from "../../shared/errors.js";
import { type CloudAssumptions, DEFAULT_CLOUD } from "../../shared/planner/platforms.js";
import { DEFAULT_PRICES, type Prices } from "../../shared/planner/prices.js";
import type { DataFlags } from "../data-flags.js";

/** What only a plan takes, as typed. The settings of a job come beside these. */
export interface PlanFlags extends DataFlags {
  out?: string;
  json?: boolean;
  /** Undefined unless --timing or --no-timing is given. */
  timing?: boolean;
  deadline?: string;
  budget?: string;
  concurrency?: string;
  coldStart?: string;
  mapSeconds?: string;
  dispatchRate?: string;
  slowdown?: string;
  memory?: string;
  price?: string[];
}

const DECIMAL = /^(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const UNITS: [RegExp, number][] = [
  [/^(s|secs?|seconds?)$/, 1],
  [/^(m|mins?|minutes?)$/, 60],
  [/^(h|hrs?|hours?)$/, 3600],
  [/^(d|days?)$/, 86_400],
];

function numberOf(flag: string, text: string, least: number, most: number, isWhole = false): number {
  const value = DECIMAL.test(text) ? Number(text) : Number.NaN;
  if (value >= least && value <= most && (!isWhole || Number.isInteger(value))) return value;
  const kind = isWhole ? "a whole number" : "a number";
  throw new InputError(`${flag} must be ${kind} from ${least} to ${most}, but it is "${text.slice(0, 80)}".`);
}

/** `90`, `90s`, `15min`, `1.5h` or `1h30m`, in seconds. */
export function durationOf(text: string): number {
  const parts = DECIMAL.test(text)
    ? [`${text}s`]
    : text
        .trim()
        .toLowerCase()
        .split(/(?<=[a-z])\s*(?=\d)/);
  const seconds = parts.reduce((sum, part) => {
    const [, amount, unit] = /^(.*?)\s*([a-z]*)$/.exec(part) ?? [];
    return (
      sum +
      (DECIMAL.test(amount) ? Number(amount) : Number.NaN) *
        (UNITS.find(([names]) => names.test(unit))?.[1] ?? Number.NaN)
    );
  }, 0);
  if (seconds > 0 && seconds < Infinity) return seconds;
  throw new InputError(`--deadline must be a time such as 90s, 15min, 2h or 1h30m, but it is "${text.slice(0, 80)}".`);
}

function pricesOf(overrides: readonly string[]): Prices {
  const prices = { ...DEFAULT_PRICES };
  for (const override of overrides) {
    const [name, ...value] = override.split("=");
    if (!Object.hasOwn(prices, name) || value.length !== 1) {
      const names = Object.keys(prices).join(", ");
      throw new InputError(`--price must be NAME=USD, but it is "${override.slice(0, 80)}". The names are ${names}.`);
    }
    prices[name as keyof Prices] = numberOf(`--price ${name}`, value[0], 0, 1000);
  }
  return prices;
}

function cloudOf({
  concurrency,
  coldStart,
  mapSeconds,
  dispatchRate,
  slowdown,
  memory,
  price = [],
}: PlanFlags): CloudAssumptions {
  return {
    ...DEFAULT_CLOUD,
    ...(concurrency !== undefined && { concurrency: numberOf("--concurrency", concurrency, 1, 10_000, true) }),
    ...(coldStart !== undefined && { coldStartSeconds: numberOf("--cold-start", coldStart, 0, 900) }),
    ...(mapSeconds !== undefined && { mapSeconds: numberOf("--map-seconds", mapSeconds, 0, 900) }),
    ...(dispatchRate !== undefined && { dispatchRate: numberOf("--dispatch-rate", dispatchRate, 0.01, 1e6) }),
    ...(slowdown !== undefined && { slowdown: numberOf("--slowdown", slowdown, 0.01, 100) }),
    ...(memory !== undefined && { memoryMegabytes: numberOf("--memory", memory, 128, 10_240, true) }),
    prices: pricesOf(price),
  };
}

export function assumptionsOf(flags: PlanFlags, localWorkers = availableParallelism()): Assumptions {
  const { deadline, budget } = flags;
  return {
    localWorkers,
    cloud: cloudOf(flags),
    ...(deadline !== undefined && { deadlineSeconds: durationOf(deadline) }),
    ...(budget !== undefined && { budgetDollars: numberOf("--budget", budget.replace(/^\$/, ""), 0, 1e9) }),
  };
}
