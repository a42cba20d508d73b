import { logFactorial } from "../../../../shared/math/special.js";
import { ordered, positive_ordered, sum_to_zero_vector } from "../core/structures.js";
import { logMassWithin } from "./between-bounds.js";
import { areSame, fixed } from "./prior-terms.js";
import type { Prior, Unit } from "./units.js";

const areAlike = (a: Prior, b: Prior): boolean =>
  a.source.name === b.source.name && a.operands.every((operand, k) => areSame(operand, b.operands[k]));

function logVolumeOf({ parameter: { structure, rows, cols }, bounds: [lower, upper] }: Unit): number {
  if (structure) return structure.logVolume(rows, cols);
  return lower.kind === "fixed" && upper.kind === "fixed" ? Math.log(upper.value - lower.value) : Number.NaN;
}

/** Normals about 0 are the same in every direction, so their mass on a hyperplane is one normal's density at 0. */
function logMassOnPlane({ source: { name }, operands }: Prior): number {
  const [from, to, mean = fixed(0), sd = fixed(1)] = operands;
  const isPlain = operands.every(({ kind }) => kind === "fixed") && from.value === -Infinity && to.value === Infinity;
  const isCentred = /^(std_)?normal$/.test(name) && mean.value === 0;
  return isPlain && isCentred ? -Math.log(sd.value * Math.sqrt(2 * Math.PI)) : Number.NaN;
}

/** The log of the integral of a unit's priors over its values. Not finite unless it is the same for all parents. */
export function logMassOf(unit: Unit): number {
  const { parameter, bounds, priors, joint } = unit;
  const all = priors.flat();
  if (all.length === 0) return joint.length === 0 ? logVolumeOf(unit) : joint.length === 1 ? 0 : Number.NaN;
  if (joint.length > 0 || priors.some(({ length }) => length !== 1)) return Number.NaN;
  const [{ source, operands }] = all;
  const { structure } = parameter;
  if (!source.family) {
    const isFree = !structure && bounds.every(({ kind, value }) => kind === "fixed" && !Number.isFinite(value));
    return isFree ? 0 : Number.NaN;
  }
  if (!structure) return logMassWithin(source.name, source.family, bounds, operands);
  if (!all.every((prior) => areAlike(prior, all[0]))) return Number.NaN;
  if (structure === sum_to_zero_vector) return logMassOnPlane(all[0]);
  if (structure !== ordered && structure !== positive_ordered) return Number.NaN;
  // Like priors make each of the K! orders equally likely.
  const range = [fixed(structure === ordered ? -Infinity : 0), fixed(Infinity)];
  return all.length * logMassWithin(source.name, source.family, range, operands) - logFactorial(all.length);
}
