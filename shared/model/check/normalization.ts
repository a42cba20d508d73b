import { bisect, countAtMost, mean, quantileOfSorted, sorted, sum, variance } from "../../math/statistics.js";
import { FEWEST_DRAWS, type Finding, type Inspection, MOST_ERRORS, TOO_FEW } from "./finding.js";

const BINS = 32;
const MOST_DRAWS = 8000;
/** The fewest draws, in effect, that must lie where both densities have mass. */
const LEAST_OVERLAP = 50;

/**
 * Estimates the integral of exp(logReference) by bridge sampling (Meng and Wong 1996) between the reference and a
 * product of histograms of its own draws. An integer k is spread evenly over [k, k + 1).
 */
export function checkNormalization({ target, priorSample, random, upTo }: Inspection): Finding {
  if (target.prior !== "normalized") return { status: "skipped", message: "The reference is not declared normalized." };
  if (priorSample.points.length < 2 * FEWEST_DRAWS) return TOO_FEW;
  const isInteger = target.coordinates.map(({ kind }) => kind === "integer");
  const spread = priorSample.points.map((x) => x.map((value, i) => (isInteger[i] ? value + random.uniform() : value)));
  const half = Math.floor(spread.length / 2);
  const edges = isInteger.map((_, i) => {
    const values = sorted(spread.slice(0, half).map((x) => x[i]));
    return Float64Array.from({ length: BINS + 1 }, (_, bin) => quantileOfSorted(values, bin / BINS));
  });
  const logRatio = (x: Float64Array): number => {
    let logHistogram = 0;
    edges.forEach((edge, i) => {
      const bin = countAtMost(edge, x[i]);
      logHistogram -= bin === 0 || bin > BINS ? Infinity : Math.log(BINS * (edge[bin] - edge[bin - 1]));
    });
    const logReference = target.logPrior(x.map((value, i) => (isInteger[i] ? Math.floor(value) : value)));
    return logReference === -Infinity ? logReference : logReference - logHistogram;
  };
  const drawHistogram = (edge: Float64Array): number => {
    const bin = random.integer(BINS);
    return edge[bin] + random.uniform() * (edge[bin + 1] - edge[bin]);
  };
  const ofReference: number[] = [];
  const ofHistogram: number[] = [];
  for (const k of upTo(Math.min(half, MOST_DRAWS))) {
    ofReference.push(logRatio(spread[half + k]));
    ofHistogram.push(logRatio(Float64Array.from(edges, drawHistogram)));
  }
  // Each side's draws, weighed by the chance that they came from the other: the two sums meet at the true integral.
  const crossings = (logIntegral: number): number[][] => [
    ofReference.map((ratio) => 1 / (1 + Math.exp(ratio - logIntegral))),
    ofHistogram.map((ratio) => 1 / (1 + Math.exp(logIntegral - ratio))),
  ];
  const imbalance = (logIntegral: number): number =>
    crossings(logIntegral)
      .map(sum)
      .reduce((a, b) => a - b);
  const logIntegral = Math.sinh(bisect((stretched) => imbalance(Math.sinh(stretched)), -25, 25, 36));
  const sides = crossings(logIntegral);
  if (!sides.every((side) => sum(side) >= LEAST_OVERLAP)) {
    return { status: "skipped", message: "The reference's coordinates are too many or too dependent to integrate." };
  }
  const error = Math.sqrt(sum(sides.map((side) => variance(side) / mean(side) ** 2 / side.length)));
  const measured = `The log of its integral is ${logIntegral.toFixed(3)} ± ${error.toFixed(3)}`;
  if (Math.abs(logIntegral) <= MOST_ERRORS * error + 0.005) return { status: "passed", message: `${measured}.` };
  const advice = "Subtract that from logReference, or remove `normalized: true`.";
  return {
    status: "failed",
    message: `The reference is declared normalized, but is not. ${measured}, not 0. ${advice}`,
  };
}
