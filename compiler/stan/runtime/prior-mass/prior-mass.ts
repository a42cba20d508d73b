// The integral of a program's prior. That is a product over parameters, if each has at most one distribution, whose mass
// within the constraint is the same whatever its parents are, and if no parameter is its own ancestor.
import { sum } from "../../../../shared/math/statistics.js";
import { frame, Rejection } from "../core/frame.js";
import type { Parameter } from "../core/parameters.js";
import { type Trace, tailKey } from "../target/trace.js";
import { findCircle } from "./circles.js";
import { type Doubt, type Note, type PriorTerms, tapeAt } from "./prior-terms.js";
import { logMassOf } from "./unit-mass.js";
import { type Prior, type Unit, unitsOf } from "./units.js";

/** An error in the log evidence below this is not worth a warning. */
export const NEGLIGIBLE = 1e-3;

export interface PriorMass {
  logMass: number;
  /** The parameters whose priors a constraint cuts, and those with no prior, each with its part of `logMass`. */
  parts: { name: string; logMass: number; isFlat: boolean }[];
}

/** The trace sees every density of a parameter, even one inside a function or a mixture. */
function hasHiddenPrior({ parameter, offset, priors, joint }: Unit, seen: Map<Parameter, number[]>): boolean {
  const counts = seen.get(parameter) ?? [];
  // It cannot tell apart the equal entries of a constrained matrix.
  if (joint.length > 0 && parameter.cols > 1) return false;
  return priors.some(({ length }, k) => counts[offset + k] > length + joint.length);
}

function hasTailArea({ source, operands }: Prior, { tails }: Trace): boolean {
  return tails.has(
    tailKey(
      source.name,
      operands.slice(2).map(({ value }) => value),
    ),
  );
}

function massOf(terms: PriorTerms, parameters: Parameter[], base: Float64Array, trace: Trace): PriorMass | Doubt {
  const notes: Note[] = [];
  const tape = tapeAt(terms, base, notes);
  const isConstant = ({ operands }: Note): boolean => operands.length === 0;
  const units = unitsOf(
    parameters,
    notes.filter((note) => !isConstant(note)),
  );
  if ("cause" in units) return units;

  const seen = new Map(parameters.map((parameter): [Parameter, number[]] => [parameter, []]));
  for (const { parameter, priors } of trace.elements) seen.get(parameter)?.push(priors.length);
  const doubt = ({ declaration: { place } }: Unit, cause: string): Doubt => ({ place, cause });
  let whole = 0;
  /** The parts of that which no tail area makes up for, as one does in the programs that brms writes. */
  const uncorrected: PriorMass["parts"] = [];
  for (const unit of units) {
    const { parameter, priors, joint } = unit;
    if (hasHiddenPrior(unit, seen) || [joint, ...priors].some(({ length }) => length > 1)) {
      return doubt(unit, "declares a parameter that has several densities");
    }
    const logMass = logMassOf(unit);
    if (!Number.isFinite(logMass)) {
      return doubt(unit, "declares a parameter whose prior's mass depends on other parameters, or has no formula");
    }
    if (logMass === 0) continue;
    const [[prior]] = priors;
    const isCorrected = prior && hasTailArea(prior, trace);
    // Such an area is no constant, so it has been taken for part of the likelihood.
    if (isCorrected && prior.operands.some(({ kind }) => kind !== "fixed")) {
      return doubt(unit, "declares a parameter whose prior a tail area may make up for");
    }
    whole += logMass;
    if (!isCorrected) uncorrected.push({ name: parameter.name, logMass, isFlat: !prior });
  }

  const constants = notes.filter(isConstant);
  const byHand = sum(constants.flatMap(({ variate }) => variate));
  // What is added by hand must make up for everything, or for just the parts with tail areas.
  if (Math.abs(whole + byHand) < NEGLIGIBLE) return { logMass: 0, parts: [] };
  const logMass = sum(uncorrected.map((part) => part.logMass));
  if (!(Math.abs(whole + byHand - logMass) < NEGLIGIBLE)) {
    const { place } = constants[0]?.source ?? units[0].declaration;
    return { place, cause: "may make up for a part of it by hand" };
  }
  const circular = findCircle(terms, units, base, tape);
  if (circular) return doubt(circular, "declares a parameter whose prior may depend on itself");
  return { logMass, parts: uncorrected };
}

/** `base` is a possible point, drawn at random, and `trace` that of the density there. */
export function priorMass(
  terms: PriorTerms | Doubt,
  parameters: Parameter[],
  base: Float64Array,
  trace: Trace,
): PriorMass | Doubt {
  if ("cause" in terms) return terms;
  try {
    return massOf(terms, parameters, base, trace);
  } catch (error) {
    // If the program is at fault, its density will say so.
    const cause =
      error instanceof Rejection ? "rejects some of the prior" : "could not be worked out apart from the rest";
    return { place: frame.place, cause };
  }
}
