import type { Warning } from "../../../../shared/errors.js";
import { sum } from "../../../../shared/math/statistics.js";
import { areSame } from "../../../../shared/math/vectors.js";
import { elementName } from "../core/constraints.js";
import type { Parameter } from "../core/parameters.js";
import { ordered, positive_ordered } from "../core/structures.js";
import { logMassBetween } from "../prior-mass/between-bounds.js";
import { NEGLIGIBLE, type PriorMass, priorMass } from "../prior-mass/prior-mass.js";
import type { Doubt } from "../prior-mass/prior-terms.js";
import type { Evaluator } from "./evaluator.js";
import { listNames } from "./probe-tools.js";
import { type Element, type Trace, tailKey } from "./trace.js";

export interface PriorFindings {
  warnings: Warning[];
  /** As in `Target`. */
  logPriorMass?: number;
}

interface Lack {
  name: string;
  /** The log of the mass that the implied flat prior has. */
  logVolume: number;
}

/**
 * Whether a parameter that is no variate itself has a flat prior. It has not if moving it moves some other variate,
 * as in `log(sigma) ~ normal(0, 1)`, or if it moves the target and no distribution hears of it.
 */
function seemsFlat(evaluator: Evaluator, base: Float64Array, trace: Trace, coordinates: number[]): boolean {
  const x = base.slice();
  for (const i of coordinates) x[i] += 1e-4 * Math.cos(i);
  const moved = evaluator.traced(x);
  if (!Number.isFinite(moved.logJoint)) return true;
  const byHand = !areSame([...moved.trace.byHand.values()], [...trace.byHand.values()]);
  return areSame(moved.trace.variates, trace.variates) && !(byHand && areSame(moved.trace.arguments, trace.arguments));
}

function lackOf(evaluator: Evaluator, base: Float64Array, trace: Trace, parameter: Parameter): Lack[] {
  const { name, structure, shape, at, count, size, rows, cols } = parameter;
  const elements = trace.elements.filter((element) => element.parameter === parameter);
  const bare = elements.filter(({ priors }) => priors.length === 0);
  if (count === 0 || bare.length === 0 || (structure && bare.length < size)) return [];
  const coordinates = bare.map(({ offset }) => at + offset).filter((i) => i < at + count);
  if (!seemsFlat(evaluator, base, trace, coordinates)) return [];
  if (structure) return [{ name, logVolume: (size / (rows * cols)) * structure.logVolume(rows, cols) }];
  const logVolume = bare.reduce((total, { lower, upper }) => total + Math.log(upper - lower), 0);
  return [{ name: bare.length < size ? elementName(name, shape.dims, bare[0].offset) : name, logVolume }];
}

/** Whether a constraint takes mass from the element's prior, and the program does not divide by what is left. */
function isCut({ parameter, lower, upper, priors }: Element, { tails }: Trace): boolean {
  const bounded = lower > -Infinity || upper < Infinity;
  const builtIn = priors.filter(({ family, name }) => family || name.startsWith("multi_"));
  if (builtIn.length === 0 || priors.some(({ truncated }) => truncated)) return false;
  if (parameter.structure) return parameter.size > 1;
  return (
    bounded &&
    builtIn.every(({ name, family, args }) => {
      if (!family) return true;
      const share = logMassBetween(family, lower, upper, ...args);
      return !tails.has(tailKey(name, args)) && share < -NEGLIGIBLE / parameter.size;
    })
  );
}

/** The log of the mass that a constraint leaves to an element's prior, if the ordered values are exchangeable. */
function logShareLeft({ parameter, offset, lower, upper, priors: [prior] }: Element): number {
  if (!prior?.family || prior.truncated) return 0;
  const { structure, rows } = parameter;
  const least = structure === positive_ordered ? 0 : lower;
  const orderings = structure === ordered || structure === positive_ordered ? Math.log((offset % rows) + 1) : 0;
  return logMassBetween(prior.family, least, upper, ...prior.args) - orderings;
}

