import type { Estimates } from "../../shared/estimate/estimates.js";
import type { Estimate } from "../../shared/estimate/quantity.js";
import type { Generated, Probe } from "./facts.js";
import type { Outcome, Verdict } from "./record.js";

/** A mode is found if a run gives it this share of its weight. One that is lost gets only the tails of others. */
const FOUND_SHARE = 0.25;
/** Stands for an error that is infinite or NaN, which JSON cannot hold. */
const HOPELESS = 1e9;

export const isFound = ({ weight }: Probe, estimate: number): boolean => estimate >= FOUND_SHARE * weight;

export function verdictOf(name: string, { mean, mcse, interval }: Estimate, exact: number): Verdict {
  const z = (mean - exact) / mcse;
  return {
    name,
    z: Number.isFinite(z) ? Number(z.toFixed(2)) : HOPELESS,
    isCovered: interval[0] <= exact && exact <= interval[1],
  };
}

/** The names that a language gives to the parameters and to the probes. */
export interface Names {
  x(j: number): string;
  probe(p: number): string;
}

export function judge(
  { answers, facts }: Generated,
  estimates: Estimates & { search?: Outcome["search"]; modes?: unknown[] },
  names: Names,
): Omit<Outcome, "seconds"> {
  const { logEvidence, quantities, evaluations } = estimates;
  // A probability's measured error shrinks with its estimate, so a few visits too few would look like many errors.
  const ofProbability = (name: string, exact: number): Verdict => {
    const { mcse, ess } = quantities[name];
    const expected = Math.sqrt((exact * (1 - exact)) / ess);
    return verdictOf(name, { ...quantities[name], mcse: Math.max(mcse, expected) }, exact);
  };
  const probeNames = facts.probes.map((_, p) => names.probe(p));
  return {
    logEvidence: {
      ...verdictOf("log evidence", logEvidence, answers.logEvidence),
      error: logEvidence.mean - answers.logEvidence,
    },
    means: [
      ...answers.x.map((exact, j) => verdictOf(names.x(j), quantities[names.x(j)], exact)),
      ...answers.flags.map((exact, f) => ofProbability(`flag${f}`, exact)),
    ],
    weights: facts.probes.map(({ weight }, p) => ofProbability(probeNames[p], weight)),
    found: facts.probes.map((probe, p) => isFound(probe, quantities[probeNames[p]].mean)),
    warnings: estimates.warnings
      .filter(({ quantities: about = [] }) => about.length === 0 || about.some((name) => !probeNames.includes(name)))
      .map(({ code }) => code),
    search: estimates.search,
    modesListed: estimates.modes?.length,
    evaluations: evaluations.tuning + evaluations.tours,
  };
}
