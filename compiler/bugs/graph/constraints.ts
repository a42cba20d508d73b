// Observations that leave a random node little or no room. As terms of the likelihood they would be walls, which a
// sampler crosses slowly or never, so they change the node's own law where they can.
import { apply, minus, plus, provided, sum } from "../terms/arithmetic.js";
import { densityTerms, familyOf, isDiscrete, isRandom, lawOf, logMass, within } from "../terms/laws.js";
import { building, dependsOn, isNode, refuse, type Term } from "../terms/term.js";
import type { Graph, Interval, Total } from "../unroll/sampling.js";

/** A censored node is drawn within its interval, and the likelihood is the interval's probability. */
function censor({ term, above, atMost }: Interval): Term[] {
  if (!isRandom(term) || !familyOf(term.family)?.logTail || dependsOn([above, atMost], term)) {
    return [
      above === -Infinity ? 0 : provided(apply("logical_gt", term, above)),
      atMost === Infinity ? 0 : provided(apply("logical_lte", term, atMost)),
    ];
  }
  const whole = lawOf(term);
  const cut = within(whole, isDiscrete(whole) ? plus(apply("floor", above), 1) : above, atMost);
  term.args = [cut.lower, cut.upper, ...cut.params];
  return [minus(logMass(cut), logMass(whole))];
}

/** One term of an observed sum is what the others leave, and its density there is the likelihood. */
function solve({ terms, value }: Total): Term[] {
  const at = terms.findLastIndex((term, k) => isRandom(term) && !dependsOn(terms.toSpliced(k, 1), term));
  const last = terms[at];
  if (at < 0 || !isRandom(last)) {
    if (terms.some(isNode)) refuse("an observed dsum needs an argument that is itself an unobserved `~` node");
    return [provided(Number(sum(terms) === value))];
  }
  const rest = minus(value, sum(terms.toSpliced(at, 1)));
  const own = lawOf(last);
  const isWhole = isDiscrete(own) ? provided(apply("logical_eq", rest, apply("floor", rest))) : 0;
  Object.assign(last, { op: "plus", args: [rest] });
  return [isWhole, ...densityTerms(own, rest)];
}

/** Turns the graph's intervals and totals into factors. */
export function applyConstraints(graph: Graph): void {
  for (const each of [...graph.intervals, ...graph.totals]) {
    building.origin = each.origin;
    for (const term of "term" in each ? censor(each) : solve(each)) {
      if (!isNode(term) && !Number.isFinite(term)) refuse("what is observed here is impossible");
      graph.factors.push(term);
    }
  }
  graph.randoms = graph.randoms.filter(isRandom);
}
