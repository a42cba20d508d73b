/** Compiles and runs Stan programs with the CmdStan that the variable CMDSTAN names. */
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { parse } from "csv-parse/sync";
import type { ProgramFiles } from "../../problems/large.js";
import { fromRoot, inScratch, onOneCore, timed } from "../command.js";

const CHAINS = 4;

export interface Summary {
  mean: number;
  sd: number;
  mcse: number;
}

export interface CmdStanRun {
  /** Of all chains, warm-up included. */
  seconds: number;
  quantities: Record<string, Summary>;
  /** The share of the kept iterations that diverged. */
  divergent: number;
}

export function cmdStanFolder(): string | undefined {
  const { CMDSTAN: folder } = process.env;
  if (!folder) return undefined;
  if (existsSync(join(folder, "makefile"))) return resolve(folder);
  throw new Error(
    `CMDSTAN is ${folder}, which has no makefile. Name CmdStan's own folder; conda's is ENV/bin/cmdstan.`,
  );
}

/** conda's libraries link only with its own compiler, which `make` finds by itself only in an active environment. */
function compilerOf(cmdStan: string): string[] {
  const conda = ["x86_64", "aarch64"].map((cpu) => join(cmdStan, `../${cpu}-conda-linux-gnu-g++`)).find(existsSync);
  return conda && !process.env.CXX ? [`CXX=${conda}`] : [];
}

/** The program's executable. It is compiled once for each text and CmdStan, and kept in NRST_CMDSTAN_CACHE or .cache. */
export function compileWithCmdStan(cmdStan: string, program: string): string {
  const text = readFileSync(program, "utf8");
  const hash = createHash("sha256")
    .update(cmdStan)
    .update(readFileSync(join(cmdStan, "makefile")))
    .update(text);
  const folder = resolve(process.env.NRST_CMDSTAN_CACHE ?? fromRoot(".cache/cmdstan"), hash.digest("hex").slice(0, 16));
  const executable = join(folder, "program");
  // The hash does not cover included files.
  if (existsSync(executable) && !text.includes("#include")) return executable;
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${executable}.stan`, text);
  console.error(`Compiling ${program} with CmdStan…`);
  const includes = `STANCFLAGS+=--include-paths=${resolve(program, "..")}`;
  timed("nice", ["make", ...compilerOf(cmdStan), includes, executable], cmdStan);
  return executable;
}

/** Four chains with the default settings, one after the other on one core, and stansummary's estimates from them. */
export function cmdStanRun(cmdStan: string, { program, data }: ProgramFiles, seed = 1): CmdStanRun {
  const executable = compileWithCmdStan(cmdStan, program);
  return inScratch((folder) => {
    const outputs = Array.from({ length: CHAINS }, (_, chain) => join(folder, `chain-${chain + 1}.csv`));
    const input = data ? ["data", `file=${resolve(data)}`] : [];
    const seconds = outputs.reduce((total, output, chain) => {
      const args = ["sample", `id=${chain + 1}`, "random", `seed=${seed}`, ...input, "output", `file=${output}`];
      return total + timed(...onOneCore(executable, args)).seconds;
    }, 0);
    const table = join(folder, "summary.csv");
    timed(join(cmdStan, "bin/stansummary"), ["--sig_figs", "10", "--csv_filename", table, ...outputs]);
    const rows: Record<string, string>[] = parse(readFileSync(table), { columns: true, comment: "#" });
    const summaries = rows.map(({ name, Mean, StdDev, MCSE }): [string, Summary] => [
      name,
      { mean: Number(Mean), sd: Number(StdDev), mcse: Number(MCSE) },
    ]);
    return {
      seconds,
      quantities: Object.fromEntries(summaries.filter(([name]) => !name.endsWith("__"))),
      divergent: Object.fromEntries(summaries).divergent__?.mean ?? 0,
    };
  });
}
