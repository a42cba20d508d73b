// Large models with hand-written gradients and exact answers. Given its scales each is normal, so its evidence is an
// integral over one or two of them.
import { randomStream } from "../../shared/math/random.js";
import { logSumExp } from "../../shared/math/special.js";
import { sum } from "../../shared/math/statistics.js";
import { defineTarget } from "../../shared/model/define-target.js";
import type { Problem } from "./problem.js";

const LOG_ROOT_TWO_PI = 0.5 * Math.log(2 * Math.PI);
const logNormal = (gap: number, sd: number): number => -0.5 * (gap / sd) ** 2 - Math.log(sd) - LOG_ROOT_TWO_PI;
const MU_SD = 5;
const GRID = Array.from({ length: 4001 }, (_, i) => -8 + (12 * i) / 4000);

export interface Effects {
  groups: number;
  isCentred: boolean;
  /** The sd of each group's estimate. The effects' own is 1, so a large one makes a funnel. */
  noise: number;
}

/** mu ~ N(0, 5), log tau ~ N(0, 1), theta ~ N(mu, tau), y ~ N(theta, noise). The hyperparameters come last. */
export function randomEffects({ groups, isCentred, noise }: Effects): Problem {
  const random = randomStream(groups, "random effects");
  const y = Float64Array.from({ length: groups }, () => 2 + random.normal() + noise * random.normal());
  const [MU, LOG_TAU] = [groups, groups + 1];
  const model = defineTarget({
    normalized: true,
    coordinates: [...Array.from(y, (_, j) => `effect[${j}]`), "mu", "logTau"],
    drawReference(stream) {
      const [mu, logTau] = [MU_SD * stream.normal(), stream.normal()];
      return [...y.map(() => (isCentred ? mu + Math.exp(logTau) * stream.normal() : stream.normal())), mu, logTau];
    },
    logReference(x) {
      const [center, sd] = isCentred ? [x[MU], Math.exp(x[LOG_TAU])] : [0, 1];
      let squares = 0;
      for (let j = 0; j < groups; j++) squares += (x[j] - center) ** 2;
      const total =
        groups * logNormal(0, sd) - (0.5 * squares) / sd ** 2 + logNormal(x[MU], MU_SD) + logNormal(x[LOG_TAU], 1);
      return total < Infinity ? total : -Infinity;
    },
    logReferenceGradient(x, out) {
      const [center, precision] = isCentred ? [x[MU], Math.exp(-2 * x[LOG_TAU])] : [0, 1];
      out[MU] = -x[MU] / MU_SD ** 2;
      out[LOG_TAU] = -x[LOG_TAU];
      for (let j = 0; j < groups; j++) {
        out[j] = (center - x[j]) * precision;
        if (!isCentred) continue;
        out[MU] -= out[j];
        out[LOG_TAU] += (x[j] - center) ** 2 * precision - 1;
      }
    },
    potential(x) {
      const [shift, scale] = isCentred ? [0, 1] : [x[MU], Math.exp(Math.min(300, x[LOG_TAU]))];
      let squares = 0;
      for (let j = 0; j < groups; j++) squares += (shift + scale * x[j] - y[j]) ** 2;
      return (0.5 * squares) / noise ** 2 - groups * logNormal(0, noise);
    },
    potentialGradient(x, out) {
      const [shift, scale] = isCentred ? [0, 1] : [x[MU], Math.exp(x[LOG_TAU])];
      for (let j = 0; j < groups; j++) {
        const pull = (shift + scale * x[j] - y[j]) / noise ** 2;
        out[j] = scale * pull;
        if (isCentred) continue;
        out[MU] += pull;
        out[LOG_TAU] += scale * pull * x[j];
      }
    },
  });

  const average = sum(y) / groups;
  const squares = sum(y.map((value) => (value - average) ** 2));
  const varianceAt = (logTau: number): number => noise ** 2 + Math.exp(2 * logTau);
  const logTerms = GRID.map((logTau) => {
    const variance = varianceAt(logTau);
    const within =
      (groups - 1) * logNormal(0, Math.sqrt(variance)) - (0.5 * squares) / variance - 0.5 * Math.log(groups);
    return logNormal(logTau, 1) + within + logNormal(average, Math.sqrt(MU_SD ** 2 + variance / groups));
  });
  const logTotal = logSumExp(logTerms);
  const expect = (value: (logTau: number) => number): number =>
    sum(GRID.map((at, i) => value(at) * Math.exp(logTerms[i] - logTotal)));
  return {
    name: `${groups} ${isCentred ? "centred" : "non-centred"} effects, noise ${noise}`,
    model,
    data: {},
    logEvidence: logTotal + Math.log(GRID[1] - GRID[0]),
    means: {
      logTau: expect((logTau) => logTau),
      mu: expect((logTau) => (average * MU_SD ** 2) / (MU_SD ** 2 + varianceAt(logTau) / groups)),
    },
  };
}

