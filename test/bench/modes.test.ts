import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { answersOf } from "../../bench/modes/answers.js";
import { basinsOf } from "../../bench/modes/basins.js";
import { drawLandscape, generate, type Kind } from "../../bench/modes/generate.js";
import { type Landscape, type Mode, termsByPattern } from "../../bench/modes/landscape.js";
import { modelOf } from "../../bench/modes/model.js";
import { stanData, stanProgram } from "../../bench/modes/stan.js";
import { compileModel } from "../../compiler/compile.js";
import { type Random, randomStream } from "../../shared/math/random.js";
import { logSumExp } from "../../shared/math/special.js";
import { mean, variance } from "../../shared/math/statistics.js";
import { densityAt } from "../../shared/model/target.js";
import { loadModel } from "../../shared/run/model/bundle.js";

/** Draws t from a mode, by the definition of its shape. */
function drawFrom(random: Random, mode: Mode) {
  const { center, long, thin, width, longWidth, thinWidth, bend, degrees } = mode;
  const inflation = degrees === 0 ? 1 : Math.sqrt(degrees / 2 / random.gamma(degrees / 2));
  const z = center.map(() => inflation * random.normal());
  const [u, v] = [long, thin].map((axis) => axis.reduce((sum, value, j) => sum + value * z[j], 0));
  const [onLong, onThin] = [u * (longWidth - width), v * (thinWidth - width) + bend * u * u * thinWidth];
  return center.map((value, j) => value + width * z[j] + onLong * long[j] + onThin * thin[j]);
}

function logPriorOf({ prior, chances }: Landscape, t: number[], pattern: number) {
  const each = t.map((value) =>
    prior === "box" ? Math.log(Math.abs(value) < 1 ? 0.5 : 0) : -(value ** 2 + Math.log(2 * Math.PI)) / 2,
  );
  const flags = chances.map((chance, f) => Math.log((pattern >> f) & 1 ? chance : 1 - chance));
  return [...each, ...flags].reduce((a, b) => a + b);
}

function expectMean(values: number[], exact: number, cap: number) {
  const error = Math.sqrt(variance(values) / values.length);
  expect(error).toBeLessThan(cap);
  expect(Math.abs(mean(values) - exact)).toBeLessThan(4.5 * error);
}

const KINDS = (["box", "normal", "vague"] as const).flatMap((prior, p) =>
  (["round", "rotated", "curved", "heavy-tailed"] as const).map(
    (shape, s): Kind => ({ prior, shape, dimension: 2 + ((p + s) % 3), modes: 3, widthRatio: 3, flags: s % 2 }),
  ),
);

test.each(KINDS)("the answers for $shape modes under a $prior prior agree with importance sampling", (kind) => {
  const random = randomStream(1, JSON.stringify(kind));
  const landscape = drawLandscape(random, kind);
  const { modes, origin, unit } = landscape;
  const answers = answersOf(landscape);
  const groups = termsByPattern(landscape);
  // The proposal is round Cauchy about each centre, mixed over scales. It shares no formula with the likelihood.
  const dimension = kind.dimension;
  const logCauchy = [-Math.log(2 * Math.PI), -2 * Math.log(Math.PI), Math.log(0.75 / Math.PI ** 2)][dimension - 2];
  const parts = modes.flatMap((mode) => [mode.thinWidth, mode.width, mode.longWidth].map((sd) => ({ ...mode, sd })));
  const draws = Array.from({ length: 80_000 }, () => {
    const { center, sd, pattern } = parts[random.integer(parts.length)];
    const scale = sd / Math.abs(random.normal());
    const t = center.map((value) => value + scale * random.normal());
    const densities = parts
      .filter((part) => part.pattern === pattern)
      .map((part) => {
        const squares = t.reduce((sum, value, j) => sum + ((value - part.center[j]) / part.sd) ** 2, 0);
        return logCauchy - dimension * Math.log(part.sd) - ((dimension + 1) / 2) * Math.log1p(squares);
      });
    const { terms } = groups[pattern];
    const logLikelihood = terms.logSum(Float64Array.from(t));
    const logProposal = logSumExp(densities) - Math.log(parts.length);
    const weight = Math.exp(logPriorOf(landscape, t, pattern) + logLikelihood - logProposal - answers.logEvidence);
    return { t, pattern, weight, inFirst: pattern === 0 ? Math.exp(terms.logs[0] - logLikelihood) : 0 };
  });
  const expectIntegral = (of: (draw: (typeof draws)[number]) => number, exact: number, cap: number) =>
    expectMean(
      draws.map((draw) => draw.weight * of(draw)),
      exact,
      cap,
    );
  expectIntegral(() => 1, 1, 0.04);
  expectIntegral(({ inFirst }) => inFirst, answers.weights[0], 0.03);
  if (kind.flags > 0) expectIntegral(({ pattern }) => pattern, answers.flags[0], 0.03);
  const spread = Math.hypot(...modes[0].center.map((value, j) => value - modes[1].center[j]));
  expectIntegral(({ t }) => (t[0] - (answers.x[0] - origin[0]) / unit[0]) / spread, 0, 0.03);
});

