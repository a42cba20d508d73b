// npm run bench:modes -- --help: whether runs lose modes, on problems drawn from a seeded generator.
import { execFile } from "node:child_process";
import { appendFileSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Command, InvalidArgumentError, Option } from "commander";
import { build } from "esbuild";
import { compileModel } from "../compiler/compile.js";
import { pythonTool } from "../scripts/python-tools.js";
import { generate } from "./modes/generate.js";
import type { Assignment, Engine, RunRecord } from "./modes/record.js";
import { stanProgram } from "./modes/stan.js";
import { describe, printSummary, verdictText } from "./modes/summary.js";

function whole(least: number): (text: string) => number {
  return (text) => {
    if (!/^\d+$/.test(text) || Number(text) < least)
      throw new InvalidArgumentError(`Give a whole number from ${least}.`);
    return Number(text);
  };
}

const options = new Command("npm run bench:modes --")
  .option("--seed <S>", "the generator's seed", whole(0), 1)
  .option("--problems <N>", "how many problems; 0 only prints the tables of --out", whole(0), 500)
  .option("--from <I>", "the index of the first", whole(0), 0)
  .option("--workers <W>", "processes at once", whole(1), availableParallelism())
  .option("--out <FILE.jsonl>", "add a line for each run, skip the runs that it holds, and count them in the tables")
  .option("--seconds <T>", "a run that takes longer has failed", whole(1), 60)
  .option("--stan", "run the problems that have no flags as Stan programs, which are left in .cache/modes/stan")
  .addOption(new Option("--dynesty <N>", "run dynesty instead, on N problems").argParser(whole(1)).conflicts("stan"))
  .parse()
  .opts<{
    seed: number;
    problems: number;
    from: number;
    workers: number;
    seconds: number;
    out?: string;
    stan?: boolean;
    dynesty?: number;
  }>();
const { seed, out, seconds } = options;
const engine: Engine = options.dynesty ? "dynesty" : options.stan ? "stan" : "typescript";
const path = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));

const lines = out !== undefined && existsSync(out) ? readFileSync(out, "utf8").split("\n").filter(Boolean) : [];
const records = lines.map((line): RunRecord => JSON.parse(line)).filter((record) => record.seed === seed);
const done = new Set(records.filter((record) => record.engine === engine).map(({ index }) => index));
const queue = Array.from({ length: options.dynesty ?? options.problems }, (_, i) => options.from + i).filter(
  (index) => !done.has(index) && (engine !== "stan" || generate(seed, index).kind.flags === 0),
);

const stanFolder = path("../.cache/modes/stan");
mkdirSync(stanFolder, { recursive: true });
// A folder of its own, so that a benchmark started later cannot change this one's code.
const compiled = mkdtempSync(path("../.cache/modes/code-"));
process.on("exit", () => rmSync(compiled, { recursive: true }));
const script = join(compiled, "worker.mjs");
// Bundled, as the command is: V8 runs the models much faster so.
await build({
  entryPoints: [path("modes/worker.ts")],
  outfile: script,
  bundle: true,
  platform: "node",
  format: "esm",
  banner: { js: 'import { createRequire as from } from "node:module"; const require = from(import.meta.url);' },
});
for (const prior of engine === "stan" ? (["box", "normal"] as const) : []) {
  const program = join(stanFolder, `${prior}.stan`);
  writeFileSync(program, stanProgram(prior));
  writeFileSync(join(compiled, `${prior}.js`), (await compileModel(program)).code);
}
const python = engine === "dynesty" ? pythonTool("python", "peers-requirements.txt") : "";
const shared = { engine, seed, seconds, compiled, stanFolder, python, nestedScript: path("modes/nested.py") };

function run(index: number): Promise<RunRecord> {
  const assignment: Assignment = { ...shared, index };
  // The Python script keeps its own time, and would outlive a worker that was ended from here.
  const timeout = engine === "dynesty" ? 0 : 1000 * seconds;
  return new Promise((resolve, reject) => {
    execFile(process.execPath, [script, JSON.stringify(assignment)], { timeout }, (error, stdout, stderr) => {
      const [known, ending] = stdout.split("\n").map((line) => (line === "" ? undefined : JSON.parse(line)));
      if (known === undefined) return reject(error);
      const failure = error?.killed ? `over ${seconds} s` : `the process died: ${stderr.trim().slice(0, 300)}`;
      resolve({ engine, seed, index, ...known, ...(ending ?? { failure }) });
    });
  });
}

async function work(): Promise<void> {
  for (let index = queue.shift(); index !== undefined; index = queue.shift()) {
    const record = await run(index);
    records.push(record);
    if (out !== undefined) appendFileSync(out, `${JSON.stringify(record)}\n`);
    console.error(`${index}: ${describe(record.facts)}: ${verdictText(record)}`);
  }
}
await Promise.all(Array.from({ length: options.workers }, work));
printSummary(records);
