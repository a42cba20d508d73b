// One problem, in a process of its own so that V8 sees one model. Prints a line of facts, and then one of its outcome.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { normalQuantile } from "../../shared/math/special.js";
import type { Data, Model } from "../../shared/model/target.js";
import { loadModel } from "../../shared/run/model/bundle.js";
import { estimateInMemory } from "../in-memory.js";
import { problemAt } from "./facts.js";
import { isFound, judge, type Names, verdictOf } from "./judge.js";
import { logPeak } from "./landscape.js";
import { modelOf } from "./model.js";
import type { Assignment, Outcome, RunRecord } from "./record.js";
import { stanData } from "./stan.js";

/** Ends a stuck TypeScript run at the same place on any machine. The limit of time ends the others. */
const MAX_EVALUATIONS = 2e7;

const assignment: Assignment = JSON.parse(process.argv[2]);
const { engine, seed, index } = assignment;
const problem = problemAt(seed, index);
const { landscape, answers, facts } = problem;
const probes = facts.probes.map(({ mode }) => mode);
const runSeed = index + 1;

function print(part: Partial<RunRecord>): void {
  writeSync(1, `${JSON.stringify(part)}\n`);
}

function giveUp(failure: string): never {
  print({ failure });
  process.exit(0);
}

function temper(model: Model, data: Data, names: Names): Outcome {
  const before = process.cpuUsage();
  const estimates = estimateInMemory(model.bind(data), { seed: runSeed });
  const { user, system } = process.cpuUsage(before);
  return { ...judge(problem, estimates, names), seconds: (user + system) / 1e6 };
}

function inTypeScript(): Outcome {
  let evaluations = 0;
  const model = modelOf(landscape, probes, () => {
    if (++evaluations > MAX_EVALUATIONS) giveUp(`over ${MAX_EVALUATIONS} evaluations`);
  });
  return temper(model, {}, { x: (j) => `x${j}`, probe: (p) => `inMode[${p}]` });
}

function inStan(): Outcome {
  const data = stanData(landscape, probes);
  writeFileSync(join(assignment.stanFolder, `${seed}-${index}-${landscape.prior}.json`), JSON.stringify(data));
  const model = loadModel(readFileSync(join(assignment.compiled, `${landscape.prior}.js`), "utf8"));
  return temper(model, data, { x: (j) => `x[${j + 1}]`, probe: (p) => `inMode[${p + 1}]` });
}

function byDynesty(): Outcome {
  const { python, nestedScript, seconds } = assignment;
  const modes = landscape.modes.map((mode) => ({ ...mode, logPeak: logPeak(mode) }));
  const start = performance.now();
  const printed = execFileSync(python, [nestedScript, String(runSeed), String(seconds)], {
    input: JSON.stringify({ ...landscape, modes }),
    encoding: "utf8",
    stdio: "pipe",
    env: { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" },
  });
  const result: { mean: number; error: number; weights: number[]; evaluations: number } | null = JSON.parse(printed);
  if (result === null) giveUp(`over ${seconds} s`);
  const { mean, error, weights, evaluations } = result;
  const half = normalQuantile(0.975) * error;
  const verdict = verdictOf(
    "log evidence",
    { mean, mcse: error, interval: [mean - half, mean + half] },
    answers.logEvidence,
  );
  return {
    logEvidence: { ...verdict, error: mean - answers.logEvidence },
    means: [],
    weights: [],
    found: facts.probes.map((probe) => isFound(probe, weights[probe.mode])),
    warnings: [],
    evaluations,
    seconds: (performance.now() - start) / 1000,
  };
}

print({ facts });
try {
  print({ outcome: { typescript: inTypeScript, stan: inStan, dynesty: byDynesty }[engine]() });
} catch (error) {
  giveUp(String(error));
}
