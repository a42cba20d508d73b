// Work on each row of some columns, which start at the given addresses and are `bytes` long: a whole number of pairs.
// A likelihood returns its term's sum, or NaN if an x is outside its domain, and overwrites x with the derivatives.
// The even rows are summed in order, and so are the odd ones; then the two sums are added.
import { exp, log, log1p } from "./elementary";
import { add, both, choose, div, linear, mul, PAIR, sub, sumOfLanes, unlessZero, within } from "./lanes";

/** A factor is at most 2, so a product of this many cannot overflow. */
const FACTORS: usize = 512;

/** Takes one logarithm for a running product of the factors 1 + odds, which is held less 1 to keep its digits. */
export function bernoulli_logit(bytes: usize, x: usize, y: usize): f64 {
  let total = both(0);
  for (let at: usize = 0; at < bytes; ) {
    let excess = both(0);
    for (const end = min(bytes, at + FACTORS * PAIR); at < end; at += PAIR) {
      const sign = linear(-1, 2, v128.load(y + at));
      const margin = mul(sign, v128.load(x + at));
      const odds = inline.always(exp(f64x2.neg(f64x2.abs(margin))));
      const factor = add(both(1), odds);
      total = add(total, f64x2.pmin(margin, both(0)));
      excess = add(mul(excess, factor), odds);
      v128.store(x + at, div(mul(sign, choose(f64x2.lt(margin, both(0)), both(1), odds)), factor));
    }
    total = sub(total, log1p(excess));
  }
  return sumOfLanes(total);
}

export function binomial_logit(bytes: usize, x: usize, y: usize, trials: usize): f64 {
  let total = both(0);
  for (let at: usize = 0; at < bytes; at += PAIR) {
    const logOdds = v128.load(x + at);
    const size = v128.load(trials + at);
    const odds = inline.always(exp(f64x2.neg(f64x2.abs(logOdds))));
    const isLikely = f64x2.gt(logOdds, both(0));
    // The successes beyond those at a chance of 0 or 1, whichever is nearer.
    const surplus = sub(v128.load(y + at), v128.and(isLikely, size));
    const term = sub(mul(surplus, logOdds), mul(size, inline.always(log1p(odds))));
    total = add(total, within(logOdds, -f64.MAX_VALUE, f64.MAX_VALUE, term));
    const rarer = div(mul(size, odds), add(both(1), odds));
    v128.store(x + at, add(surplus, choose(isLikely, rarer, f64x2.neg(rarer))));
  }
  return sumOfLanes(total);
}

export function poisson_log(bytes: usize, x: usize, y: usize): f64 {
  let total = both(0);
  for (let at: usize = 0; at < bytes; at += PAIR) {
    const logRate = v128.load(x + at);
    const count = v128.load(y + at);
    const rate = inline.always(exp(logRate));
    total = add(total, sub(unlessZero(count, mul(count, logRate)), rate));
    v128.store(x + at, sub(count, rate));
  }
  return sumOfLanes(total);
}

export function bernoulli(bytes: usize, x: usize, y: usize): f64 {
  let total = both(0);
  for (let at: usize = 0; at < bytes; at += PAIR) {
    const theta = v128.load(x + at);
    const outcome = v128.load(y + at);
    const signedChance = add(theta, sub(outcome, both(1)));
    const excess = f64x2.neg(f64x2.abs(sub(outcome, theta)));
    total = add(total, within(theta, 0, 1, inline.always(log(f64x2.abs(signedChance), excess))));
    v128.store(x + at, div(both(1), signedChance));
  }
  return sumOfLanes(total);
}

export function binomial(bytes: usize, x: usize, y: usize, trials: usize): f64 {
  let total = both(0);
  for (let at: usize = 0; at < bytes; at += PAIR) {
    const theta = v128.load(x + at);
    const rest = sub(both(1), theta);
    const successes = v128.load(y + at);
    const failures = sub(v128.load(trials + at), successes);
    const ofSuccesses = unlessZero(successes, mul(successes, inline.always(log(theta, f64x2.neg(rest)))));
    const ofFailures = unlessZero(failures, mul(failures, inline.always(log(rest, f64x2.neg(theta)))));
    total = add(total, within(theta, 0, 1, add(ofSuccesses, ofFailures)));
    v128.store(x + at, sub(unlessZero(successes, div(successes, theta)), unlessZero(failures, div(failures, rest))));
  }
  return sumOfLanes(total);
}

export function poisson(bytes: usize, x: usize, y: usize): f64 {
  let total = both(0);
  for (let at: usize = 0; at < bytes; at += PAIR) {
    const rate = v128.load(x + at);
    const count = v128.load(y + at);
    const term = sub(unlessZero(count, mul(count, inline.always(log(rate, sub(rate, both(1)))))), rate);
    total = add(total, within(rate, 0, f64.MAX_VALUE, term));
    v128.store(x + at, sub(unlessZero(count, div(count, rate)), both(1)));
  }
  return sumOfLanes(total);
}

export function exps(bytes: usize, x: usize): void {
  for (let at = x; at < x + bytes; at += PAIR) v128.store(at, inline.always(exp(v128.load(at))));
}

export function logs(bytes: usize, x: usize): void {
  for (let at = x; at < x + bytes; at += PAIR) {
    const pair = v128.load(at);
    v128.store(at, inline.always(log(pair, sub(pair, both(1)))));
  }
}
