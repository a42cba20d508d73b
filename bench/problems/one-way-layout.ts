import { mean, sum } from "../../shared/math/statistics.js";
import { type Draw, defineModel, gamma, logGamma, type Model, normal } from "../../shared/model/index.js";
import type { Problem } from "./problem.js";

/** Six groups of five, which differ too little to rule out that they do not differ at all. */
export const YIELDS = [
  [1442.8, 1481.4, 1393.5, 1486.0, 1485.7],
  [1571.8, 1508.8, 1518.5, 1418.4, 1605.6],
  [1470.8, 1621.6, 1550.1, 1522.5, 1533.7],
  [1492.8, 1545.4, 1520.9, 1600.5, 1434.9],
  [1434.2, 1389.7, 1473.1, 1328.4, 1417.2],
  [1510.3, 1425.6, 1549.1, 1508.7, 1550.1],
];

/** mu ~ N(0, meanSd²); the precisions between and within the groups are each gamma(shape, rate). */
export interface Layout {
  /** Of equal sizes. */
  groups: number[][];
  meanSd: number;
  shape: number;
  rate: number;
  /** The quantity `isSmall` is whether the sd between groups is below this. */
  smallSd: number;
}

export type Form = "centred" | "not centred" | "integrated out";

const LOG_TWO_PI = Math.log(2 * Math.PI);
/** The midpoint rule's step in each log precision, and its steps either side of the origins chosen below. */
const STEP = 0.05;
const BETWEEN_STEPS = 600;
const WITHIN_STEPS = 80;

function summarize(groups: number[][]): { size: number; means: number[]; squares: number; degrees: number } {
  const means = groups.map((group) => mean(group));
  const squares = sum(groups.flatMap((group, j) => group.map((y) => (y - means[j]) ** 2)));
  return { size: groups[0].length, means, squares, degrees: groups.length * (groups[0].length - 1) };
}

function modelOf({ groups, meanSd, shape, rate, smallSd }: Layout, form: Form): Model {
  const { size, means, squares, degrees } = summarize(groups);
  const top = (draw: Draw): { mu: number; between: number; within: number } => ({
    mu: draw("mu", normal(0, meanSd)),
    between: 1 / Math.sqrt(draw("betweenPrecision", gamma(shape, rate))),
    within: 1 / Math.sqrt(draw("withinPrecision", gamma(shape, rate))),
  });
  const ofGroup = (j: number, center: number, within: number): number =>
    groups[j].reduce((total, y) => total + normal(center, within).logDensity(y), 0);
  if (form === "centred") {
    return defineModel({
      prior(draw) {
        const { mu, between, within } = top(draw);
        return { between, within, theta: draw("theta", normal(mu, between), groups.length) };
      },
      logLikelihood: ({ theta, within }) => groups.reduce((total, _, j) => total + ofGroup(j, theta[j], within), 0),
      quantities: ({ between }) => ({ isSmall: between < smallSd }),
    });
  }
  if (form === "not centred") {
    return defineModel({
      prior(draw) {
        const { mu, between, within } = top(draw);
        return { mu, between, within, eta: draw("eta", normal(0, 1), groups.length) };
      },
      logLikelihood: ({ mu, between, within, eta }) =>
        groups.reduce((total, _, j) => total + ofGroup(j, mu + between * eta[j], within), 0),
      quantities: ({ between }) => ({ isSmall: between < smallSd }),
    });
  }
  return defineModel({
    prior: top,
    logLikelihood({ mu, between, within }) {
      const ofMean = normal(mu, Math.hypot(between, within / Math.sqrt(size)));
      const inside = -degrees * (Math.log(within) + LOG_TWO_PI / 2) - squares / within / within / 2;
      return means.reduce((total, value) => total + ofMean.logDensity(value) - Math.log(size) / 2, inside);
    },
    quantities: ({ between }) => ({ isSmall: between < smallSd }),
  });
}

/**
 * Groups with normal means. A vague prior on the precision between them gives the posterior a long flat neck, where
 * that sd is near 0. The answers are by quadrature over the two log precisions, with every mean integrated out.
 */
export function oneWayLayout(name: string, layout: Layout, form: Form): Problem {
  const { groups, meanSd, shape, rate, smallSd } = layout;
  const { size, means, squares, degrees } = summarize(groups);
  const count = groups.length;
  const grand = mean(means);
  const spread = sum(means.map((value) => (value - grand) ** 2));
  const logConstant = shape * Math.log(rate) - logGamma(shape);
  const logPrior = (logPrecision: number): number => logConstant + shape * logPrecision - rate * Math.exp(logPrecision);
  let [evidence, small, mu] = [0, 0, 0];
  for (let w = -WITHIN_STEPS; w < WITHIN_STEPS; w++) {
    const logWithin = Math.log(degrees / squares) + (w + 0.5) * STEP;
    const inside = degrees * (logWithin - LOG_TWO_PI) - squares * Math.exp(logWithin) - count * Math.log(size);
    for (let b = -BETWEEN_STEPS; b < BETWEEN_STEPS; b++) {
      const logBetween = -2 * Math.log(smallSd) + (b + 0.5) * STEP;
      const variance = Math.exp(-logBetween) + Math.exp(-logWithin) / size;
      const along = variance + count * meanSd ** 2;
      const logVolume = count * LOG_TWO_PI + (count - 1) * Math.log(variance) + Math.log(along);
      const logLikelihood = (inside - logVolume - spread / variance - (count * grand ** 2) / along) / 2;
      const mass = Math.exp(logLikelihood + logPrior(logWithin) + logPrior(logBetween)) * STEP ** 2;
      evidence += mass;
      if (b >= 0) small += mass;
      mu += (mass * grand * count * meanSd ** 2) / along;
    }
  }
  return {
    name,
    model: modelOf(layout, form),
    logEvidence: Math.log(evidence),
    means: { isSmall: small / evidence, mu: mu / evidence },
  };
}