/** Whether the program adds by hand just the constant that is lacking, as in `target += log(2)`. */
function isMadeUp(evaluator: Evaluator, base: Float64Array, trace: Trace, logExcess: number): boolean {
  const elsewhere = evaluator.traced(base.map((u, i) => u + 1e-3 * Math.cos(i))).trace.byHand;
  const constant = [...trace.byHand].filter(([place, term]) => Math.abs(term - (elsewhere.get(place) ?? 0)) < 1e-7);
  const lacking = -logExcess - sum(trace.elements.map(logShareLeft));
  const additions = [sum([...trace.byHand.values()]), sum(constant.map(([, term]) => term))];
  return Math.abs(lacking) > NEGLIGIBLE && additions.some((added) => Math.abs(added - lacking) < NEGLIGIBLE);
}

const short = (value: number): number => Number(value.toPrecision(4));

function knownConstant({ logMass, parts }: PriorMass): PriorFindings {
  if (parts.length === 0) return { warnings: [] };
  const causes = [false, true].flatMap((isFlat) => {
    const own = parts.filter((part) => part.isFlat === isFlat);
    if (own.length === 0) return [];
    const names = listNames([...new Set(own.map(({ name }) => name))]);
    const cause = isFlat
      ? `With no prior, the density of ${names} is 1 and not uniform`
      : `A declared constraint cuts the prior of ${names}`;
    return `${cause}, which adds ${short(sum(own.map((part) => part.logMass)))}.`;
  });
  const message =
    `The log evidence of the program as written is off by a constant. ${causes.join(" ")} The normalized log evidence ` +
    "(normalizedLogEvidence) makes up for that: use it to compare models, as nrst compare does.";
  return { warnings: [{ code: "unnormalized-prior", message }], logPriorMass: logMass };
}

/**
 * What the priors mean for the evidence, from a trace of the density at one possible point. `rejectedAt` is the place
 * of a statement that broke one of Stan's rules at some other point, and so may cut the prior.
 */
export function priorFindings(evaluator: Evaluator, base: Float64Array, rejectedAt?: number): PriorFindings {
  const { trace } = evaluator.traced(base);
  const { parameters, priorTerms } = evaluator.program;
  const mass: PriorMass | Doubt =
    rejectedAt === undefined
      ? priorMass(priorTerms, parameters, base, trace)
      : { place: rejectedAt, cause: "rejects some of the prior" };
  if (!("cause" in mass)) return knownConstant(mass);

  const lacks = parameters.flatMap((parameter) => lackOf(evaluator, base, trace, parameter));
  const flat = lacks.filter(({ logVolume }) => logVolume === Infinity).map(({ name }) => name);
  const unscaled = lacks.filter(({ logVolume }) => Number.isFinite(logVolume) && Math.abs(logVolume) > NEGLIGIBLE);
  const cut = [...new Set(trace.elements.filter((each) => isCut(each, trace)).map(({ parameter }) => parameter.name))];
  const warnings: Warning[] = [];
  const byHand = "Ignore this if a `target +=` statement sees to it.";
  if (flat.length > 0) {
    const message =
      `The log evidence has no meaning: with no prior and no bounds on both sides, the prior of ${listNames(flat)} is flat ` +
      `and improper. Give proper priors before you compare models. ${byHand}`;
    warnings.push({ code: "flat-prior", message });
  }
  const excess = sum(unscaled.map(({ logVolume }) => logVolume));
  const causes: string[] = [];
  if (cut.length > 0) {
    causes.push(
      `The declared bounds or constraint cut the prior of ${listNames(cut)}, and nothing makes up for the mass lost ` +
        "(log 2 for a half-normal). Add T[lower, upper] to a bounded prior, or log K! for K ordered values.",
    );
  }
  if (unscaled.length > 0) {
    causes.push(
      `With no prior, the density of ${listNames(unscaled.map(({ name }) => name))} is 1 and not uniform, which adds ` +
        `${short(excess)}. State the uniform prior, or subtract that from the target.`,
    );
  }
  if (causes.length > 0 && !isMadeUp(evaluator, base, trace, excess)) {
    const whyUnknown =
      flat.length > 0 ? "" : ` It is not corrected, because ${evaluator.places[mass.place]} ${mass.cause}.`;
    warnings.push({
      code: "unnormalized-prior",
      message: `The log evidence is off by a constant.${whyUnknown} ${causes.join(" ")} ${byHand}`,
    });
  }
  return { warnings };
}
