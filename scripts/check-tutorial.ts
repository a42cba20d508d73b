/**
 * Runs the tutorial's Python and R as they stand on the page, after the commands that make their input, and holds what
 * they print to what the page shows and says. `python3` must be 3.12 or later; the page's packages go into a venv.
 * R is not installed: on Debian, `apt-get install r-cran-posterior r-cran-jsonlite`.
 */
import assert from "node:assert/strict";
import { execFileSync, execSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { blocksOf, holdOutput, nrstArguments, TUTORIAL, textOf } from "./manual.js";
import { pythonTool } from "./python-tools.js";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
/** Printed between the Python blocks, which share one process. */
const SEPARATOR = "-- next block --";

// Not the shared venv, where `check-draws.ts` has the last ArviZ that reads Stan's CSV files itself.
const python = pythonTool("python", "tutorial-requirements.txt", ".cache/tutorial-venv");
const folder = mkdtempSync(join(tmpdir(), "nrst-tutorial-"));
const options = { cwd: folder, encoding: "utf8", env: { ...process.env, MPLBACKEND: "agg" } } as const;
const blocks = blocksOf(TUTORIAL);
const codeOf = (language: string): string[] => blocks.filter(({ kind }) => kind === language).map(({ code }) => code);

function runCommands(): void {
  writeFileSync(join(folder, "package.json"), "{}");
  execFileSync("npm", ["install", "--silent", "--offline", "--ignore-scripts", ROOT], options);
  for (const line of codeOf("sh").flatMap((code) => code.split("\n"))) {
    const isLocalRun = nrstArguments(line)?.[0] === "run" && !line.includes("--cloud");
    if (isLocalRun || line.startsWith("cp ")) execSync(line, options);
  }
}

function runPython(): string {
  const script = codeOf("python").join(`print("${SEPARATOR}")\n`);
  const printed = execFileSync(python, ["-c", script], options);
  const parts = printed.split(SEPARATOR);
  blocks
    .flatMap(({ kind }, index) => (kind === "python" ? [blocks[index + 1]] : []))
    .forEach((next, index) => {
      if (next?.kind === "output") holdOutput(TUTORIAL, next.code, parts[index]);
    });
  return printed;
}

/** Throws unless the number that `pattern` captures lies between the bounds. */
function expectBetween(printed: string, pattern: RegExp, least: number, most: number): void {
  const value = Number(pattern.exec(printed)?.[1]);
  assert(value >= least && value <= most, `${pattern} gave ${value}, not ${least} to ${most}, in:\n${printed}`);
}

try {
  runCommands();
  assert.equal(execFileSync(python, ["simulate.py"], options), textOf("examples/tutorial/algae.csv"));

  const fromPython = runPython();
  expectBetween(fromPython, /hump: (\S+)% of replicates/, 10, 90);
  expectBetween(fromPython, /plateau: (\S+)% of replicates/, 0, 2);
  expectBetween(fromPython, /^plateau +\S+ +(\S+)/m, -11.5, -10.5);
  expectBetween(fromPython, /^plateau +\S+ +\S+ +(\S+)/m, 4.5, 5.5);
  for (const name of ["hump", "plateau"]) expectBetween(fromPython, new RegExp(`${name}: .* k (\\S+)`), -1, 0.7);

  writeFileSync(join(folder, "recipe.R"), codeOf("r").join("\n"));
  const fromR = execFileSync("Rscript", ["recipe.R"], options);
  for (const [run, printed] of Object.entries({ python: fromPython, r: fromR })) {
    const { logEvidence } = JSON.parse(readFileSync(join(folder, "runs", run, "result.json"), "utf8"));
    expectBetween(printed, /log evidence (\S+)/, logEvidence.mean - 1e-4, logEvidence.mean + 1e-4);
    expectBetween(printed, /than Reed\) (\S+)/, 0.95, 1);
  }
  console.log(`${fromPython.replaceAll(SEPARATOR, "")}\n${fromR}\nThe tutorial's Python and R give what it says.`);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
