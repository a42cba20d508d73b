import { formatCount, formatDollars, formatDuration } from "../format.js";
import type { Option } from "../planner/recommend.js";
import type { RunPlan } from "./run-plan.js";

function described({ place, workers, seconds, dollars }: Option): string {
  const count = `${formatCount(workers)} ${workers === 1 ? "worker" : "workers"}`;
  const time = `about ${formatDuration(seconds.mean)}`;
  return place === "local"
    ? `${count} on this machine, ${time}`
    : `${count} on Lambda, ${time} and ${formatDollars(dollars.mean)}`;
}

/** How far the run is from the precision, in a sentence. */
export function needText({ tours, tourSeconds, precision }: RunPlan): string {
  const done = `${formatCount(tours.done)} tours`;
  if (tours.more === 0) {
    return `The ${done} already reach precision ${precision}. Nothing is left to run; plan a tighter --precision.`;
  }
  const work = formatDuration(tours.more * tourSeconds.mean);
  return `Precision ${precision} needs ${formatCount(tours.more)} more than the ${done} so far: ${work} of one core.`;
}

/** The recommendation, in a sentence or two. */
export function adviceText({ recommendation, localIsFaster, assumptions }: RunPlan): string {
  const { deadlineSeconds, budgetDollars } = assumptions;
  const within = budgetDollars === undefined ? "" : ` within ${formatDollars(budgetDollars)}`;
  const deadline = deadlineSeconds === undefined ? undefined : formatDuration(deadlineSeconds);
  const lead = !recommendation.withinLimits
    ? `Nothing${within} is sure to finish in ${deadline}; loosen the precision. The nearest is`
    : deadline
      ? `The cheapest way to finish in ${deadline}${within}:`
      : `The fastest way${within}:`;
  const stay = localIsFaster ? " Staying local is faster than any number of Lambdas." : "";
  return `${lead} ${described(recommendation)}.${stay}`;
}
