// The distributions of one number, from BUGS's parameters (precisions and rates) to the table's.
import {
  apply,
  exp,
  list,
  log,
  minus,
  negate,
  over,
  pick,
  plus,
  reduce,
  sqrt,
  sum,
  times,
} from "../terms/arithmetic.js";
import { type Law, law } from "../terms/laws.js";
import type { Term } from "../terms/term.js";
import { integersOf, itemsOf, upTo, type Value, vectorOf } from "./values.js";

/** The law of a node, or of an increasing function of it. */
export interface Mapped extends Law {
  map?: { to(y: Term): Term; from(mapped: Term): Term; logSlope(y: Term): Term };
}

/** Makes a random node that the program does not name, for a distribution that is a mixture. */
export type Mixing = (law: Law) => Term;

export interface Univariate {
  /** Their names, for messages. One that ends in `[]` is a vector, and the others are numbers. */
  parameters: string[];
  /** Its law given a node of its own, so it has no density or distribution function here. */
  isMixture?: true;
  law(args: never, mixing: Mixing): Mapped;
}

function scalars(names: string, make: (...args: Term[]) => Mapped): Univariate {
  return { parameters: names.split(" ").filter(Boolean), law: (args: Term[]) => make(...args) };
}

const scaleOf = (precision: Term): Term => apply("inv_sqrt", precision);
const half = (x: Term): Term => times(0.5, x);
const chiSquare = (degrees: Term): Law => law("gamma", half(degrees), 0.5);

/** If Y is F(n, m), then nY / (nY + m) is beta. */
function fisher(n: Term, m: Term): Mapped {
  const ratio = over(m, n);
  return {
    ...law("beta", half(n), half(m)),
    map: {
      to: (y) => over(y, plus(y, ratio)),
      from: (share) => times(ratio, over(share, minus(1, share))),
      logSlope: (y) => minus(log(ratio), times(2, log(plus(y, ratio)))),
    },
  };
}

/** (λY)^b is gamma. */
function generalizedGamma(r: Term, lambda: Term, b: Term): Mapped {
  return {
    ...law("gamma", r, 1),
    map: {
      to: (y) => apply("pow", times(lambda, y), b),
      from: (gamma) => over(exp(over(log(gamma), b)), lambda),
      logSlope: (y) => sum([log(b), times(b, log(lambda)), times(minus(b, 1), log(y))]),
    },
  };
}

/** Fisher's noncentral hypergeometric distribution, as a choice among its values. */
function hypergeometric(first: Term, second: Term, drawn: Term, odds: Term): Mapped {
  const [n1, n2, m1] = [first, second, drawn].flatMap((each) => integersOf(each, "each count of dhyper"));
  const least = Math.max(0, m1 - n2);
  const logWeights = upTo(Math.min(n1, m1) - least + 1).map((k) =>
    sum([apply("lchoose", n1, least + k), apply("lchoose", n2, m1 - least - k), times(k, log(odds))]),
  );
  const total = reduce("log_sum_exp", logWeights);
  return {
    ...law("categorical", list(logWeights.map((each) => exp(minus(each, total))))),
    map: { to: (y) => minus(y, least - 1), from: (position) => plus(position, least - 1), logSlope: () => 0 },
  };
}

const OWN: Record<string, Univariate> = {
  dbern: scalars("p", (p) => law("bernoulli", p)),
  dbeta: scalars("a b", (a, b) => law("beta", a, b)),
  dbetabin: scalars("a b n", (a, b, n) => law("beta_binomial", n, a, b)),
  dbin: scalars("p n", (p, n) => law("binomial", n, p)),
  dcat: { parameters: ["p[]"], law: ([p]: Value[]) => law("categorical", list(itemsOf(p))) },
  dchisqr: scalars("k", chiSquare),
  ddexp: scalars("mu rate", (mu, rate) => law("double_exponential", mu, over(1, rate))),
  dexp: scalars("rate", (rate) => law("exponential", rate)),
  df: scalars("n m", fisher),
  dflat: scalars("", () => law("flat")),
  dgamma: scalars("shape rate", (shape, rate) => law("gamma", shape, rate)),
  "dgen.gamma": scalars("shape rate power", generalizedGamma),
  dhyper: scalars("n1 n2 m1 psi", hypergeometric),
  dlnorm: scalars("mu precision", (mu, tau) => law("lognormal", mu, scaleOf(tau))),
  dlogis: scalars("mu rate", (mu, rate) => law("logistic", mu, over(1, rate))),
  dnchisqr: {
    parameters: ["k", "delta"],
    isMixture: true,
    law: ([k, delta]: Term[], mixing) => chiSquare(plus(k, times(2, mixing(law("poisson", half(delta)))))),
  },
  // At p = 1 the odds are kept finite, which the table asks for.
  dnegbin: scalars("p r", (p, r) => law("neg_binomial", r, over(p, plus(minus(1, p), 1e-300)))),
  dnorm: scalars("mu precision", (mu, tau) => law("normal", mu, scaleOf(tau))),
  dnormmix: {
    parameters: ["mu[]", "precision[]", "p[]"],
    isMixture: true,
    law([mu, tau, p]: Value[], mixing) {
      const weights = itemsOf(p);
      const [means, precisions] = [mu, tau].map((each) => vectorOf(each, weights.length, "each argument of dnormmix"));
      const label = mixing(law("categorical", list(weights)));
      return law("normal", pick(list(means), label), pick(list(precisions.map(scaleOf)), label));
    },
  },
  dnt: {
    parameters: ["mu", "precision", "k"],
    isMixture: true,
    law([mu, tau, k]: Term[], mixing) {
      const divisor = sqrt(mixing(law("gamma", half(k), half(k))));
      return law("normal", over(mu, divisor), over(scaleOf(tau), divisor));
    },
  },
  dpar: scalars("alpha c", (alpha, c) => law("pareto", c, alpha)),
  dpois: scalars("lambda", (lambda) => law("poisson", lambda)),
  dt: scalars("mu precision k", (mu, tau, k) => law("student_t", k, mu, scaleOf(tau))),
  dunif: scalars("lower upper", (lower, upper) => law("uniform", lower, upper)),
  dweib: scalars("shape rate", (shape, rate) => law("weibull", shape, exp(negate(over(log(rate), shape))))),
};

export const UNIVARIATE = new Map(
  Object.entries({
    ...OWN,
    dbinom: OWN.dbin,
    dchisq: OWN.dchisqr,
    dnbinom: OWN.dnegbin,
    dweibull: OWN.dweib,
    dggamma: OWN["dgen.gamma"],
    "gen.gamma": OWN["dgen.gamma"],
  }),
);