/** How the first of some independent normal means is made awkward. */
export type Twist = "an integer shift" | "an edge" | "a narrow second mode";

const SHIFT = { values: 4, step: 0.1 };
const NARROW = { center: -1.5, sd: 0.02, weight: 0.4 };
const WIDE = { center: 1, sd: 0.3 };

/** x ~ N(0, 1) and y ~ N(x, 1), `size` times over. The last coordinate is an integer, which only one twist uses. */
export function twistedMeans(size: number, twist: Twist): Problem {
  const random = randomStream(size, "twisted means");
  const y = Float64Array.from({ length: size }, () => 0.15 + Math.SQRT2 * random.normal());
  const step = twist === "an integer shift" ? SHIFT.step : 0;
  const parts = (x: number, widening: number): number[] => [
    Math.log(1 - NARROW.weight) + logNormal(x - WIDE.center, Math.hypot(WIDE.sd, widening)),
    Math.log(NARROW.weight) + logNormal(x - NARROW.center, Math.hypot(NARROW.sd, widening)),
  ];
  const logFirst = (x: number): number => {
    if (twist === "a narrow second mode") return logSumExp(parts(x, 0));
    return twist === "an edge" && x < 0 ? -Infinity : 0;
  };
  const model = defineTarget({
    normalized: true,
    coordinates: [
      "first",
      ...Array.from(y, (_, j) => `x[${j}]`),
      { name: "shift", kind: "integer", lower: 0, upper: SHIFT.values - 1 },
    ],
    drawReference: (stream) => [stream.normal(), ...y.map(() => stream.normal()), stream.integer(SHIFT.values)],
    logReference: (x) => sum(Array.from({ length: size + 1 }, (_, k) => logNormal(x[k], 1))) - Math.log(SHIFT.values),
    logReferenceGradient(x, out) {
      for (let k = 0; k <= size; k++) out[k] = -x[k];
    },
    potential: (x) => -logFirst(x[0]) - sum(y.map((value, j) => logNormal(value - x[j + 1] - step * x[size + 1], 1))),
    potentialGradient(x, out) {
      for (let j = 0; j < size; j++) out[j + 1] = x[j + 1] + step * x[size + 1] - y[j];
      if (twist !== "a narrow second mode") return;
      const shares = parts(x[0], 0).map((part) => Math.exp(part - logFirst(x[0])));
      out[0] = sum([WIDE, NARROW].map(({ center, sd }, m) => (shares[m] * (x[0] - center)) / sd ** 2));
    },
  });

  const byShift = Array.from({ length: SHIFT.values }, (_, shift) =>
    sum(y.map((value) => logNormal(value - step * shift, Math.SQRT2))),
  );
  const byMode = parts(0, 1);
  const expect = (logWeights: number[], values: number[]): number =>
    sum(values.map((value, i) => value * Math.exp(logWeights[i] - logSumExp(logWeights))));
  const [logMass, first] = {
    "an integer shift": [0, 0],
    "an edge": [Math.log(0.5), Math.sqrt(2 / Math.PI)],
    "a narrow second mode": [
      logSumExp(byMode),
      expect(
        byMode,
        [WIDE, NARROW].map(({ center, sd }) => center / (1 + sd ** 2)),
      ),
    ],
  }[twist];
  const shift = expect(byShift, [...byShift.keys()]);
  return {
    name: `${size} means and ${twist}`,
    model,
    logEvidence: logMass + logSumExp(byShift) - Math.log(SHIFT.values),
    means: { first, shift, "x[0]": (y[0] - step * shift) / 2 },
  };
}
