// Sorts the terms of the target into priors, likelihood and constants, or finds one that cannot be placed.

import type { Doubt } from "../../runtime/prior-mass/prior-terms.js";
import {
  type Call,
  children,
  contains,
  declarations,
  type Expression,
  everyStatement,
  isScalar,
  type Program,
  type Statement,
} from "../../syntax/tree.js";
import { isDensityCall, termsOf } from "../roles.js";
import { type Dependence, isSize } from "./dependence.js";

/** A term, and the statement that works it out. */
export interface Term {
  value: Expression;
  statement: Statement & { place: number };
  /** Whether it reaches the target exactly once each time that its statement runs. */
  isAddedOnce: boolean;
}

export interface SortedTerms {
  priors: (Term & { value: Call })[];
  /** Those that depend on the data alone and are no part of the likelihood. Some may make up for a prior's mass. */
  constants: Term[];
}

const isNamed = (term: Expression, name: string): boolean => term.kind === "variable" && term.name === name;

function isZero(term: Expression): boolean {
  if (term.kind !== "call" || term.userDefined) return term.kind === "number" && term.value === 0;
  return term.name.startsWith("zeros_") || (term.name.startsWith("rep_") && isZero(term.args[0]));
}

/** The variables whose numbers it is worked out from: not those that only index or size it. */
function operandsOf(expression: Expression): string[] {
  if (expression.kind === "variable") return [expression.name];
  if (expression.kind === "index") return operandsOf(expression.base);
  return isSize(expression) ? [] : children(expression).flatMap(operandsOf);
}

/** The terms of the increments. A total, such as brms's `lprior`, gives way to the terms that it collects. */
function collectTerms(dependence: Dependence): Term[] {
  const { statements } = dependence;
  const split = (statement: Term["statement"], sum: Expression, isAddedOnce: boolean): Term[] =>
    termsOf(sum).map((value) => ({
      value,
      statement,
      // A number that is added to a vector counts once for each element.
      isAddedOnce: isAddedOnce && isScalar(value.type) === isScalar(sum.type),
    }));
  const direct = statements.flatMap((each) => (each.kind === "increment" ? split(each, each.value, true) : []));
  return direct.flatMap((term) => {
    const name = term.value.kind === "variable" ? term.value.name : "";
    const assignments = dependence.assignmentsTo(name);
    if (assignments.length === 0) return [term];
    const isPlainTotal =
      term.isAddedOnce &&
      isScalar(term.value.type) &&
      direct.filter(({ value }) => isNamed(value, name)).length === 1 &&
      [term.statement, assignments[0]].every((each) => dependence.controlsOf(each).length === 0) &&
      assignments.every(
        (each, k) =>
          statements.indexOf(each) < statements.indexOf(term.statement) &&
          termsOf(each.value).filter((part) => isNamed(part, name)).length === Math.min(k, 1),
      );
    return assignments
      .flatMap((each) => split(each, each.value, isPlainTotal))
      .filter(({ value }) => !isNamed(value, name));
  });
}

/** The data that stand left of a `~` or `|`, and those that transformed data make them from. */
function observedData(program: Program, variates: Expression[]): Set<string> {
  const observed = new Set(variates.flatMap(operandsOf));
  const assignments = everyStatement(program.transformedData);
  for (const name of observed) {
    for (const each of assignments) {
      const sets =
        each.kind === "assignment" ? operandsOf(each.target) : each.kind === "declaration" ? [each.name] : [];
      if (sets.includes(name) && "value" in each && each.value)
        for (const from of operandsOf(each.value)) observed.add(from);
    }
  }
  return observed;
}

export function sortTerms(program: Program, dependence: Dependence): SortedTerms | Doubt {
  const terms = collectTerms(dependence).filter(({ value }) => !isZero(value));
  const data = new Set(declarations([...program.data, ...program.transformedData]).map(({ name }) => name));
  const isData = (variate: Expression): boolean =>
    dependence.areFixed([variate]) && operandsOf(variate).some((name) => data.has(name));
  const isOfParameters = (part: Expression): boolean => isDensityCall(part) && !dependence.areFixed([part.args[0]]);
  /** A density of data or, given parameters, of any fixed value; a censored observation; a sum over slices of data. */
  const isOfObservation = (part: Expression): boolean => {
    if (part.kind !== "call") return false;
    const { name, args } = part;
    if (isDensityCall(part)) return isData(args[0]) || (dependence.areFixed([args[0]]) && !dependence.areFixed(args));
    if (/_(lc?)?cdf$/.test(name)) return isData(args[0]) && !dependence.areFixed(args);
    return name.startsWith("reduce_sum") && isData(args[1]);
  };
  const variates = terms.flatMap(({ value }) => (isDensityCall(value) && isData(value.args[0]) ? [value.args[0]] : []));
  const observed = observedData(program, variates);
  const isObserved = (name: string): boolean => observed.has(name);
  /** Such as the `-sum(log(y))` that goes with `log(y) ~ normal(…)`. */
  const isJacobianOfData = (value: Expression): boolean =>
    value.kind === "call" &&
    value.name === "minus" &&
    operandsOf(value).length > 0 &&
    operandsOf(value).every(isObserved) &&
    !contains(value, (part) => part.kind === "call" && !/^(minus|sum|log|log1p)$/.test(part.name));
  /** As in a hurdle model: `if (y[n] == 0) target += log(p);`. */
  const isDecidedByObservation = (statement: Statement): boolean =>
    dependence.statements.some(
      (each) =>
        each.kind === "if" &&
        contains(each.condition, (part) => part.kind === "index" && operandsOf(part).some(isObserved)) &&
        dependence.controlsOf(statement).includes(each.condition),
    );

  const sorted: SortedTerms = { priors: [], constants: [] };
  for (const term of terms) {
    const { value, statement, isAddedOnce } = term;
    const doubt = (cause: string): Doubt => ({ place: statement.place, cause });
    const isSure = isAddedOnce && dependence.areFixed(dependence.controlsOf(statement));
    if (dependence.isBuiltOn(value, isOfParameters)) {
      if (!isDensityCall(value) || !dependence.picksParameters(value.args[0])) {
        return doubt("has a density of parameters that is not a plain prior");
      }
      if (value.userDefined) return doubt("has a prior of your own, whose mass is not known");
      if (!isSure) return doubt("has a prior that may not be added exactly once");
      sorted.priors.push({ ...term, value });
    } else if (
      !(dependence.isBuiltOn(value, isOfObservation) || isJacobianOfData(value) || isDecidedByObservation(statement))
    ) {
      if (!isSure || !dependence.areFixed([value])) return doubt("adds a term by hand, which may be part of the prior");
      sorted.constants.push(term);
    }
  }
  return sorted;
}
