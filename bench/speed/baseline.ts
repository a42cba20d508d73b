import { join } from "node:path";
import { mean, median } from "../../shared/math/statistics.js";
import { REFERENCE_DIR } from "../problems/paper.js";
import { compare } from "../problems/problem.js";
import { figure, printTable } from "../table.js";
import { inScratch, nrstRun, paperArguments, paperProblem, timed } from "./command.js";

/** Our seeds for each model. The baseline is run once. */
const SEEDS = { funnel: 5, hierarchical: 5, mrna: 5, weibull: 5, xy: 2 };
/** All but xy, which alone takes over ten minutes. */
const USUAL_MODELS = "^(?!xy)";
/** The baseline runs at δ = 0.5, and its tours scale as 1/δ². */
const TOUR_FACTOR = 25;

interface BaselineOutput {
  tuningSeconds: number;
  tourSeconds: number;
  tuningEvaluations: number;
  tourEvaluations: number;
  logEvidenceMcse: number;
}

/** Whole-command time to δ = 0.1 on one worker, beside the paper's algorithm in C. */
export function againstBaseline(): void {
  const reference = REFERENCE_DIR;
  if (reference === undefined) throw new Error("Set NRST_REFERENCE_DIR to the folder with baseline/ and data/.");
  const ratios: number[] = [];
  const rows = inScratch((folder) => {
    const program = join(folder, "baseline");
    timed("cc", ["-O3", "-march=native", "-o", program, join(reference, "baseline", "nrst.c"), "-lm"]);
    const pattern = new RegExp(process.env.NRST_BENCH_MODELS ?? USUAL_MODELS);
    const chosen = Object.entries(SEEDS).filter(([name]) => pattern.test(name));
    return chosen.map(([name, seeds]) => {
      const base: BaselineOutput = JSON.parse(timed(program, [name, "1", "0.5", join(reference, "data")]).stdout);
      const baseSeconds = base.tuningSeconds + TOUR_FACTOR * base.tourSeconds;
      const runs = Array.from({ length: seeds }, (_, k) =>
        nrstRun([...paperArguments(name), "--workers", "1", "--seed", String(k + 1)]),
      );
      const seconds = median(runs.map((run) => run.seconds));
      const comparisons = runs.map(({ result }) => compare(paperProblem(name), result));
      const squaredError = mean(comparisons.map(([evidence]) => (evidence.mean - evidence.exact) ** 2));
      ratios.push(baseSeconds / seconds);
      return [
        name,
        baseSeconds,
        seconds,
        baseSeconds / seconds,
        (base.tuningEvaluations + TOUR_FACTOR * base.tourEvaluations) / 1e6,
        median(runs.map(({ result }) => result.evaluations.tuning + result.evaluations.tours)) / 1e6,
        (base.logEvidenceMcse ** 2 / TOUR_FACTOR) * baseSeconds,
        squaredError * seconds,
        Math.max(...comparisons.flat().map(({ z }) => Math.abs(z))).toFixed(1),
      ];
    });
  });
  const header = ["Model", "C (s)", "nrst (s)", "Ratio", "C (M evaluations)", "nrst (M evaluations)"];
  printTable("Time to δ = 0.1 on one worker", [...header, "C error² × s", "nrst error² × s", "Worst z"], rows);
  console.log(`\nGeometric mean of the ratios: ${figure(Math.exp(mean(ratios.map(Math.log))))}`);
}
