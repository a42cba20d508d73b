// What a `~` statement adds to the graph.
import { type Chain, MULTIVARIATE } from "../library/multivariate.js";
import { type Mapped, UNIVARIATE, type Univariate } from "../library/univariate.js";
import { dimsOf, isGrid, itemsOf, mapValues, scalarOf, type Value } from "../library/values.js";
import type { Sampling } from "../syntax/tree.js";
import { apply, minus, over, plus, sum, times } from "../terms/arithmetic.js";
import { hookOf } from "../terms/draws.js";
import {
  densityTerms,
  familyOf,
  fixedSupportOf,
  hasValidParameters,
  isDiscrete,
  isTruncated,
  type Law,
  logMass,
  type RandomNode,
  randomNode,
  supportOf,
  within,
} from "../terms/laws.js";
import { building, isNode, type Origin, refuse, type Term } from "../terms/term.js";

/** An observation that a term lies in (above, atMost]. */
export interface Interval {
  term: Term;
  above: Term;
  atMost: Term;
  origin: Origin;
}

/** An observation of the sum of some terms. */
export interface Total {
  terms: Term[];
  value: number;
  origin: Origin;
}

/** The random nodes of a program, and what is observed. */
export interface Graph {
  randoms: RandomNode[];
  /** The terms of the log likelihood. */
  factors: Term[];
  intervals: Interval[];
  totals: Total[];
  /** The statements whose `I(,)` is an observation, though their left sides are no data. */
  censoredPriors: Set<Sampling>;
}

/** The left side of the statement. */
export interface Left {
  name: string;
  nameAt(element: number): string;
  given(element: number): number | undefined;
  /** Whether the data have its variable, if only as NA. */
  isData: boolean;
}

/** The distributions that are functions of their arguments, which may be observed. */
export const OBSERVABLE = new Map([
  ["dinterval", ["t", "cutpoints[]"]],
  ["dround", ["t", "digits"]],
  ["dsum", ["x", "…"]],
]);

export class Sampler implements Chain {
  private hiddenCount = 0;

  /** With no graph, as in the `data` block, each node is drawn at once. */
  constructor(
    private readonly relation: Sampling,
    private readonly args: Value[],
    private readonly left: Left,
    private readonly graph: Graph | undefined,
  ) {}

  given(element: number): number | undefined {
    return this.left.given(element);
  }

  observe(term: Term): void {
    if (!isNode(term) && !Number.isFinite(term)) this.refuseValue(0);
    this.graph?.factors.push(term);
  }

  hidden(law: Law): Term {
    return this.random(`${this.left.name} (coordinate ${++this.hiddenCount})`, this.checked(law));
  }

  element(element: number, mapped: Mapped): Term {
    const law = this.checked(mapped);
    const { map } = mapped;
    const value = this.given(element);
    if (value === undefined) {
      const node = this.random(this.left.nameAt(element), law);
      return map ? map.from(node) : node;
    }
    const y = map ? map.to(value) : value;
    const [least, most] = supportOf(law);
    const isOutside = !isNode(y) && (y < (isNode(least) ? -Infinity : least) || y > (isNode(most) ? Infinity : most));
    const isCount = isDiscrete(law) && Number.isInteger(value) && (y as number) >= fixedSupportOf(law)[0];
    if (isOutside || !Number.isFinite(value) || (isDiscrete(law) && !isCount)) this.refuseValue(element);
    for (const term of [...densityTerms(law, y), ...(map ? [map.logSlope(value)] : [])]) this.observe(term);
    return value;
  }

  /** The value of the left side. `limits` are those of `T(,)` or `I(,)`. */
  define(limits: [Term, Term]): Value {
    const { distribution } = this.relation;
    const { args } = this;
    if (distribution === "dinterval") return this.interval(scalarOf(args[0], "the first argument"), itemsOf(args[1]));
    if (distribution === "dround") return this.rounded(scalarOf(args[0], "the value"), scalarOf(args[1], "the digits"));
    if (distribution === "dsum") return this.total();
    return MULTIVARIATE.get(distribution)?.define(args, this) ?? this.univariate(limits);
  }

  /** The size of that value. */
  dims(): number[] {
    const { distribution } = this.relation;
    if (distribution === "dsum") return dimsOf(this.args.find(isGrid) ?? 0);
    return MULTIVARIATE.has(distribution) ? dimsOf(this.args[0]) : [];
  }

