import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../scripts/cdk.js";
import { planOf } from "../../shared/analysis/run-plan.js";
import { readData } from "../../shared/data/read.js";
import { DEFAULT_CLOUD } from "../../shared/planner/platforms.js";
import { dollarsFor } from "../../shared/planner/prices.js";
import { estimateInMemory } from "../in-memory.js";
import { PAPER_PROBLEMS, type PaperProblem, REFERENCE_DIR, withData } from "../problems/paper.js";
import { type Problem, targetOf } from "../problems/problem.js";
import { NO_REQUESTS, runVirtually } from "./virtual-run.js";

const WORKERS = 1000;
/** The CPU time to which the whole run is slowed, and the speed-up that is aimed for. */
const CASES = [
  { precision: 0.1, hours: 1, goal: 20 },
  { precision: 0.1, hours: 100, goal: 80 },
  { precision: 0.01, hours: 100, goal: 500 },
];
const PLAN_TOLERANCE = 0.25;

/** On the paper's data if they are there, and otherwise on the simulated ones of the examples. */
async function mrna(): Promise<Problem> {
  const problem = PAPER_PROBLEMS.find(({ name }) => name === "mrna") as PaperProblem;
  if (REFERENCE_DIR) return withData(problem);
  const bytes = readFileSync(join(ROOT, "examples/paper/mrna.csv"));
  return { ...problem, data: await readData([{ name: "mrna.csv", bytes }]) };
}

/** The mRNA model on 1,000 simulated Lambdas, beside one core and beside the plan that the first case's run gives. */
export async function width(): Promise<void> {
  const problem = await mrna();
  const rows: object[] = [];
  let trial: { run: Awaited<ReturnType<typeof runVirtually>>["run"]; evaluationSeconds: number } | undefined;
  for (const { precision, hours, goal } of CASES) {
    const alone = estimateInMemory(targetOf(problem), { precision });
    const evaluations = alone.evaluations.tuning + alone.evaluations.tours;
    const work = 3600 * hours;
    const evaluationSeconds = work / evaluations;
    const { run, seconds, dollars, maps } = await runVirtually(problem, { precision }, evaluationSeconds, WORKERS);
    if (run.estimates?.logEvidence.mean !== alone.logEvidence.mean) throw new Error("The workers changed the result.");

    trial ??= { run, evaluationSeconds };
    const cloud = { ...DEFAULT_CLOUD, concurrency: WORKERS, slowdown: evaluationSeconds / trial.evaluationSeconds };
    const planned = planOf(trial.run, { precision }, { localWorkers: 1, cloud })?.plan.newRun?.lambda.at(-1);
    const [timeRatio, costRatio] = [(planned?.seconds.mean ?? 0) / seconds, (planned?.dollars.mean ?? 0) / dollars];
    const isPlanned = [timeRatio, costRatio].every((ratio) => Math.abs(ratio - 1) <= PLAN_TOLERANCE);
    if (work / seconds < goal || !isPlanned) process.exitCode = 1;
    rows.push({
      δ: precision,
      "CPU-hours": hours,
      seconds: Math.round(seconds),
      "× one core": Math.round(work / seconds),
      goal,
      "× critical path": Math.round(evaluations / alone.evaluations.criticalPath),
      "Maps, inline + distributed": [true, false]
        .map((kind) => maps.filter((map) => map.isInline === kind).length)
        .join(" + "),
      widest: Math.max(...maps.map(({ items }) => items)),
      $: dollars.toFixed(3),
      "$ of the work": dollarsFor({ ...NO_REQUESTS, lambdaSeconds: work }).total.toFixed(3),
      "plan/time": timeRatio.toFixed(2),
      "plan/$": costRatio.toFixed(2),
    });
  }
  console.table(rows);
}
