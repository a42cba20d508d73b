import { showPoint } from "../failure.js";
import { densityAt, IMPOSSIBLE_POTENTIAL } from "../target.js";
import type { Finding, Inspection } from "./finding.js";

/** Central differences are taken with these steps, times the coordinate's size. One of them suits most functions. */
const STEPS = [1e-3, 1e-4, 1e-5, 1e-6, 1e-7];
/** Two slopes agree within this share of their size. */
const TOLERANCE = 1e-4;
/** The rounding of a function's value, as a share of it. */
const ROUNDING = 1e-14;
const MOST_SLOPES = 20_000;
const PARTS = [
  ["logPrior", "logReference"],
  ["potential", "potential"],
] as const;

/** Holds hand-written gradients against finite differences, at draws of the prior and in each coordinate in turn. */
export function checkGradients({ target, priorSample: { points, potentials }, random, upTo }: Inspection): Finding {
  const { coordinates } = target;
  const possible = points.filter((_, i) => potentials[i] < IMPOSSIBLE_POTENTIAL);
  const reals = [...coordinates.keys()].filter((k) => coordinates[k].kind !== "integer");
  if (possible.length === 0 || reals.length === 0)
    return { status: "skipped", message: "There is no point to try them at." };
  const gradients = { logPrior: new Float64Array(coordinates.length), potential: new Float64Array(coordinates.length) };
  const tried = new Set<number>();
  // Hyperparameters, whose slopes are the easiest to get wrong, stand at either end of the list.
  const inTurn = (i: number): number => reals[i % 2 === 0 ? i / 2 : reals.length - (i + 1) / 2];
  for (const turn of upTo(Math.min(MOST_SLOPES, 50 * reals.length))) {
    const [x, k] = [possible[random.integer(possible.length)], inTurn(turn % reals.length)];
    target.evaluate(x, { logPrior: 0, potential: 0 }, gradients);
    const steps = STEPS.map((step) => step * (Math.abs(x[k]) || 1));
    const ends = steps.map((step) => [-step, step].map((move) => densityAt(target, x.with(k, x[k] + move))));
    for (const [part, name] of PARTS) {
      const slopes = ends.map(([below, above], i) => ({
        value: (above[part] - below[part]) / (2 * steps[i]),
        noise: (ROUNDING * (1 + Math.abs(above[part]))) / steps[i],
      }));
      const claimed = gradients[part][k];
      const fits = (other: number, { value, noise }: (typeof slopes)[number]): boolean =>
        Math.abs(other - value) <= TOLERANCE * Math.abs(value) + noise;
      // Near an edge or a kink the differences disagree among themselves, and show nothing.
      const steady = slopes.find(
        (slope, i) => i > 0 && Number.isFinite(slope.noise) && fits(slopes[i - 1].value, slope),
      );
      if (!steady) continue;
      tried.add(k);
      if (slopes.some((slope) => Number.isFinite(slope.value) && slope.noise <= steady.noise && fits(claimed, slope)))
        continue;
      const where = showPoint(
        coordinates.map((coordinate) => coordinate.name),
        x,
      );
      const message =
        `${name}Gradient gives ${claimed} for ${coordinates[k].name}, but ${name} has the slope ` +
        `${Number(steady.value.toPrecision(6))} there, at the coordinates ${where}. A wrong gradient makes a run slow, and hides modes from its search.`;
      return { status: "failed", message };
    }
  }
  const message = `They match finite differences in ${tried.size} of ${reals.length} coordinates.`;
  if (target.prior === "normalized" && !target.explore) return { status: "passed", message };
  return {
    status: "warning",
    message: `${message} A run uses them only with \`normalized: true\` and no kernel of the model's own.`,
  };
}
