import { mean } from "../math/statistics.js";
import { type Band, bandOf, poolSizes, replicate } from "./forecast.js";
import type { Measurement } from "./measure.js";
import { type CloudAssumptions, lambdaDollars, lambdaPlatform, poolPlatform } from "./platforms.js";
import type { Dollars } from "./prices.js";
import { type Limits, type Option, type Recommendation, recommend } from "./recommend.js";
import type { Totals } from "./schedule.js";
import type { Workload } from "./simulate.js";
import { batchTimes } from "./tour-time.js";

export interface PlanRequest extends Limits {
  localWorkers: number;
  cloud: CloudAssumptions;
  seed: number;
}

/** A pool of cores, with the paper's two costs in core-seconds. */
export interface PoolForecast {
  workers: number;
  seconds: Band;
  /** The HPC rule: every core is paid for until the last tour ends. */
  hpcCost: Band;
  /** The cloud rule: only busy cores are paid for. */
  cloudCost: Band;
}

export interface LambdaForecast extends Option {
  batches: number;
  dollarsByService: Omit<Dollars, "total">;
}

export interface Plan {
  tours: Measurement["tours"] & { more: number };
  tourSeconds: { mean: number; sd: number; threshold: number; weibull: { shape: number; scale: number } };
  local: Option;
  pools: PoolForecast[];
  lambda: LambdaForecast[];
  /** Whether this machine beats Lambda at every worker count. */
  localIsFaster: boolean;
  recommendation: Recommendation;
}

export function workloadOf({ tourTime }: Measurement, tours: number, slowdown = 1): Workload {
  const batchTime = batchTimes(tourTime);
  return {
    tours,
    tourSeconds: slowdown * tourTime.mean,
    batchTime: (size, random) => slowdown * batchTime(size, random),
  };
}

/** Forecasts the rest of a run on this machine, on pools of every size, and on Lambda. */
export function planRun(measurement: Measurement, request: PlanRequest): Plan {
  const { tours, tourTime, relativeError } = measurement;
  const more = Math.max(0, tours.needed - tours.done);
  const rest = workloadOf(measurement, more);
  const poolOf = (workers: number): PoolForecast => {
    const simulations = replicate(rest, relativeError, poolPlatform(workers), request.seed);
    return {
      workers,
      seconds: bandOf(simulations.map(({ seconds }) => seconds)),
      hpcCost: bandOf(simulations.map(({ seconds }) => seconds * workers)),
      cloudCost: bandOf(simulations.map(({ busySeconds }) => busySeconds)),
    };
  };
  const sizes = more > 0 ? poolSizes(Math.min(request.cloud.concurrency, more)) : [];
  const { localWorkers, cloud } = request;
  const local: Option = {
    place: "local",
    workers: localWorkers,
    seconds: poolOf(localWorkers).seconds,
    dollars: bandOf([0]),
  };
  const slowed = workloadOf(measurement, more, cloud.slowdown);
  const lambda = sizes.map((workers) =>
    lambdaForecast(workers, replicate(slowed, relativeError, lambdaPlatform(workers, cloud), request.seed), cloud),
  );
  const { mean, sd, threshold, shape, scale } = tourTime;
  return {
    tours: { ...tours, more },
    tourSeconds: { mean, sd, threshold, weibull: { shape, scale } },
    local,
    pools: sizes.map(poolOf),
    lambda,
    localIsFaster: lambda.every(({ seconds }) => local.seconds.mean <= seconds.mean),
    recommendation: recommend(local, lambda, request),
  };
}

export function lambdaForecast(workers: number, simulations: Totals[], cloud: CloudAssumptions): LambdaForecast {
  const bills = simulations.map((totals) => lambdaDollars(totals, cloud));
  const meanOf = (service: keyof Dollars): number => mean(bills.map((bill) => bill[service]));
  return {
    place: "lambda",
    workers,
    seconds: bandOf(simulations.map(({ seconds }) => seconds)),
    dollars: bandOf(bills.map(({ total }) => total)),
    dollarsByService: { lambda: meanOf("lambda"), stepFunctions: meanOf("stepFunctions"), s3: meanOf("s3") },
    batches: Math.round(mean(simulations.map(({ batches }) => batches))),
  };
}
