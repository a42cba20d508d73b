import { formatCount, formatCounted } from "../format.js";
import type { MethodSettings } from "../sampler/settings.js";
import type { SearchReach } from "../tuning/tuning.js";

const MOST_NAMED = 3;

/** What the starts were drawn from. */
function sourceOf({ standInFor: names = [] }: SearchReach): string {
  if (names.length === 0) return "the prior";
  const more = names.length > MOST_NAMED ? ` and ${formatCount(names.length - MOST_NAMED)} more` : "";
  return `the starts (which follow a wide stand-in, not a prior, for ${names.slice(0, MOST_NAMED).join(", ")}${more})`;
}

/** The N of "1 in N" to two digits, rounded down so that it claims no more than was measured. */
function oneIn(share: number): number {
  const odds = Number((1 / share).toPrecision(12));
  const unit = 10 ** Math.max(0, Math.floor(Math.log10(odds)) - 1);
  return unit * Math.floor(odds / unit);
}

/**
 * How far the search for modes looked, in one line for the terminal and the report. It counts "peaks", since several on
 * one ridge make one entry of the result's `modes`.
 */
export function searchText(search: SearchReach | undefined, settings: Pick<MethodSettings, "search">): string {
  if (!search) {
    return `${settings.search === 0 ? "turned off by --search 0" : "none in this run"}, so it is not known how small a mode would be found`;
  }
  const { starts, modesFound, smallestBasin, isComplete, isCutShort } = search;
  const ending = !isComplete
    ? ", and new ones were still turning up"
    : isCutShort
      ? ", which used up the budget for this model"
      : "";
  const odds = oneIn(smallestBasin);
  const reach =
    odds > 1
      ? `a mode that draws 1 in ${formatCount(odds)} of ${sourceOf(search)} is found 95% of the time`
      : "no small mode is sure to have been found";
  return `${formatCounted(modesFound, "peak")} from ${formatCounted(starts, "start")}${ending}; ${reach} (--search looks further)`;
}
