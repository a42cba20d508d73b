import { alignedSizes, batchSizes } from "../../planner/batches.js";
import { fastestMap } from "../../planner/maps.js";
import type { Budget } from "../accounts/budget.js";
import type { Ledger, MapPlan } from "../accounts/ledger.js";
import type { Gap } from "../stored/batches.js";

/** Under a budget, a Map is planned to use this share of what is left, so that its batches finish and can be merged. */
const BUDGET_SHARE = 0.8;
/** A batch works at least this long for each quantity, so that storing and merging its sums stay a small share. */
const SECONDS_A_QUANTITY = 0.0005;
/** From this many quantities on, a batch's size in the store matters more than an even share of the tours. */
const MANY_QUANTITIES = 100;

/** Cuts the earliest gaps into the next Map's batches. */
export function planBatches(
  gaps: Gap[],
  tourEvaluations: number,
  quantities: number,
  ledger: Ledger,
  budget: Budget,
): MapPlan {
  const missing = gaps.reduce((sum, { from, end }) => sum + end - from, 0);
  ledger.progress.evaluationsLeft = missing * tourEvaluations;
  const usual = budget.paceFor(missing * tourEvaluations);
  const affordable = Math.max(1, Math.floor((BUDGET_SHARE * budget.evaluations) / tourEvaluations));
  // With no measurement, a first small Map makes one.
  const tourSeconds = tourEvaluations * (ledger.progress.secondsPerEvaluation ?? 0) || usual.maxItemSeconds / 10;
  const wanted = Math.min(missing, affordable);
  const map = fastestMap(wanted * tourSeconds, wanted, usual);
  const pace = { ...map, minItemSeconds: Math.max(map.minItemSeconds, quantities * SECONDS_A_QUANTITY) };
  const even = batchSizes(wanted, tourSeconds, pace);
  const sizes = quantities >= MANY_QUANTITIES && gaps.length === 1 ? alignedSizes(gaps[0].from, even) : even;
  const planned = sizes.reduce((sum, size) => sum + size, 0);

  const batches: { start: number; end: number; tours: number }[] = [];
  let total = 0;
  for (const gap of gaps) {
    for (let { start, from } = gap; from < gap.end && total < planned; start = from) {
      if (!pace.queues && batches.length === (map.isInline ? pace.workers : usual.workers)) break;
      const tours = Math.min(sizes[Math.min(batches.length, sizes.length - 1)], gap.end - from, planned - total);
      from += tours;
      total += tours;
      batches.push({ start, end: from, tours });
    }
  }
  const items = batches.map(({ start, end, tours }) => ({
    start,
    end,
    allowance: budget.allowance(batches.length, tours / total),
  }));
  return { items, isInline: map.isInline };
}
