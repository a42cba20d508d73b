// The exact answers of a landscape. A box leaves out under `MASS_OUTSIDE` of any mode, which is taken as none.
import { logGamma, logSumExp } from "../../shared/math/special.js";
import { sum } from "../../shared/math/statistics.js";
import { type Landscape, type Mode, patternChance } from "./landscape.js";

export const MASS_OUTSIDE = 1e-5;

export interface Answers {
  logEvidence: number;
  /** The posterior probability of each mode's term. */
  weights: number[];
  /** The posterior means of the parameters x, and of the flags. */
  x: number[];
  flags: number[];
}

/** One of the normal densities of which a mode is a continuous mixture. */
interface Node {
  logWeight: number;
  /** Multiplies every variance. */
  inflation: number;
  /** If given, the place along `long` is fixed, at this many sds. */
  u?: number;
}

/** The trapezoid rule at this step is exact to rounding for integrands as smooth as these. */
const STEP = 0.1;
const grid = (from: number, to: number): number[] =>
  Array.from({ length: Math.round((to - from) / STEP) }, (_, i) => from + i * STEP);

/** Student's t is normal given a gamma precision, and a bent normal is normal given its place along the ridge. */
function nodesOf({ degrees, bend }: Mode): Node[] {
  if (degrees > 0) {
    const half = degrees / 2;
    const logConstant = half * Math.log(half) - logGamma(half) + Math.log(STEP);
    return grid(-16, 4).map((log) => ({
      logWeight: logConstant + half * (log - Math.exp(log)),
      inflation: Math.exp(-log),
    }));
  }
  if (bend === 0) return [{ logWeight: 0, inflation: 1 }];
  return grid(-10, 10).map((u) => ({
    logWeight: Math.log(STEP / Math.sqrt(2 * Math.PI)) - u ** 2 / 2,
    inflation: 1,
    u,
  }));
}

/** The log integral of a mode's term against the prior of t, and the mean of t under their product. */
export function integrate(prior: Landscape["prior"], mode: Mode): { logMass: number; mean: number[] } {
  const { center, long, thin, width, longWidth, thinWidth, bend, logScale } = mode;
  const dimension = center.length;
  if (prior === "box") {
    const mean = center.map((value, j) => value + thin[j] * thinWidth * bend);
    return { logMass: logScale - dimension * Math.LN2, mean };
  }
  const [onLong, onThin] = [long, thin].map((axis) => sum(axis.map((value, j) => value * center[j])));
  const rest = center.map((value, j) => value - onLong * long[j] - onThin * thin[j]);
  const restSquares = sum(rest.map((value) => value ** 2));
  // A normal of mean m and variance v against a standard one has mass N(m; 0, 1 + v) and mean m / (1 + v).
  const parts = nodesOf(mode).map(({ logWeight, inflation, u }) => {
    const atLong = onLong + (u ?? 0) * longWidth;
    const atThin = onThin + (u ?? 0) ** 2 * bend * thinWidth;
    const ofLong = u === undefined ? 1 + inflation * longWidth ** 2 : 1;
    const ofThin = 1 + inflation * thinWidth ** 2;
    const ofRest = 1 + inflation * width ** 2;
    const squares = atLong ** 2 / ofLong + atThin ** 2 / ofThin + restSquares / ofRest;
    const logVolume =
      Math.log(ofLong * ofThin) + (dimension - 2) * Math.log(ofRest) + dimension * Math.log(2 * Math.PI);
    return { logMass: logWeight - (squares + logVolume) / 2, means: [atLong / ofLong, atThin / ofThin, 1 / ofRest] };
  });
  const logMass = logSumExp(parts.map((part) => part.logMass));
  const [meanLong, meanThin, shrinkage] = [0, 1, 2].map((i) =>
    sum(parts.map((part) => Math.exp(part.logMass - logMass) * part.means[i])),
  );
  const mean = rest.map((value, j) => shrinkage * value + meanLong * long[j] + meanThin * thin[j]);
  return { logMass: logScale + logMass, mean };
}

export function answersOf({ prior, origin, unit, chances, modes }: Landscape): Answers {
  const parts = modes.map((mode) => integrate(prior, mode));
  const logMasses = parts.map(({ logMass }, k) => logMass + Math.log(patternChance(chances, modes[k].pattern)));
  const logEvidence = logSumExp(logMasses);
  const weights = logMasses.map((logMass) => Math.exp(logMass - logEvidence));
  const average = (of: (k: number) => number): number => sum(weights.map((weight, k) => weight * of(k)));
  return {
    logEvidence,
    weights,
    x: origin.map((value, j) => value + unit[j] * average((k) => parts[k].mean[j])),
    flags: chances.map((_, f) => average((k) => (modes[k].pattern >> f) & 1)),
  };
}
