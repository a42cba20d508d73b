import { MAX_DRAWN_VALUES } from "../../shared/estimate/draws.js";
import { formatCount } from "../../shared/format.js";
import type { Result } from "../../shared/run/stored/result.js";

/** Visits grow as 1/δ², but at random, so the advice leaves some room. */
const ROOM = 0.9;

/** Says that fewer draws were kept than were asked for, if so, and how to get more. */
export function fewerDrawsText({ draws, tours, status }: Result): string | undefined {
  if (!draws || draws.kept >= draws.asked) return undefined;
  const fact = `Kept ${formatCount(draws.kept)} of the ${formatCount(draws.asked)} draws asked for (--draws)`;
  if (draws.limitedBy === "size") {
    return `${fact}: a run keeps ${formatCount(MAX_DRAWN_VALUES)} values at most. For more, --monitor fewer quantities.`;
  }
  if (draws.limitedBy !== "visits" || status !== "complete") return `${fact}.`;
  const enough = Number((ROOM * tours.precision * Math.sqrt(draws.kept / draws.asked)).toPrecision(2));
  return `${fact}: the tours made no more visits to the posterior. --precision ${enough} should give enough.`;
}
