import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Result } from "../../shared/run/stored/result.js";
import { dataPath, PAPER_PROBLEMS, type PaperProblem } from "../problems/paper.js";

export const fromRoot = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** Extra certificates add a fixed cost to every start of Node, which would flatter a ratio to bare Node. */
const { NODE_EXTRA_CA_CERTS: _, ...ENVIRONMENT } = process.env;

/** Writes the process's use of memory and CPU to descriptor 3 as it ends. */
const USAGE_HOOK =
  'data:text/javascript,import{isMainThread as m}from"node:worker_threads";import{writeSync as w}from"node:fs";' +
  'if(m)process.on("exit",()=>w(3,JSON.stringify(process.resourceUsage())))';

export interface Timed {
  seconds: number;
  stdout: string;
  megabytes: number;
  cpuSeconds: number;
}

export function inScratch<T>(action: (folder: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), "nrst-bench-"));
  try {
    return action(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

let pinnedCore: string[] | undefined;

/** The command that runs a program on one core alone, where `taskset` exists: NRST_BENCH_CORE, or else core 0. */
export function onOneCore(program: string, args: string[]): [program: string, args: string[]] {
  if (!pinnedCore) {
    const flags = ["--cpu-list", process.env.NRST_BENCH_CORE ?? "0"];
    pinnedCore = spawnSync("taskset", [...flags, "true"]).status === 0 ? flags : [];
    if (pinnedCore.length === 0) console.error(`taskset ${flags.join(" ")} does not work here, so nothing is pinned.`);
  }
  return pinnedCore.length > 0 ? ["taskset", [...pinnedCore, program, ...args]] : [program, args];
}

/** Runs a program to its end, by the wall clock. Throws if it fails, or passes the time limit in seconds. */
export function timed(program: string, args: string[], cwd?: string, timeLimit?: number): Timed {
  const start = performance.now();
  const { status, output, error } = spawnSync(program, args, {
    cwd,
    timeout: timeLimit && 1000 * timeLimit,
    killSignal: "SIGKILL",
    env: ENVIRONMENT,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    stdio: ["ignore", "pipe", "pipe", "pipe"],
  });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${program} ${args.join(" ")} failed: ${error?.message ?? output[2]}`);
  const { maxRSS, userCPUTime, systemCPUTime }: NodeJS.ResourceUsage = JSON.parse(output[3] || "{}");
  return {
    seconds,
    stdout: output[1] ?? "",
    megabytes: maxRSS / 1024,
    cpuSeconds: (userCPUTime + systemCPUTime) / 1e6,
  };
}

interface RunOptions {
  measuresUsage?: boolean;
  /** To one core, so that V8's compiler and collector get no other. */
  isPinned?: boolean;
  timeLimit?: number;
}

/** The whole command `nrst run`, as built, into a new folder. Memory and CPU time are NaN without `measuresUsage`. */
export function nrstRun(
  args: string[],
  { measuresUsage, isPinned, timeLimit }: RunOptions = {},
): Timed & { result: Result } {
  return inScratch((folder) => {
    const hook = measuresUsage ? ["--import", USAGE_HOOK] : [];
    const command = [fromRoot("dist/cli/main.cjs"), "run", ...args, "--json", "--out", join(folder, "run")];
    const plain: [string, string[]] = [process.execPath, [...hook, ...command]];
    const run = timed(...(isPinned ? onOneCore(...plain) : plain), undefined, timeLimit);
    return { ...run, result: JSON.parse(run.stdout) };
  });
}

export function paperProblem(name: string): PaperProblem {
  const problem = PAPER_PROBLEMS.find((candidate) => candidate.name === name);
  if (problem === undefined) throw new Error(`The paper has no model "${name}".`);
  return problem;
}

/** The arguments that run one of the paper's models on the paper's data. */
export function paperArguments(name: string): string[] {
  const { dataFile } = paperProblem(name);
  return [fromRoot(`examples/paper/${name}.ts`), ...(dataFile ? ["--data", dataPath(dataFile)] : [])];
}
