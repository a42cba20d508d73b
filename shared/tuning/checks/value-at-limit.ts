import { ModelError, type Warning } from "../../errors.js";
import { Random, type RandomState } from "../../math/random.js";
import { bisect, mean } from "../../math/statistics.js";
import type { Density, HeldValue, Target } from "../../model/target.js";
import { listOf, roughShare } from "./wording.js";

const LEAST_SHARE = 0.01;
/** An error that matters: in the log evidence, or in a mean as a share of that quantity's spread. */
const LEAST_ERROR = 0.01;
/** The limits examined, and the draws for each. A draw costs two evaluations. */
const MOST_LIMITS = 16;
const MOST_DRAWS = 6;
/** How far within the limit the model is tried, as a share of the coordinate: a factor of 3e7 in a value of 1e150. */
const STEP = 0.05;
/** Of several coordinates behind a value, those below this share of the largest are ordinary, and are not moved. */
const EXTREME_SHARE = 0.1;
/** The search for the coordinate at which a limit starts, on the log of a factor from the smallest double to 1. */
const LOG_LEAST_FACTOR = -745;
const HALVINGS = 20;

/** One parameter at one of its limits, and the draws that have it there. */
interface Limit extends HeldValue {
  draws: Float64Array[];
}

/** The limits that hold a real share of the draws. Each array's first comes early, lest one array take every place. */
function limitsReached(heldValues: (x: Float64Array) => HeldValue[], draws: Float64Array[]): Limit[] {
  const limits = new Map<string, Limit>();
  for (const x of draws) {
    for (const held of heldValues(x)) {
      const key = `${held.limit} ${held.name}`;
      const limit = limits.get(key) ?? { ...held, draws: [] };
      limit.draws.push(x);
      limits.set(key, limit);
    }
  }
  const seen = new Map<string, number>();
  return [...limits.values()]
    .filter((limit) => limit.draws.length >= LEAST_SHARE * draws.length)
    .sort((a, b) => b.draws.length - a.draws.length)
    .map((limit) => {
      const [array] = limit.name.split("[");
      const turn = seen.get(array) ?? 0;
      seen.set(array, turn + 1);
      return { limit, turn };
    })
    .sort((a, b) => a.turn - b.turn)
    .map(({ limit }) => limit);
}

/** Moves a draw to just within the limit. `steps` is how many such moves the draw itself lies beyond the limit. */
function stepWithin(target: Target, held: HeldValue, x: Float64Array): { within: Float64Array; steps: number } {
  const largest = Math.max(...held.coordinates.map((i) => Math.abs(x[i])));
  const extreme = held.coordinates.filter((i) => Math.abs(x[i]) >= EXTREME_SHARE * largest);
  const scaled = (factor: number): Float64Array => {
    const moved = x.slice();
    for (const i of extreme) moved[i] *= factor;
    return moved;
  };
  const isHeld = (logFactor: number): boolean =>
    target.heldValues?.(scaled(Math.exp(logFactor))).some(({ name }) => name === held.name) === true;
  const factor = Math.exp(bisect((logFactor) => (isHeld(logFactor) ? 1 : -1), LOG_LEAST_FACTOR, 0, HALVINGS));
  return { within: scaled((1 - STEP) * factor), steps: (1 - factor) / (STEP * factor) };
}

/** The same random numbers serve every point, so that a prediction changes only through the parameters. */
function quantitiesAt(target: Target, x: Float64Array, stream: RandomState): Float64Array {
  const out = new Float64Array(target.quantityNames.length);
  try {
    target.quantities(x, new Random(stream), out);
  } catch (error) {
    // Quantities need only hold where the posterior goes.
    if (!(error instanceof ModelError)) throw error;
    out.fill(Number.NaN);
  }
  return out;
}

/** Each quantity's mean distance from its mean, which unlike its variance cannot overflow. */
function spreadsOf(target: Target, draws: Float64Array[], random: Random): number[] {
  const rows = draws.map((x) => {
    random.uniform();
    return quantitiesAt(target, x, random.state());
  });
  return target.quantityNames.map((_, q) => {
    const values = rows.map((row) => row[q]);
    const center = mean(values);
    return mean(values.map((value) => Math.abs(value - center)));
  });
}

function describe({ name, limit, draws }: Limit, total: number): string {
  const side = limit >= 0.5 || (limit < 0 && limit > -0.5) ? "above" : "below";
  const bound = limit > 0.5 && limit < 1 ? `1 - ${(1 - limit).toPrecision(1)}` : String(limit).replace("+", "");
  return `${name} is ${side} ${bound} in ${roughShare(draws.length / total)} of the posterior`;
}

/**
 * Beyond a limit such as 1e-150 the model is given the limit in place of a parameter's value. That is harmless if
 * nothing depends on the value by then. The change over a step within the limit, carried on to where the draws truly
 * lie, gives the size of the error in the log likelihood and in each quantity.
 */
export function valueAtLimitWarnings(
  target: Target,
  density: (x: Float64Array) => Density,
  draws: Float64Array[],
  random: Random,
): Warning[] {
  const limits = limitsReached((x) => target.heldValues?.(x) ?? [], draws).slice(0, MOST_LIMITS);
  if (limits.length === 0) return [];
  const spreads = spreadsOf(target, draws, random);
  const stream = random.state();
  const findings = limits.flatMap((limit) => {
    const tried = limit.draws.slice(0, MOST_DRAWS);
    const weight = limit.draws.length / draws.length / tried.length;
    let evidenceError = 0;
    const errors = spreads.map(() => 0);
    for (const x of tried) {
      const { within, steps } = stepWithin(target, limit, x);
      const errorOf = (a: number, b: number): number => (a === b ? 0 : weight * steps * Math.abs(a - b));
      const moved = limit.hasExactDensity ? undefined : density(within);
      if (moved && moved.logPrior > -Infinity) evidenceError += errorOf(density(x).potential, moved.potential);
      const [before, after] = [x, within].map((point) => quantitiesAt(target, point, stream));
      for (const q of errors.keys()) errors[q] += errorOf(before[q], after[q]);
    }
    const quantities = target.quantityNames.filter((_, q) => errors[q] > LEAST_ERROR * spreads[q]);
    const movesLikelihood = evidenceError > LEAST_ERROR;
    return movesLikelihood || quantities.length > 0 ? [{ limit, quantities, movesLikelihood }] : [];
  });
  if (findings.length === 0) return [];
  const seen = `${listOf(findings.map(({ limit }) => describe(limit, draws.length)))}. There the model is given that limit in place of the value`;
  const advice = "Use a less vague prior, or make the logarithm or the log odds the parameter.";
  if (findings.some(({ movesLikelihood }) => movesLikelihood)) {
    const message = `${seen}, and the likelihood depends on it, so the evidence and every estimate may be wrong. ${advice}`;
    return [{ code: "value-at-limit", message }];
  }
  const affected = [...new Set(findings.flatMap(({ quantities }) => quantities))];
  const message = `${seen}, so the mean, sd and some quantiles of ${listOf(affected)} are wrong. The evidence is not affected. ${advice}`;
  const quantities = [...new Set([...findings.map(({ limit }) => limit.name), ...affected])];
  return [{ code: "value-at-limit", message, quantities }];
}
