// A prior from `defineDistribution` is held to its own density, by quadrature: the constant, the sampler and the tails.

import { formatShare } from "../format.js";
import { timesLog } from "../math/log-scale.js";
import type { Random } from "../math/random.js";
import { countAtMost } from "../math/statistics.js";
import type { AreaTable } from "./distributions/area-table.js";
import type { Custom } from "./distributions/custom.js";
import { logDensityOfCoordinate } from "./distributions/interval-mass.js";

/** The log of the area may be off by this over the number of draws: a mode that heavy is missed once in e²⁰ times. */
const MISSED_MODE = 20;
/**
 * The count of draws below a point is as unlikely as e to minus this, or less. By Chernoff's bound, a right sampler
 * gets there at some one of 20,000 points less than once in 100 million times.
 */
const MOST_SURPRISE = 30;
const TAIL_POINTS = 20;
/** For the logarithm of a tail. */
const TAIL_TOLERANCE = 1e-3;
/** A distribution that is narrower than this share of its place is mostly rounding, and cannot be judged. */
const LEAST_WIDTH = 1e-10;

/** More draws than this on a bound hold enough of the area to upset the other tests. */
const MOST_ON_BOUND = 5;
/** A pole is told from a sampler that sticks to a bound by the density at this share of the bound's coordinate. */
const NEAR_BOUND = 0.8;
const LOG_POLE_DENSITY = Math.log(1e-6);

/**
 * What was found: nothing wrong, nothing that doubles can show, or a fault, as a clause about the distribution. One that
 * `isRounding` lies in the limits of doubles, and not in the definition.
 */
export type Verdict = "sound" | "unclear" | { fault: string; isRounding?: true };

const rounded = (x: number): number => Number(x.toPrecision(4));
const valueAt = (custom: Custom, coordinate: number): number => custom.constrain(coordinate, { logDensity: 0 });

function areaFault(custom: Custom, { logTotal }: AreaTable, draws: Float64Array): string | undefined {
  if (Math.abs(logTotal) <= MISSED_MODE / draws.length) return undefined;
  const whole = draws.every((draw) => Math.abs(Math.sin(Math.PI * valueAt(custom, draw))) < 1e-9);
  if (whole && !custom.isInteger) return 'draws only integers. Give it kind: "integer"';
  return (
    `has a density that ${custom.isInteger ? "sums" : "integrates"} to ${rounded(Math.exp(logTotal))}, not 1. ` +
    `Check lower and upper, or ${logTotal > 0 ? "subtract" : "add"} the missing constant, here ${rounded(Math.abs(logTotal))}, in logDensity`
  );
}

function samplerFault(custom: Custom, table: AreaTable, draws: Float64Array): string | undefined {
  const count = draws.length;
  const surprises = Array.from(table.knots, (knot, i) => {
    const below = countAtMost(draws, knot);
    const side = (seen: number, logArea: number): number =>
      seen === 0 ? 0 : timesLog(seen, seen / count) - seen * (logArea - table.logTotal);
    return side(below, table.logBelow[i]) + side(count - below, table.logAbove[i]);
  });
  const worst = surprises.reduce((best, surprise, i) => (surprise > surprises[best] ? i : best), 0);
  if (!(surprises[worst] > MOST_SURPRISE)) return undefined;
  const knot = table.knots[worst];
  const [seen, due] = [countAtMost(draws, knot) / count, Math.exp(table.logBelow[worst] - table.logTotal)];
  return (
    `has a sample and a logDensity that are different distributions: ${rounded(100 * seen)}% of ${count} draws are at ` +
    `most ${rounded(valueAt(custom, knot))}, where the density has ${rounded(100 * due)}%`
  );
}

function tailFault(custom: Custom, table: AreaTable, draws: Float64Array): string | undefined {
  for (let k = 0; k < TAIL_POINTS; k++) {
    const i = Math.floor(((k + 0.5) / TAIL_POINTS) * table.knots.length);
    const x = valueAt(custom, table.knots[i]);
    for (const upper of x < custom.upper ? [false, true] : []) {
      const [given, due] = [custom.givenTail(upper, x), (upper ? table.logAbove : table.logBelow)[i]];
      // Any area that the quadrature missed may belong to this tail.
      const allowed = TAIL_TOLERANCE * Math.exp(due) + Math.abs(table.logTotal) + 1 / draws.length ** 2;
      if (given === undefined || Math.abs(Math.exp(given) - Math.exp(due)) <= allowed) continue;
      return `has a ${upper ? "logCcdf" : "logCdf"} of ${rounded(given)} at ${rounded(x)}, where its density gives ${rounded(due)}`;
    }
  }
  return undefined;
}

/** Whether extreme parameters have taken the distribution beyond what doubles hold. */
function isUnresolved(custom: Custom, draws: Float64Array): boolean {
  if (!draws.every(Number.isFinite)) return true;
  if (custom.isInteger) return !draws.every(Number.isSafeInteger);
  const middle = valueAt(custom, draws[draws.length >> 1]);
  return custom.logDensity(middle) + Math.log(LEAST_WIDTH * Math.abs(middle)) > 0;
}

function roundingFault(custom: Custom, draws: Float64Array): string | undefined {
  for (const bound of custom.isInteger ? [] : [custom.lower, custom.upper].filter(Number.isFinite)) {
    const end = custom.coordinateOf(bound);
    const count = draws.filter((draw) => (bound === custom.lower ? draw <= end : draw >= end)).length;
    if (count > MOST_ON_BOUND && logDensityOfCoordinate(custom, NEAR_BOUND * end) > LOG_POLE_DENSITY) {
      return `has ${formatShare(count / draws.length)} of its mass nearer to ${bound} than a double can be, and that part is lost`;
    }
  }
  return undefined;
}

/** Judges a distribution by these draws of its coordinate. */
export function judge(custom: Custom, draws: Float64Array): Verdict {
  if (isUnresolved(custom, draws.sort())) return "unclear";
  const rounding = roundingFault(custom, draws);
  if (rounding) return { fault: rounding, isRounding: true };
  const impossible = draws.filter((draw) => logDensityOfCoordinate(custom, draw) === -Infinity);
  // A few may have rounded onto the end of the support.
  if (impossible.length > MISSED_MODE) {
    return { fault: `draws values where its density is zero, such as ${rounded(valueAt(custom, impossible[0]))}` };
  }
  const table = custom.areas(draws);
  const fault =
    areaFault(custom, table, draws) ?? samplerFault(custom, table, draws) ?? tailFault(custom, table, draws);
  return fault === undefined ? "sound" : { fault };
}

export function drawsOf(custom: Custom, random: Random, counter: Iterable<unknown> | ArrayLike<unknown>): Float64Array {
  return Float64Array.from(Array.from(counter, () => custom.sampleCoordinate(random)));
}
