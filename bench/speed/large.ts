/** Large models with exact answers, through the whole command: are they right, and how does their cost grow? */
import { mean, median, sum } from "../../shared/math/statistics.js";
import { LARGE_FAMILIES, type LargeFamily, largeProblem, writeProblem } from "../problems/large.js";
import { type Comparison, compare } from "../problems/problem.js";
import { figure, printTable } from "../table.js";
import { inScratch, nrstRun } from "./command.js";

/** Models of up to this many parameters get all the seeds, and larger ones a tenth of them. */
const SMALLER = 100;
const GROWTH_SEEDS = 3;

function wholeNumbers(variable: string, fallback: number[], least: number): number[] {
  const numbers = process.env[variable]?.split(",").map(Number) ?? fallback;
  if (numbers.every((number) => Number.isInteger(number) && number >= least)) return numbers;
  throw new Error(`${variable} is "${process.env[variable]}", but must hold whole numbers of ${least} or more.`);
}

export const chosenSizes = (fallback: number[]): number[] => wholeNumbers("NRST_BENCH_SIZES", fallback, 5);

export function chosenFamilies(): LargeFamily[] {
  const all = Object.keys(LARGE_FAMILIES) as LargeFamily[];
  const chosen = all.filter((name) => new RegExp(process.env.NRST_BENCH_MODELS ?? "").test(name));
  if (chosen.length > 0) return chosen;
  throw new Error(`NRST_BENCH_MODELS matches none of ${all.join(", ")}.`);
}

type Run = ReturnType<typeof nrstRun> & { comparisons: Comparison[] };

/** Each model and size has seeds of its own: tours with one seed share random streams, and would err together. */
function runsOf(family: LargeFamily, size: number, seeds: number, flags: string[]): Run[] {
  const problem = largeProblem(family, size);
  const first = 1e6 * size + 1e5 * Object.keys(LARGE_FAMILIES).indexOf(family);
  return inScratch((folder) => {
    const { program, data } = writeProblem(problem, folder);
    return Array.from({ length: seeds }, (_, k) => {
      const run = nrstRun([program, "--data", data, "--seed", String(first + k), ...flags], { measuresUsage: true });
      return { ...run, comparisons: compare(problem, run.result) };
    });
  });
}

const worstZ = (runs: Run[]): number =>
  Math.max(...runs.map(({ comparisons }) => Math.max(...comparisons.map(({ z }) => Math.abs(z)))));

function warningsOf(runs: Run[]): string {
  const codes = runs.flatMap(({ result }) => result.warnings.map(({ code }) => code));
  return [...new Set(codes)].map((code) => `${code} ×${codes.filter((each) => each === code).length}`).join(", ");
}

function accuracyRow(name: string, runs: Run[]): (string | number)[] {
  const errors = runs.map(({ comparisons: [evidence] }) => Math.abs(evidence.mean - evidence.exact));
  const covered = (isCounted: (comparison: Comparison, position: number) => boolean): string => {
    const counted = runs.flatMap(({ comparisons }) => comparisons.filter(isCounted));
    return `${figure((100 * sum(counted.map(({ isCovered }) => Number(isCovered)))) / counted.length)}%`;
  };
  return [
    name,
    runs.length,
    median(runs.map(({ seconds }) => seconds)),
    Math.sqrt(mean(errors.map((error) => error ** 2))),
    Math.max(...errors),
    covered((_, position) => position === 0),
    covered(({ name }, position) => position > 0 && !name.includes("[")),
    covered(({ name }) => name.includes("[")),
    worstZ(runs),
    warningsOf(runs),
  ];
}

/** The error of log Z and the coverage of the 95% intervals, at the default precision. */
export function largeAccuracy(): void {
  const [seeds] = wholeNumbers("NRST_BENCH_SEEDS", [100], 1);
  const rows = chosenFamilies().flatMap((family) =>
    chosenSizes([100, 1000, 3000]).map((size) => {
      const runs = runsOf(family, size, size <= SMALLER ? seeds : Math.ceil(seeds / 10), ["--workers", "1"]);
      const row = accuracyRow(`${family}, ${size}`, runs);
      console.error(row.map((cell) => (typeof cell === "number" ? figure(cell) : cell)).join(" | "));
      return row;
    }),
  );
  const errors = ["RMS error of log Z", "Largest"];
  const coverage = ["Covers log Z", "Hyperparameters", "Effects"];
  const header = ["Model, parameters", "Seeds", "Seconds", ...errors, ...coverage, "Worst z", "Warnings"];
  printTable("Large models against their exact answers, at δ = 0.1 on one worker", header, rows);
}

/** Time and peak memory at some size and at ten times that size. */
export function largeGrowth(): void {
  const [seeds] = wholeNumbers("NRST_BENCH_SEEDS", [GROWTH_SEEDS], 1);
  const rows = chosenFamilies().flatMap((family) =>
    chosenSizes([300]).map((size) => {
      const both = [size, 10 * size].map((each) =>
        runsOf(family, each, seeds, ["--workers", "1", "--precision", "0.2"]),
      );
      const [small, large] = both.map((runs) => median(runs.map(({ seconds }) => seconds)));
      const memory = both.map((runs) => Math.max(...runs.map(({ megabytes }) => megabytes)));
      return [
        `${family}, ${size}`,
        small,
        large,
        large / small,
        ...memory,
        worstZ(both.flat()),
        warningsOf(both.flat()),
      ];
    }),
  );
  const header = [
    "Model, parameters",
    "Seconds",
    "At ten times",
    "Ratio",
    "Peak MB",
    "At ten times",
    "Worst z",
    "Warnings",
  ];
  printTable(`Ten times the parameters, at δ = 0.2 on one worker: the median of ${seeds} seeds`, header, rows);
}
