import { basename } from "node:path";
import { mean } from "../../../shared/math/statistics.js";
import type { Result } from "../../../shared/run/stored/result.js";
import { largeProblem, type ProgramFiles, writeProblem } from "../../problems/large.js";
import { figure, printTable } from "../../table.js";
import { inScratch, nrstRun } from "../command.js";
import { chosenFamilies, chosenSizes } from "../large.js";
import { type CmdStanRun, cmdStanFolder, cmdStanRun, type Summary } from "./cmdstan-command.js";

const PRECISION = "0.2";
/** A quantity whose sd is a smaller share of its mean is a constant but for rounding: CmdStan writes eight digits. */
const ROUNDING = 1e-7;

interface Pace {
  seconds: number;
  /** The quantity with the least (sd/mcse)², and that number. */
  worst: string;
  effectiveDraws: number;
}

export interface Contest {
  name: string;
  quantities: number;
  theirs: Pace;
  ours: Pace;
  /** Our effective draws a second over CmdStan's. */
  ratio: number;
  /** The largest difference of two means, in their combined errors. */
  gap: { quantity: string; errors: number };
  /** Our warnings, and CmdStan's divergences. */
  doubts: string[];
}

function paceOf(seconds: number, summaries: Record<string, Summary>, names: string[]): Pace {
  // A quantity with no estimate counts as having no draws.
  const drawsOf = (name: string): number => (summaries[name].sd / summaries[name].mcse) ** 2 || 0;
  const worst = names.reduce((least, name) => (drawsOf(name) < drawsOf(least) ? name : least));
  return { seconds, worst, effectiveDraws: drawsOf(worst) };
}

/** Both are judged on the same quantities: those that both report, and that vary in CmdStan's draws. */
export function contestOf(name: string, stan: CmdStanRun, nrst: { seconds: number; result: Result }): Contest {
  const { quantities, warnings } = nrst.result;
  const names = Object.entries(stan.quantities)
    .filter(([each, { mean, sd, mcse }]) => each in quantities && sd > ROUNDING * Math.abs(mean) && mcse > 0)
    .map(([each]) => each);
  if (names.length === 0) throw new Error(`${name}: CmdStan and nrst report no quantity in common that varies.`);
  const [theirs, ours] = [paceOf(stan.seconds, stan.quantities, names), paceOf(nrst.seconds, quantities, names)];
  const gaps = names.map((quantity) => {
    const [a, b] = [stan.quantities[quantity], quantities[quantity]];
    return { quantity, errors: b.mcse === null ? Infinity : Math.abs(a.mean - b.mean) / Math.hypot(a.mcse, b.mcse) };
  });
  const divergences = stan.divergent > 0 ? [`CmdStan: ${figure(100 * stan.divergent)}% divergent`] : [];
  return {
    name,
    quantities: names.length,
    theirs,
    ours,
    ratio: ours.effectiveDraws / ours.seconds / (theirs.effectiveDraws / theirs.seconds),
    gap: gaps.reduce((most, gap) => (gap.errors > most.errors ? gap : most)),
    doubts: [...warnings.map(({ code }) => code), ...divergences],
  };
}

/** Our side: the whole command on one core, compiling included. */
export function ourRun({ program, data }: ProgramFiles, seed = 1, timeLimit?: number): ReturnType<typeof nrstRun> {
  const args = [program, ...(data ? ["--data", data] : []), "--precision", PRECISION, "--seed", String(seed)];
  return nrstRun([...args, "--workers", "1"], { isPinned: true, timeLimit });
}

export function printContests(contests: Contest[]): void {
  const cells = ({ seconds, effectiveDraws, worst }: Pace): (string | number)[] => [
    seconds,
    `${figure(effectiveDraws)} (${worst})`,
  ];
  printTable(
    `The worst quantity's (sd/mcse)² a second, on one core: four default chains against δ = ${PRECISION}`,
    ["Program", "Quantities", "CmdStan (s)", "Its draws", "nrst (s)", "Its draws", "Ratio", "Largest gap", "Doubts"],
    contests.map(({ name, quantities, theirs, ours, ratio, gap, doubts }) => [
      ...[name, String(quantities), ...cells(theirs), ...cells(ours), ratio],
      `${gap.errors.toFixed(1)} (${gap.quantity})`,
      doubts.join(", "),
    ]),
  );
  const ratios = contests.map(({ ratio }) => ratio);
  const typical = Math.exp(mean(ratios.map(Math.log)));
  console.log(`\nThe ratios' geometric mean is ${figure(typical)}, and the least is ${figure(Math.min(...ratios))}.`);
}

/** Each Stan file, with the file that follows it as its data unless that is a Stan file too. */
function programsAmong(files: string[]): ProgramFiles[] {
  const isProgram = (file: string | undefined): boolean => file?.endsWith(".stan") ?? false;
  return files.flatMap((file, i) => {
    if (isProgram(file)) return [{ program: file, data: isProgram(files[i + 1]) ? undefined : files[i + 1] }];
    if (isProgram(files[i - 1])) return [];
    throw new Error(`${file} follows no Stan program. Give each program, then its data: model.stan data.json`);
  });
}

/** Effective draws a second beside CmdStan, on the programs and data given or else on our own large ones. */
export function againstCmdStan(files: string[]): void {
  const cmdStan = cmdStanFolder();
  if (!cmdStan) {
    if (files.length > 0)
      throw new Error("Set CMDSTAN to CmdStan's folder. conda-forge's cmdstan is in ENV/bin/cmdstan.");
    console.log("\nCMDSTAN does not name CmdStan's folder (conda-forge has cmdstan), so it is left out.");
    return;
  }
  inScratch((folder) => {
    const own = (): ProgramFiles[] =>
      chosenFamilies().flatMap((family) =>
        chosenSizes([100, 1000]).map((size) => writeProblem(largeProblem(family, size), folder)),
      );
    const programs = files.length > 0 ? programsAmong(files) : own();
    const contests = programs.map((each) => {
      const contest = contestOf(basename(each.program, ".stan"), cmdStanRun(cmdStan, each), ourRun(each));
      console.error(`${contest.name}: ${figure(contest.ratio)} times CmdStan`);
      return contest;
    });
    printContests(contests);
  });
}