// Wide and far from the origin, so that the prior moves the means by many errors.
test.each([
  ["normal", { bend: 0.8 }],
  ["normal", { degrees: 5 }],
  ["box", { bend: 0.8, center: [0.1, 0, -0.1], width: 0.05, longWidth: 0.1, thinWidth: 0.02 }],
] as [Landscape["prior"], Partial<Mode>][])("one mode's evidence and means are right: %s prior, %j", (prior, form) => {
  const random = randomStream(1, "one mode");
  const mode: Mode = {
    ...{ center: [1, -0.7, 0.5], long: [0.6, 0.8, 0], thin: [-0.48, 0.36, 0.8] },
    ...{ width: 0.4, longWidth: 0.9, thinWidth: 0.2, bend: 0, degrees: 0, logScale: 2, pattern: 0 },
    ...form,
  };
  const landscape = { prior, origin: [1, 2, 3], unit: [1, 2, 0.5], chances: [], modes: [mode] };
  const { logEvidence, x } = answersOf(landscape);
  const draws = Array.from({ length: 50_000 }, () => drawFrom(random, mode));
  const weights = draws.map((t) => Math.exp(mode.logScale + logPriorOf(landscape, t, 0) - logEvidence));
  if (prior === "normal") expectMean(weights, 1, 0.005);
  for (const [j, exact] of x.entries()) {
    const deviations = draws.map((t, i) => weights[i] * (landscape.origin[j] + landscape.unit[j] * t[j] - exact));
    expectMean(deviations, 0, 0.01);
  }
});

/** Two round modes of equal weight on the diagonal of [−10, 10]^d. */
function pair(dimension: number, places: number[], sds: number[]): Landscape {
  const along = (of: (j: number) => number) => Array.from({ length: dimension }, (_, j) => of(j));
  const modes = places.map((place, k) => ({
    ...{ center: along(() => place / 10), long: along((j) => Number(j === 0)), thin: along((j) => Number(j === 1)) },
    ...{ width: sds[k] / 10, longWidth: sds[k] / 10, thinWidth: sds[k] / 10 },
    ...{ bend: 0, degrees: 0, logScale: 0, pattern: 0 },
  }));
  return { prior: "box", origin: along(() => 0), unit: along(() => 10), chances: [], modes };
}

// The narrower of two round modes is the larger within a ball. These balls lie inside the box.
test.each([
  { dimension: 3, sds: [0.04, 0.8], places: [6, -2], unitBall: (4 * Math.PI) / 3 },
  { dimension: 6, sds: [0.02, 0.5], places: [4, -4], unitBall: Math.PI ** 3 / 6 },
  { dimension: 12, sds: [0.1, 0.6], places: [2, -3], unitBall: Math.PI ** 6 / 720 },
])("a small basin in $dimension dimensions has the volume of its ball", ({ dimension, sds, places, unitBall }) => {
  const [a, b] = sds.map((sd) => sd ** -2);
  const apart = dimension * (places[0] - places[1]) ** 2;
  const radius = Math.sqrt((a * b * apart) / (a - b) ** 2 + (dimension * Math.log(a / b)) / (a - b));
  const [{ share, error }] = basinsOf(randomStream(1, "ball"), pair(dimension, places, sds));
  expect(error).toBeLessThan(0.1);
  expect(Math.abs(share / (unitBall * (radius / 20) ** dimension) - 1)).toBeLessThan(4 * error);
});

test("a problem depends on its seed and index alone", () => {
  expect(generate(3, 7)).toEqual(generate(3, 7));
  expect(generate(3, 7)).not.toEqual(generate(4, 7));
});

test.each(["box", "normal"] as const)("the Stan program and the model have one density: %s prior", async (prior) => {
  const folder = mkdtempSync(join(tmpdir(), "nrst-modes-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "model.stan"), stanProgram(prior));
  const random = randomStream(1, prior);
  const landscape = drawLandscape(random, { prior, shape: "mixed", dimension: 4, modes: 12, widthRatio: 2, flags: 0 });
  const stan = loadModel((await compileModel(join(folder, "model.stan"))).code).bind(stanData(landscape, [0]));
  const model = modelOf(landscape, [0]).bind({});
  // Both languages take the logit of a bounded parameter, and leave the others as they are.
  const x = new Float64Array(4);
  for (let i = 0; i < 50; i++) {
    model.drawPrior(random, x);
    const [theirs, ours] = [stan, model]
      .map((target) => densityAt(target, x))
      .map(({ logPrior, potential }) => logPrior - potential);
    expect(theirs / ours).toBeCloseTo(1, 8);
  }
});
