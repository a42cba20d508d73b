import type { RoundLoad } from "../tuning/load.js";
import { bandOf, poolSizes, replicate } from "./forecast.js";
import type { Measurement } from "./measure.js";
import { type LambdaForecast, lambdaForecast, type PlanRequest, workloadOf } from "./plan.js";
import { lambdaPlatform, poolPlatform } from "./platforms.js";
import type { Option } from "./recommend.js";
import { addTotals, type Platform, type Totals } from "./schedule.js";
import { simulateTuning } from "./tuning-time.js";

/** What tuning a model again would take. */
export interface TuningWork {
  rounds: RoundLoad[];
  secondsPerEvaluation: number;
}

/** A run from its start: search, the rest of tuning, and tours. */
export interface NewRun {
  /** On one core of the machine that was measured. */
  coreSeconds: { search: number; otherTuning: number; tours: number };
  local: Option;
  lambda: LambdaForecast[];
}

export function planNewRun(measurement: Measurement, tuning: TuningWork, request: PlanRequest): NewRun {
  const { rounds, secondsPerEvaluation } = tuning;
  const { cloud, localWorkers, seed } = request;
  const { firstWave, fromStart } = measurement.waves;
  const simulated = (platform: Platform, slowdown: number): Totals[] => {
    const tuned = simulateTuning(rounds, slowdown * secondsPerEvaluation, platform);
    const workload = { ...workloadOf(measurement, fromStart, slowdown), firstWave };
    return replicate(workload, measurement.relativeError, platform, seed).map((tours) => addTotals(tuned, tours));
  };
  const secondsOf = (some: RoundLoad[]): number =>
    secondsPerEvaluation * some.reduce((sum, { evaluations }) => sum + evaluations, 0);
  const search = secondsOf(rounds.filter(({ stage }) => stage === "search"));
  const seconds = bandOf(simulated(poolPlatform(localWorkers), 1).map((totals) => totals.seconds));
  return {
    coreSeconds: { search, otherTuning: secondsOf(rounds) - search, tours: fromStart * measurement.tourTime.mean },
    local: { place: "local", workers: localWorkers, seconds, dollars: bandOf([0]) },
    lambda: poolSizes(cloud.concurrency).map((workers) =>
      lambdaForecast(workers, simulated(lambdaPlatform(workers, cloud), cloud.slowdown), cloud),
    ),
  };
}
