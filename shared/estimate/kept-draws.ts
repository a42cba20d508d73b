import { pruneDraws } from "./draws.js";
import type { TourSums } from "./sums.js";

/** How many draws a run kept, beside the number that was asked for. */
export interface KeptDraws {
  kept: number;
  asked: number;
  /** Why they are fewer: every one of the `visits` to the posterior is kept, or more would pass the limit on `size`. */
  limitedBy?: "visits" | "size";
}

export function keptDraws({ draws, drawLimit, end, levels }: TourSums, asked: number): KeptDraws {
  const kept = pruneDraws(draws, drawLimit, end).length;
  if (kept >= asked) return { kept, asked };
  if (kept === levels.visits.at(-1)) return { kept, asked, limitedBy: "visits" };
  return { kept, asked, ...(kept === drawLimit && { limitedBy: "size" }) };
}
