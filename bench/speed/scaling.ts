import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { randomStream } from "../../shared/math/random.js";
import { median } from "../../shared/math/statistics.js";
import type { Result } from "../../shared/run/stored/result.js";
import { figure, printTable } from "../table.js";
import { fromRoot, inScratch, nrstRun, paperArguments, type Timed, timed } from "./command.js";

const totalEvaluations = ({ evaluations }: Result): number => evaluations.tuning + evaluations.tours;

export function startUp(): void {
  const pairs = Array.from({ length: 15 }, () => [
    timed(process.execPath, ["-e", "0"]).seconds,
    nrstRun(paperArguments("gaussian")).seconds,
  ]);
  const row = [0, 1].map((side) => 1000 * median(pairs.map((pair) => pair[side])));
  const ratio = median(pairs.map(([bare, run]) => run / bare));
  printTable("The gaussian model", ["Bare Node (ms)", "nrst run (ms)", "Ratio"], [[...row, ratio]]);
}

/**
 * Two workers against one. A shared machine changes speed within a minute, so each run on one worker lies between two
 * runs on two. The cores kept busy, CPU time over wall time, do not depend on that speed.
 */
export function workers(): void {
  const args = [...paperArguments("hierarchical"), "--precision", "0.015"];
  const run = (count: number): Timed => nrstRun([...args, "--workers", String(count)], { measuresUsage: true });
  let before = run(2);
  const rows = Array.from({ length: 3 }, () => {
    const [one, after] = [run(1), run(2)];
    const seconds = (before.seconds + after.seconds) / 2;
    const busyCores = (before.cpuSeconds + after.cpuSeconds) / 2 / seconds;
    before = after;
    return [one.seconds, seconds, one.seconds / seconds, busyCores];
  });
  printTable("hierarchical at δ = 0.015", ["One worker (s)", "Two workers (s)", "Ratio", "Cores kept busy"], rows);
  console.log(`\nMedian ratio: ${figure(median(rows.map(([, , ratio]) => ratio)))}`);
}

export function criticalPath(): void {
  const rows = ["hierarchical", "mrna"].map((name) => {
    const { result } = nrstRun([...paperArguments(name), "--precision", "0.01"]);
    const { criticalPath: path } = result.evaluations;
    return [name, totalEvaluations(result), path, `1/${figure(totalEvaluations(result) / path)}`];
  });
  printTable("The critical path at δ = 0.01", ["Model", "Evaluations", "Critical path", "Share"], rows);
}

export function memory(): void {
  const rows = [0.01, 0.01 / Math.sqrt(10), 0.0015].map((precision) => {
    const args = [...paperArguments("gaussian"), "--workers", "2", "--precision", String(precision)];
    const { megabytes, result } = nrstRun(args, { measuresUsage: true });
    return [result.tours.count, megabytes];
  });
  printTable("Peak memory on two workers (gaussian)", ["Tours", "MB"], rows);
}

/** A basin of 1 in a million, at more and more starts. */
export function search(): void {
  const rows = [40_000, 400_000, 4_000_000].map((starts) => {
    const args = [fromRoot("bench/speed/tiny-basin.ts"), "--workers", "2", "--search", String(starts)];
    const { seconds, cpuSeconds, megabytes, result } = nrstRun(args, { measuresUsage: true });
    const reach = `1 in ${figure(1 / (result.search?.smallestBasin ?? 1))}`;
    return [starts, reach, result.quantities.inNeedle.mean, seconds, cpuSeconds / seconds, megabytes];
  });
  const header = ["Starts", "Stated reach", "Weight of the needle", "Seconds", "Cores kept busy", "MB"];
  printTable("Half of the mass in a basin of 1 in a million, on two workers", header, rows);
}

function regression(rows: number, parameters: number): (string | number)[] {
  const random = randomStream(1, "regression");
  const x = Array.from({ length: rows }, () => Array.from({ length: parameters - 1 }, () => random.normal()));
  const y = x.map((row) => row.reduce((sum, value, k) => sum + value / (k + 1), random.normal()));
  const { seconds, result } = inScratch((folder) => {
    writeFileSync(join(folder, "data.json"), JSON.stringify({ x, y }));
    return nrstRun([
      fromRoot("bench/speed/regression.ts"),
      "--data",
      join(folder, "data.json"),
      "--workers",
      "1",
      "--precision",
      "0.2",
    ]);
  });
  const products = totalEvaluations(result) * rows * (parameters - 1);
  return [rows, parameters, seconds, totalEvaluations(result) / 1e6, (1e9 * seconds) / products];
}

export function growth(): void {
  printTable(
    "Linear regression at δ = 0.2 on one worker",
    ["Rows", "Parameters", "Seconds", "M evaluations", "ns per evaluation, row and predictor"],
    [regression(200, 10), regression(2000, 10), regression(50, 10), regression(50, 30), regression(50, 50)],
  );
}
