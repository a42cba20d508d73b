import { pythonTool } from "../../../scripts/python-tools.js";
import { mean } from "../../../shared/math/statistics.js";
import { dataPath } from "../../problems/paper.js";
import { printTable } from "../../table.js";
import { fromRoot, nrstRun, paperArguments, paperProblem, timed } from "../command.js";

const SEEDS = ["1", "2", "3"];
/** dynesty's default draws uniformly from ellipsoids, which can stall on a thin curved ridge; random slices do not. */
const SAMPLERS = ["auto", "rslice"];
const LIMIT_SECONDS = 120;

/** A log evidence with the error that its program states. */
interface Evidence {
  seconds: number;
  mean: number;
  error: number;
}

/** Undefined as soon as one seed outlasts the limit. */
function nested(python: string, name: string, sampler: string): Evidence[] | undefined {
  const args = [fromRoot("bench/speed/peers/nested.py"), name, dataPath(paperProblem(name).dataFile ?? "")];
  const runs: Evidence[] = [];
  for (const seed of SEEDS) {
    const { seconds, stdout } = timed(python, [...args, seed, sampler, String(LIMIT_SECONDS)]);
    const found: Omit<Evidence, "seconds"> | null = JSON.parse(stdout);
    if (found === null) return undefined;
    runs.push({ seconds, ...found });
  }
  return runs;
}

function tempered(name: string): Evidence[] {
  return SEEDS.map((seed) => {
    const { seconds, result } = nrstRun([...paperArguments(name), "--workers", "1", "--seed", seed]);
    return { seconds, mean: result.logEvidence.mean, error: result.logEvidence.mcse };
  });
}

function summary(runs: Evidence[], answer: number): [seconds: number, stated: number, actual: number] {
  const actual = Math.sqrt(mean(runs.map((run) => (run.mean - answer) ** 2)));
  return [mean(runs.map((run) => run.seconds)), mean(runs.map((run) => run.error)), actual];
}

/** Time to the same error in log evidence. Nested sampling's error² falls as 1/time, which scales its run to ours. */
export function againstDynesty(): void {
  const python = pythonTool("python", "peers-requirements.txt");
  const rows = ["mrna", "weibull"].flatMap((name) => {
    const { logEvidence } = paperProblem(name);
    const ours = summary(tempered(name), logEvidence);
    const [ourSeconds, ourError] = ours;
    const theirs = SAMPLERS.map((sampler) => {
      const label = [name, `dynesty, ${sampler}`];
      const runs = nested(python, name, sampler);
      if (runs === undefined) return [...label, `over ${LIMIT_SECONDS}`, "", "", ""];
      const [seconds, error, actual] = summary(runs, logEvidence);
      return [...label, seconds, error, actual, (seconds * (error / ourError) ** 2) / ourSeconds];
    });
    return [[name, "nrst", ...ours, 1], ...theirs];
  });
  const header = ["Model", "Program", "Seconds", "Stated error", "Actual error", "Time to our error, over ours"];
  printTable("Log evidence against dynesty", header, rows);
}
