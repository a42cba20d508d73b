// Matches the noted priors to the parameters' numbers. It takes a random point, where a value tells which number it is.
import type { Parameter } from "../core/parameters.js";
import * as types from "../core/structures.js";
import { repeat } from "../core/values.js";
import { type Doubt, type Note, type Operand, operandsAt, type Source } from "./prior-terms.js";

export interface Prior {
  source: Source;
  operands: Operand[];
}

/** One number of a parameter, or one vector or matrix of a constrained type. */
export interface Unit {
  parameter: Parameter;
  declaration: Source;
  /** Of its first number in the parameter. */
  offset: number;
  bounds: Operand[];
  /** For each of its numbers, the distributions of one number or multivariate normals that it is given. */
  priors: Prior[][];
  /** The distributions that it is given as a whole. */
  joint: Source[];
}

/** The distributions that have all of their mass on a constrained type. */
const OF_TYPES: Record<string, types.Structure> = {
  dirichlet: types.simplex,
  lkj_corr: types.corr_matrix,
  lkj_corr_cholesky: types.cholesky_factor_corr,
  wishart: types.cov_matrix,
  inv_wishart: types.cov_matrix,
  wishart_cholesky: types.cholesky_factor_cov,
  inv_wishart_cholesky: types.cholesky_factor_cov,
};
const ELLIPTICAL = /^multi_(normal|student_t)_cholesky$/;

/** A vector of a multivariate normal or t depends on its own mean and on all the other operands. */
function ellipticalOperands({ operands }: Note, i: number): Operand[] {
  const [means, factor] = operands.slice(-2);
  const size = Math.sqrt(factor.length);
  const start = (i - (i % size)) % means.length;
  return [...operands.slice(0, -2).flat(), ...means.slice(start, start + size), ...factor];
}

/** `notes` are the declarations, then the priors. */
export function unitsOf(parameters: Parameter[], notes: Note[]): Unit[] | Doubt {
  const byValue = new Map<number, Prior[]>();
  const byValues = new Map<string, Unit>();
  const units: Unit[] = [];
  for (const [p, parameter] of parameters.entries()) {
    const { structure, rows, cols, size } = parameter;
    const { source: declaration, variate } = notes[p];
    const length = structure ? rows * cols : 1;
    for (let offset = 0; offset < size; offset += length) {
      const priors = repeat(length, (): Prior[] => []);
      const unit: Unit = { parameter, declaration, offset, bounds: operandsAt(notes[p], offset), priors, joint: [] };
      const values = variate.slice(offset, offset + length);
      if (!structure && byValue.has(values[0]))
        return { ...declaration, cause: "has values that round to one another" };
      for (const [k, value] of values.entries()) byValue.set(value, priors[k]);
      if (structure) byValues.set(values.join(), unit);
      units.push(unit);
    }
  }

  for (const note of notes.slice(parameters.length)) {
    const { source, variate, operands } = note;
    const unknown = { place: source.place, cause: "has a prior whose mass on its parameter is not known" };
    if (variate.length === 0) continue;
    const isElliptical = ELLIPTICAL.test(source.name);
    // One variate against many arguments has many densities.
    const paired = source.family ? operands : isElliptical ? [operands[operands.length - 2]] : operands.slice(-1);
    if (paired.some(({ length }) => length === 0 || length > variate.length)) return unknown;
    if (source.family || isElliptical) {
      let shared: Operand[] = [];
      for (const [i, value] of variate.entries()) {
        if (!isElliptical) shared = operandsAt(note, i);
        else if (i % Math.sqrt(operands[operands.length - 1].length) === 0) shared = ellipticalOperands(note, i);
        if (byValue.get(value)?.push({ source, operands: shared }) === undefined) return unknown;
      }
      continue;
    }
    // Only a Dirichlet takes an array of variates, each as long as its argument unless that is an array too.
    const lengths = source.name === "dirichlet" ? parameters.map(({ rows }) => rows) : [variate.length];
    for (let at = 0; at < variate.length; ) {
      const unit = lengths.map((length) => byValues.get(variate.slice(at, at + length).join())).find(Boolean);
      if (!unit || unit.parameter.structure !== OF_TYPES[source.name]) return unknown;
      unit.joint.push(source);
      at += unit.priors.length;
    }
  }
  return units;
}
