import type { Warning } from "../../../../shared/errors.js";
import { randomStream } from "../../../../shared/math/random.js";
import { frame } from "../core/frame.js";
import type { Evaluator } from "./evaluator.js";
import { type PriorFindings, priorFindings } from "./prior-warnings.js";
import { logJointOrZero } from "./probe-tools.js";
import { requireProper } from "./propriety.js";
import { roundingWarnings } from "./rounding.js";
import type { StandIn } from "./stand-in.js";

/** Points from (−2, 2) in each coordinate, where Stan starts its chains. */
const ORDINARY_POINTS = 24;
/** Draws from the stand-in, if none of those is possible. */
const WIDE_POINTS = 1000;

export interface Findings {
  warnings: Warning[];
  /** Works out what the priors mean for the evidence. */
  priors(): PriorFindings;
  /** Set if no point tried was possible. */
  impossibleBecause?: string;
  /** The coordinates that may have much mass hundreds of units out, as vague gamma priors give. */
  longTails: number[];
}

/** Tries a program at a few fixed points, for what can be told before sampling. Throws if it is wrong or improper. */
export function probe(evaluator: Evaluator, standIn: StandIn, program: string): Findings {
  const random = randomStream(0, "probes");
  const possible: { x: Float64Array; logJoint: number }[] = [];
  const impossible: Float64Array[] = [];
  for (let k = 0, givenUp = 0; k < ORDINARY_POINTS || (possible.length === 0 && k < WIDE_POINTS); k++) {
    const x = Float64Array.from(evaluator.names, () => 4 * random.uniform() - 2);
    if (k >= ORDINARY_POINTS) standIn.draw(random, x);
    frame.nearLimit = "";
    const logJoint = evaluator.logJoint(x);
    // The sampler's own search would take hours at this cost.
    if (logJoint === -Infinity && frame.nearLimit && ++givenUp > k && k === 2 * ORDINARY_POINTS) {
      throw evaluator.error(
        x,
        frame.nearLimitPlace,
        `this did not finish at any of ${givenUp} points: ${frame.nearLimit}`,
      );
    }
    if (logJoint > -Infinity) possible.push({ x, logJoint });
    else if (k < ORDINARY_POINTS) impossible.push(x);
  }
  const reasons = impossible.flatMap((x) => {
    const { reason } = evaluator.traced(x);
    if (!reason) return [];
    return { ...reason, text: `${evaluator.places[reason.place]}: ${reason.text}, with ${evaluator.describe(x)}` };
  });
  // The statement that came last is the one that no point got past.
  const impossibleBecause = possible.length > 0 ? undefined : reasons.toSorted((a, b) => b.place - a.place)[0]?.text;
  const bases = possible.toSorted((a, b) => b.logJoint - a.logJoint).map(({ x }) => x);
  requireProper(evaluator, bases.slice(0, 3), program);
  const warnings = bases.length > 0 ? roundingWarnings(evaluator, bases[0]) : [];
  if (evaluator.program.hasObservations && bases.length > 0 && !bases.some((x) => evaluator.traced(x).trace.observed)) {
    const message =
      "No term of the density uses an observation, so the result is the prior. Check that the data are not empty, " +
      "and that no switch in them turns the likelihood off.";
    warnings.push({ code: "constant-likelihood", message });
  }
  const suspects = reasons.filter(({ suspect }) => suspect);
  if (suspects.length > 0) {
    const message =
      `At ${suspects.length} of ${ORDINARY_POINTS} ordinary points tried, the program broke one of Stan's rules. As in Stan, ` +
      `such points count as impossible; check that you mean that. The first was ${suspects[0].text}.`;
    warnings.push({ code: "rejected-points", message });
  }
  const longTails = bases.length > 0 ? evaluator.tails.longFrom(bases[0], (x) => logJointOrZero(evaluator, x)) : [];
  const priors = (): PriorFindings =>
    bases.length > 0 ? priorFindings(evaluator, bases[0], suspects[0]?.place) : { warnings: [] };
  return { warnings, priors, impossibleBecause, longTails };
}
