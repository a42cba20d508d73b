import { bisect, mean } from "../math/statistics.js";

/** Bounds on the shape. Below them a few outlying tours would decide the forecast; above them all tours are alike. */
const SHAPES = { lowest: 0.2, highest: 50 };

/** The maximum-likelihood shape of a Weibull distribution, from positive values. */
export function weibullShape(values: readonly number[]): number {
  const largest = Math.max(...values);
  const logs = values.map((value) => Math.log(value / largest));
  const meanLog = mean(logs);
  // The profile likelihood equation Σ xᵏ log x / Σ xᵏ − 1/k − mean(log x) = 0, whose left side grows with k.
  const equation = (shape: number): number => {
    let powers = 0;
    let weightedLogs = 0;
    for (const log of logs) {
      const power = Math.exp(shape * log);
      powers += power;
      weightedLogs += power * log;
    }
    return weightedLogs / powers - 1 / shape - meanLog;
  };
  return bisect(equation, SHAPES.lowest, SHAPES.highest, 24);
}

/** E[Xᵖ; X ≤ limit^(1/shape)] for a Weibull X of scale 1: ∫ e^(p/shape) exp(−e) de from 0 to `limit`. */
export function weibullPartialMoment(shape: number, power: number, limit: number): number {
  const steps = 2000;
  const width = Math.min(limit, 80) / steps;
  let sum = 0;
  for (let step = 0.5; step < steps; step++) sum += (step * width) ** (power / shape) * Math.exp(-step * width);
  return sum * width;
}