  private univariate(limits: [Term, Term]): Term {
    const { distribution, limits: written } = this.relation;
    const { parameters, law } = UNIVARIATE.get(distribution) as Univariate;
    for (const [i, name] of parameters.entries()) {
      if (!name.endsWith("]")) scalarOf(this.args[i], `the argument ${name} of ${distribution}`);
    }
    const whole = law(this.args as never, (each) => this.hidden(each));
    const isCensored = written?.sign === "I";
    if (!written || (isCensored && this.given(0) !== undefined)) return this.element(0, whole);
    const [lower, upper] = limits.map((end) =>
      whole.map && (isNode(end) || Number.isFinite(end)) ? whole.map.to(end) : end,
    );
    const cut = within(whole, lower, upper);
    if (whole.family === "flat") return this.element(0, cut);
    const mass = logMass(this.checked(cut));
    if (!isNode(mass) && !(mass > -Infinity)) refuse(`the limits of ${written.sign}(,) leave no probability`);
    // I(,) observes that the node is within its limits. On a prior with fixed arguments, it can only mean truncation.
    if (isCensored && (isNode(mass) || this.left.isData)) this.observe(mass);
    if (isCensored && isNode(mass) && !this.left.isData) this.graph?.censoredPriors.add(this.relation);
    return this.element(0, cut);
  }

  private interval(term: Term, cutpoints: Term[]): Term {
    const value = this.given(0);
    if (value === undefined) return sum(cutpoints.map((cutpoint) => apply("logical_gt", term, cutpoint)));
    if (!Number.isInteger(value) || value < 0 || value > cutpoints.length) this.refuseValue(0);
    this.observeWithin(term, cutpoints[value - 1] ?? -Infinity, cutpoints[value] ?? Infinity);
    return value;
  }

  private rounded(term: Term, digits: Term): Term {
    const value = this.given(0);
    const unit = apply("pow", 10, times(-1, digits));
    if (value === undefined) return times(unit, apply("round", over(term, unit)));
    this.observeWithin(term, minus(value, over(unit, 2)), plus(value, over(unit, 2)));
    return value;
  }

  private observeWithin(term: Term, above: Term, atMost: Term): void {
    if ([term, above, atMost].some(isNode))
      this.graph?.intervals.push({ term, above, atMost, origin: building.origin });
    else if (!(term > above && term <= atMost)) this.refuseValue(0);
  }

  private total(): Value {
    let element = 0;
    return mapValues(this.args, (...terms) => {
      const value = this.given(element++);
      if (value !== undefined) this.graph?.totals.push({ terms, value, origin: building.origin });
      return value ?? sum(terms);
    });
  }

  private random(name: string, law: Law): Term {
    if (this.graph) {
      const node = randomNode(name, law);
      this.graph.randoms.push(node);
      return node;
    }
    if (law.family === "flat") refuse("nothing can be drawn from dflat");
    const params = law.params.map((each) => (isNode(each) ? Float64Array.from(each.args as number[]) : each));
    return hookOf(`draw:${law.family}`)(...([law.lower, law.upper, ...params] as never[]));
  }

  private checked(law: Law): Law {
    const { distribution } = this.relation;
    if (isTruncated(law) && law.family !== "flat" && !familyOf(law.family)?.logTail)
      refuse(`${distribution} cannot be truncated`);
    if (hasValidParameters(law)) return law;
    const { parameters } = UNIVARIATE.get(distribution) ?? MULTIVARIATE.get(distribution) ?? { parameters: [] };
    return refuse(
      `${this.left.name} ~ ${this.shown()} has an argument outside its range. The order is ${distribution}(${parameters.join(", ")})`,
    );
  }

  private refuseValue(element: number): never {
    return refuse(
      `${this.left.nameAt(element)} is ${this.given(element)} in the data, which is impossible under ${this.shown()}`,
    );
  }

  /** The distribution, with those of its arguments that are known numbers. */
  private shown(): string {
    const { distribution, limits } = this.relation;
    const args = this.args.map((arg) => (typeof arg === "number" ? arg : "…"));
    return `${distribution}(${args.join(", ")})${limits ? ` ${limits.sign}(…)` : ""}`;
  }
}
