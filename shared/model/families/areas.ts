// The probability that a family gives to a tail or an interval, as a logarithm, and its derivatives.
import { logDiffExp } from "../../math/log-scale.js";
import { type ArgumentRange, COUNT, type Family, type Formula, one, type Tails } from "./family.js";
import { reject } from "./rejection.js";

/** `Family.logTail` for any y. */
export function logTail(family: Tails, upper: boolean, y: number, ...parameters: number[]): number {
  const { min, max } = family.domains.y;
  if (y < min || y === -Infinity) return upper ? 0 : -Infinity;
  if (y >= max) return upper ? -Infinity : 0;
  return family.logTail?.(upper, y, ...parameters) ?? Number.NaN;
}

/** The greatest value that lies below an interval. */
function below(family: Family, lower: number): number {
  return family.discrete ? Math.ceil(lower) - 1 : lower;
}

/** log P(lower ≤ Y ≤ upper), from whichever tail keeps the digits. */
export function logMass(family: Family, lower: number, upper: number, ...parameters: number[]): number {
  const from = below(family, lower);
  if (upper === Infinity) return logTail(family, true, from, ...parameters);
  const logBelow = logTail(family, false, from, ...parameters);
  if (logBelow < -Math.LN2) return logDiffExp(logTail(family, false, upper, ...parameters), logBelow);
  return logDiffExp(logTail(family, true, from, ...parameters), logTail(family, true, upper, ...parameters));
}

/** What Stan's `T[lower, upper]` adds to each log density. */
export function truncation(family: Family, lower: number, upper: number, ...parameters: number[]): number {
  const mass = logMass(family, lower, upper, ...parameters);
  return mass > -Infinity ? -mass : reject(`the truncation to [${lower}, ${upper}] leaves no probability`);
}

/** A family's entries by the position of their arguments, where the variate is 0. */
interface Positional {
  domains: ArgumentRange[];
  terms: { term: Formula; positions: number[] }[];
  /** (∂F/∂argument) / f is minus this, except in the variate. */
  quantileSlopes: (Formula | undefined)[];
}

const positionals = new Map<Family, Positional>();

function positional(family: Family): Positional {
  let found = positionals.get(family);
  if (!found) {
    const names = Object.keys(family.domains);
    const positionsIn = (key: string): number[] => (key ? key.split(" ").map((name) => names.indexOf(name)) : []);
    found = {
      domains: Object.values(family.domains),
      terms: Object.entries(family.terms).map(([key, term]) => ({ term, positions: positionsIn(key) })),
      quantileSlopes: names.map((name) => (name === "y" ? one : family.quantileSlopes?.[name])),
    };
    positionals.set(family, found);
  }
  return found;
}

/** The log density at `args`: the variate, then the parameters. */
export function logDensity(family: Family, args: number[]): number {
  let total = 0;
  for (const { term, positions: at } of positional(family).terms) {
    // Spelled out for the common lengths, since spreading an array costs more than most terms.
    if (at.length === 0) total += term();
    else if (at.length === 1) total += term(args[at[0]]);
    else if (at.length === 2) total += term(args[at[0]], args[at[1]]);
    else if (at.length === 3) total += term(args[at[0]], args[at[1]], args[at[2]]);
    else if (at.length === 4) total += term(args[at[0]], args[at[1]], args[at[2]], args[at[3]]);
    else total += term(...at.map((position) => args[position]));
  }
  return total;
}

/** The derivative of the CDF at `args` in the one at `position`, over an area. It must have a closed form. */
function cdfSlope(family: Family, position: number, logArea: number, args: number[]): number {
  const { domains, quantileSlopes } = positional(family);
  const y = args[0];
  if (!(y >= domains[0].min && y <= domains[0].max && Number.isFinite(y))) return 0;
  const factor = (position === 0 ? 1 : -1) * (quantileSlopes[position] as Formula)(...args);
  if (factor === 0) return 0;
  const density = Math.exp(logDensity(family, args) - logArea);
  return density === 0 ? 0 : factor * density;
}

/** Near the cube root of the precision of an area, which balances rounding against curvature. */
const RELATIVE_STEP = 2e-5;

/**
 * The derivative of an area in a shape, by a central difference, which is good to about 8 digits. The closed forms are
 * hypergeometric series that cost more, and the sampler's acceptance step makes up for any error in a gradient.
 */
function differenced(area: Formula, args: number[], position: number, domain: ArgumentRange): number {
  const x = args[position];
  const room = Math.min(x - domain.min, domain.max - x, Math.max(1, Math.abs(x)));
  const [low, high] = [x - RELATIVE_STEP * room, x + RELATIVE_STEP * room];
  if (domain === COUNT || low === high) return 0;
  return (area(...args.with(position, high)) - area(...args.with(position, low))) / (high - low);
}

/** The derivative of `logTail`, which gave `value`, in `args[index]`. These are the variate, then the parameters. */
export function logTailSlope(family: Family, index: number, value: number, upper: boolean, ...args: number[]): number {
  if (value === -Infinity || (index === 0 && family.discrete)) return 0;
  const { domains, quantileSlopes } = positional(family);
  if (quantileSlopes[index]) return (upper ? -1 : 1) * cdfSlope(family, index, value, args);
  return differenced((y, ...parameters) => logTail(family, upper, y, ...parameters), args, index, domains[index]);
}

/** The derivative of `truncation`, which gave `value`, in `args[index]`. These are the bounds, then the parameters. */
export function truncationSlope(family: Family, index: number, value: number, ...args: number[]): number {
  const [lower, upper, ...parameters] = args;
  const at = (y: number, position: number): number => cdfSlope(family, position, -value, [y, ...parameters]);
  if (index < 2) return family.discrete ? 0 : index === 0 ? at(lower, 0) : -at(upper, 0);
  const { domains, quantileSlopes } = positional(family);
  if (quantileSlopes[index - 1]) return at(below(family, lower), index - 1) - at(upper, index - 1);
  return -differenced((from, to, ...rest) => logMass(family, from, to, ...rest), args, index, domains[index - 1]);
}
