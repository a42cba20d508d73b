/** Estimates leave out a tour that has not ended. Long tours carry the most weight, so that may void their errors. */
import type { Warning } from "../errors.js";
import { formatCount } from "../format.js";
import { temperingCost } from "../sampler/tempering.js";
import type { Tuning } from "../tuning/tuning.js";
import type { BatchState, TourUnderWay } from "./batch.js";
import type { Estimates } from "./estimates.js";
import { DRAWS_AT, EVIDENCE_AT, quantityAt, type Ratio, ratioOf } from "./moments.js";
import { stepLimit } from "./overrun.js";
import type { Estimate } from "./quantity.js";

/** Exploration soon takes a healthy tour from a point that would hold it for fewer steps than this. */
const LEAST_TRAP_STEPS = 1000;
/** Fewer visits than this are an ordinary tour's, even where the finished tours happen to be all alike. */
const LEAST_VISITS = 10;

/** The steps that it would take the tour to come down from its level or one above, if its potential stayed as it is. */
function stepsToLeave({ tour: { index, walker } }: TourUnderWay, { schedule }: Tuning): number {
  // At level 0 the walker is still the last tour's.
  if (index.level === 0) return 0;
  let cost = 0;
  for (let level = index.level; level < schedule.betas.length; level++) {
    cost = Math.max(cost, temperingCost(schedule, level, level - 1, walker.potential));
  }
  return 2 * Math.exp(cost);
}

/** Whether one more tour, which adds s and v to a ratio Σs/Σv, would move it by more than its standard error. */
function moves({ value, second }: Ratio, s: number, v: number): boolean {
  // Rounding is all that is left of a constant's residual.
  return Math.abs(s - value * v) > Math.sqrt(second) + 1e-6 * Math.abs(s);
}

/** Whether the tour under way in a batch would overturn the estimates from finished tours with these moments. */
export function wouldOverturn({ underWay, overrun }: BatchState, moments: Float64Array, tuning: Tuning): boolean {
  if (overrun) return true;
  if (!underWay) return false;
  const { length, record } = underWay;
  const evidence = ratioOf(moments, EVIDENCE_AT, DRAWS_AT);
  // A tour that is stuck below the top has no visits yet, and would bring about as many as it has steps.
  const steps = Math.max(length.steps - length.visits, stepsToLeave(underWay, tuning));
  if (steps > LEAST_TRAP_STEPS && moves(evidence, Math.min(steps, stepLimit(tuning)), 1)) return true;
  if (length.visits < LEAST_VISITS) return false;
  return (
    moves(evidence, length.visits, record.referenceDraws) ||
    tuning.pilots.some((_, q) =>
      moves(ratioOf(moments, quantityAt(q), EVIDENCE_AT), record.totals[2 * q], length.visits),
    )
  );
}

const UNKNOWN = Number.NaN;

function withoutError<T extends Estimate>(estimate: T): T {
  return { ...estimate, mcse: UNKNOWN, interval: [UNKNOWN, UNKNOWN] };
}

/** These estimates with no errors, and a warning: tour number `tour`, which they leave out, would overturn them. */
export function overturnedBy(tour: number, estimates: Estimates): Estimates {
  const { logEvidence, normalizedLogEvidence, quantities, modes, tours, evidencePath, warnings } = estimates;
  const message =
    `Tour ${formatCount(tour + 1)} has not ended, and is so long or so firmly stuck that it may outweigh the finished ` +
    "tours. It has probably found mass that they lack. The estimates leave it out, so they have no errors or " +
    "intervals: do not rely on them.";
  return {
    ...estimates,
    logEvidence: withoutError(logEvidence),
    ...(normalizedLogEvidence && { normalizedLogEvidence: withoutError(normalizedLogEvidence) }),
    quantities: Object.fromEntries(
      Object.entries(quantities).map(([name, quantity]) => [name, { ...withoutError(quantity), ess: UNKNOWN }]),
    ),
    ...(modes && { modes: modes.map((mode) => ({ ...mode, weight: { ...mode.weight, mcse: UNKNOWN } })) }),
    tours: { ...tours, precision: UNKNOWN },
    warnings: [{ code: "unfinished-tour", message }, ...warnings],
    ...(evidencePath && { evidencePath: evidencePath.map(withoutError) }),
  };
}

/** Why a run ends at an overrun when no repair is left. */
export function beyondRepair(tuning: Tuning): Warning {
  const message =
    `The run stopped because a tour had not returned after ${formatCount(stepLimit(tuning))} steps, although tuning ` +
    `was done again ${tuning.repairs} times for such tours. Starting it again would meet the same tour. Check that the ` +
    "posterior is proper; then reparameterize, or try a new run with a higher --search or another --reference.";
  return { code: "incomplete", message };
}
