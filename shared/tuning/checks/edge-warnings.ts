import type { Warning } from "../../errors.js";
import type { Random } from "../../math/random.js";
import type { Density, Target } from "../../model/target.js";
import { displaced, type Edge, findEdges, isPossible } from "./edges.js";
import { logPriorOrZero } from "./forgiving.js";
import { climbsRoundingSteps } from "./staircase.js";
import { listOf } from "./wording.js";

/** For all edges together. Finding them takes up to about 1,000, and the rest tells how they came about. */
const MOST_EVALUATIONS = 1800;
const MOST_FOR_AN_EDGE = 500;
/** The model is not tried where its log prior is this far below that at the edge: it need not hold up there. */
const MOST_PRIOR_FALL = 200;

const STABLE_FORMS = {
  TypeScript:
    "a distribution's logCcdf, or logNormalCdf(-z), for Math.log(1 - normalCdf(z)), a sum of logDensity terms for " +
    "the log of a product, and logSumExp for the log of a sum",
  Stan:
    "normal_lccdf or another _lccdf for log(1 - cdf), a sum of _lpdf terms for the log of a product, log_sum_exp or " +
    "log_mix for the log of a sum, and a _logit distribution in place of inv_logit",
  BUGS:
    "dinterval for a censored value, phi(-z) for 1 - phi(z), and a sum of logdensity terms, such as logdensity.norm, " +
    "for the log of a product",
};

/** The bundle of a Stan program from release 0.1.0 states no language, but only those had a stand-in. */
const languageOf = ({ language, prior }: Target): keyof typeof STABLE_FORMS =>
  language ?? (prior === "stand-in" ? "Stan" : "TypeScript");

function isMadeByRounding(
  target: Target,
  density: (x: Float64Array) => Density,
  { point, index, step, width }: Edge,
  allowed: number,
): boolean {
  const inwards = new Float64Array(point.length);
  inwards[index] = -Math.sign(step) * width;
  const leastLogPrior = target.logPrior(point) - MOST_PRIOR_FALL;
  let left = allowed;
  return climbsRoundingSteps((distance) => {
    const x = displaced(target, point, inwards, distance);
    if (left-- <= 0 || !(logPriorOrZero(target, x) > leastLogPrior)) return Number.NaN;
    const there = density(x);
    return isPossible(there) ? -there.potential : -Infinity;
  });
}

/**
 * One edge for each coordinate and side first, then a second for each, in case the first was a poor one to look from.
 */
function inTurn(edges: Edge[]): Edge[] {
  const turnOf = ({ index, step }: Edge, k: number): number =>
    edges.slice(0, k).filter((other) => other.index === index && other.step * step > 0).length;
  return [0, 1].flatMap((turn) => edges.filter((edge, k) => turnOf(edge, k) === turn));
}

/** Warns of the edges that the posterior presses against and that rounding has made. A model's own edges pass. */
export function edgeWarnings(
  target: Target,
  density: (x: Float64Array) => Density,
  draws: Float64Array[],
  random: Random,
): Warning[] {
  let left = MOST_EVALUATIONS;
  const counted = (x: Float64Array): Density => {
    left--;
    return density(x);
  };
  const rounded = new Set<string>();
  for (const edge of inTurn(findEdges(target, counted, draws, random))) {
    const { name } = target.coordinates[edge.index];
    if (rounded.has(name)) continue;
    if (isMadeByRounding(target, counted, edge, Math.min(left, MOST_FOR_AN_EDGE))) rounded.add(name);
  }
  if (rounded.size === 0) return [];
  const message =
    `The posterior of ${listOf([...rounded])} presses against an edge where a probability rounds to 0, so that the log ` +
    "likelihood is -Infinity. The mass beyond it is lost, and the estimates and the evidence may be far off. Work " +
    `with logarithms throughout: use ${STABLE_FORMS[languageOf(target)]}.`;
  return [{ code: "posterior-at-edge", message }];
}
