// The planner's time against a real local run of 30 s or more: npm run bench:plan [-- WORKERS]
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, cpus, loadavg, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { RunPlan } from "../shared/analysis/run-plan.js";
import type { Result } from "../shared/run/stored/result.js";

const SECONDS = 45;
const TOLERANCE = 0.25;
const ROOT = fileURLToPath(new URL("..", import.meta.url));
const MODELS = ["mrna", "hierarchical", "weibull"];
const workers = process.argv[2] ?? String(availableParallelism());

function nrst<Output>(...args: string[]): Output {
  const command = [join(ROOT, "dist/cli/main.cjs"), ...args, "--workers", workers, "--json"];
  return JSON.parse(execFileSync(process.execPath, command, { cwd: ROOT, encoding: "utf8", stdio: "pipe" }));
}

/** Plans from a run with default settings, and then times the whole command that carries the plan out. */
function predictedOverReal(name: string, out: string): number {
  const model = [`examples/paper/${name}.ts`, "--data", `examples/paper/${name}.csv`, "--out", out];
  nrst<Result>("run", ...model);
  const rough = nrst<RunPlan>("plan", out, "--timing", "--precision", "0.001").local.seconds.mean;
  const precision = (0.001 * Math.sqrt(rough / SECONDS)).toPrecision(2);
  const { local, tours } = nrst<RunPlan>("plan", out, "--timing", "--precision", precision);
  const start = performance.now();
  const result = nrst<Result>("run", ...model, "--precision", precision);
  const seconds = (performance.now() - start) / 1000;
  const { mean, lower, upper } = local.seconds;
  console.log(
    `${name} at precision ${precision}: predicted ${mean.toFixed(1)} s (${lower.toFixed(1)}–${upper.toFixed(1)}) and ` +
      `${tours.needed} tours; took ${seconds.toFixed(1)} s and ${result.tours.count}; ratio ${(mean / seconds).toFixed(2)}`,
  );
  if (seconds < 30) console.log("  That run was under 30 s.");
  return mean / seconds;
}

console.log(
  `${workers} workers on ${cpus()[0].model}, Node ${process.version}, load ${loadavg()[0].toFixed(1)} before`,
);
const folder = mkdtempSync(join(tmpdir(), "nrst-bench-"));
try {
  const ratios = MODELS.map((name) => predictedOverReal(name, join(folder, name)));
  const isMet = ratios.every((ratio) => Math.abs(ratio - 1) <= TOLERANCE);
  console.log(`Within ${100 * TOLERANCE}%: ${isMet ? "yes" : "no"}`);
  if (!isMet) process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true, force: true });
}
