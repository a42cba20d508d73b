import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { mean, variance } from "../../../shared/math/statistics.js";
import { rowsOf } from "../../../shared/math/vectors.js";
import { type BugsProblem, bugsProblems } from "../../problems/bugs.js";
import { printTable } from "../../table.js";
import { inScratch, nrstRun, onOneCore, timed } from "../command.js";

const PRECISION = 0.03;
const BATCHES = 50;

interface Estimate {
  mean: number;
  mcse: number;
  ess: number;
}

interface Outcome {
  seconds: number;
  quantities: Record<string, Estimate>;
}

/** By batch means. */
function estimateOf(chain: Float64Array): Estimate {
  const squaredError = variance(rowsOf(chain, chain.length / BATCHES).map(mean)) / BATCHES;
  return { mean: mean(chain), mcse: Math.sqrt(squaredError), ess: variance(chain) / squaredError };
}

/** One chain, which keeps every iteration. Its time is that of a twin that does not write them out. */
function runJags(folder: string, { monitor, iterations }: BugsProblem): Outcome {
  const script = [
    ...["model in model.bug", "data in data.R", "compile", "initialize", "update 1000"],
    ...monitor.map((name) => `monitor ${name}`),
    ...[`update ${iterations}`, ""],
  ];
  const [{ seconds }] = ["", "coda *\n"].map((ending) => {
    writeFileSync(join(folder, "run.jags"), script.join("\n") + ending);
    return timed(...onOneCore("jags", ["run.jags"]), folder);
  });
  const lines = (file: string): string[][] =>
    readFileSync(join(folder, file), "utf8")
      .trim()
      .split("\n")
      .map((line) => line.split(/\s+/));
  const values = Float64Array.from(lines("CODAchain1.txt"), ([, value]) => Number(value));
  const estimates = lines("CODAindex.txt").map(([name, first, last]) => [
    name,
    estimateOf(values.subarray(Number(first) - 1, Number(last))),
  ]);
  return { seconds, quantities: Object.fromEntries(estimates) };
}

function runNrst(folder: string, { monitor }: BugsProblem): Outcome {
  const flags = [
    "--data",
    join(folder, "data.R"),
    "--monitor",
    monitor.join(),
    "--workers",
    "1",
    "--precision",
    `${PRECISION}`,
  ];
  const { seconds, result } = nrstRun([join(folder, "model.bug"), ...flags], { isPinned: true });
  return { seconds, quantities: result.quantities };
}

/** Effective draws a second of each program's worst quantity, as a whole command on one core. */
export function againstJags(): void {
  if (spawnSync("jags", ["/dev/null"]).error) {
    console.log("\nJAGS is not installed (Debian: apt-get install jags), so it is left out.");
    return;
  }
  const rows = bugsProblems().map((problem) =>
    inScratch((folder): [string, number, number, number, number] => {
      writeFileSync(join(folder, "model.bug"), problem.program);
      writeFileSync(
        join(folder, "data.R"),
        Object.entries(problem.data)
          .map(([name, values]) => `${name} <- c(${values})\n`)
          .join(""),
      );
      const [theirs, ours] = [runJags, runNrst].map((run) => run(folder, problem));
      const rate = ({ seconds, quantities }: Outcome): number =>
        Math.min(...Object.values(quantities).map(({ ess }) => ess)) / seconds;
      const gaps = Object.entries(theirs.quantities).map(([name, { mean, mcse }]) => {
        const own = ours.quantities[name];
        return Math.abs(own.mean - mean) / Math.hypot(own.mcse, mcse);
      });
      return [problem.name, rate(theirs), rate(ours), rate(ours) / rate(theirs), Math.max(...gaps)];
    }),
  );
  printTable(
    "Effective draws a second",
    ["Program", "JAGS", `nrst at δ = ${PRECISION}`, "Ratio", "Largest gap (errors)"],
    rows,
  );
  console.log(`Geometric mean of the ratios: ${Math.exp(mean(rows.map((row) => Math.log(row[3])))).toPrecision(3)}`);
}
