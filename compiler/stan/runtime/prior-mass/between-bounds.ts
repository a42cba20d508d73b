// The mass that a distribution of one number has between a parameter's bounds, where no other parameter changes it.
import { von_mises } from "../distributions/families.js";
import { logMass, type Univariate } from "../distributions/univariate.js";
import { areSame, fixed, type Operand } from "./prior-terms.js";

/** Distributions with half of their mass on each side of the argument at this position. */
const CENTRES: Record<string, number> = { normal: 0, cauchy: 0, logistic: 0, double_exponential: 0, student_t: 1 };
/** The positions of the arguments that are the ends of a distribution's support. */
const SUPPORTS: Record<string, number[]> = { uniform: [0, 1], pareto: [0], pareto_type_2: [0] };
/** Bounds this near to a full turn apart are one: users write 6.2832. */
const TURN_TOLERANCE = 1e-4;

/** An angle's bounds may lie anywhere, but its tail areas are known only from −π to π, so the circle is turned. */
export function logMassBetween(family: Univariate, lower: number, upper: number, ...args: number[]): number {
  if (family !== von_mises) return logMass(family, lower, upper, ...args);
  const half = (upper - lower) / 2;
  return half < Math.PI ? logMass(family, -half, half, args[0] - lower - half, args[1]) : 0;
}

const isFixed = ({ kind }: Operand): boolean => kind === "fixed";
const isAtMost = (a: Operand, b: Operand): boolean => areSame(a, b) || (isFixed(a) && isFixed(b) && a.value <= b.value);

/** A domain ends at the last double where the distribution ends at 0 or nowhere. */
function endOf(limit: number): Operand {
  return fixed(Math.abs(limit) === Number.MAX_VALUE ? limit * Infinity : limit === Number.MIN_VALUE ? 0 : limit);
}

function logMassOfAngle([lower, upper]: Operand[], [from, to, ...args]: Operand[]): number {
  if (![lower, upper].every(isFixed) || from.value > -Infinity || to.value < Infinity) return Number.NaN;
  const turns = (upper.value - lower.value) / (2 * Math.PI);
  if (Math.abs(turns - 1) < TURN_TOLERANCE) return 0;
  if (turns > 1 || !args.every(isFixed)) return Number.NaN;
  return logMassBetween(von_mises, lower.value, upper.value, ...args.map(({ value }) => value));
}

/** NaN where it is not known. The operands are the two ends of a truncation, then the arguments. */
export function logMassWithin(name: string, family: Univariate, bounds: Operand[], operands: Operand[]): number {
  if (family === von_mises) return logMassOfAngle(bounds, operands);
  const [lower, upper] = bounds;
  const [from, to, ...args] = operands;
  const support = (SUPPORTS[name] ?? []).map((position) => args[position]);
  const { min, max } = family.domains.y;
  const isOpen = (end: Operand): boolean => isFixed(end) && Math.abs(end.value) === Infinity;
  const holdsBelow = isOpen(lower) || [endOf(min), from, ...support.slice(0, 1)].some((end) => isAtMost(lower, end));
  const holdsAbove = isOpen(upper) || [endOf(max), to, ...support.slice(1)].some((end) => isAtMost(end, upper));
  if (holdsBelow && holdsAbove) return 0;

  if ([...bounds, ...operands].every(isFixed)) {
    const values = args.map(({ value }) => value);
    const kept = logMass(family, Math.max(lower.value, from.value), Math.min(upper.value, to.value), ...values);
    return kept - logMass(family, from.value, to.value, ...values);
  }
  const centre = name === "std_normal" ? fixed(0) : args[CENTRES[name]];
  const isHalf = centre && bounds.some(isOpen) && bounds.some((bound) => areSame(bound, centre));
  return isHalf && isOpen(from) && isOpen(to) ? -Math.LN2 : Number.NaN;
}
