// What the distributions over categories share, chiefly the checks on their arguments.
import { demand, isSimplex } from "../core/constraints.js";
import { frame, reject } from "../core/frame.js";
import { tabulate } from "../core/values.js";
import { log_softmax, softmax } from "../library/containers.js";

/** Counted from 0. */
export function category(y: number, count: number): number {
  return y >= 1 && y <= count ? y - 1 : reject(`a category is ${y}, but must be from 1 to ${count}`);
}

export function simplex(theta: Float64Array): Float64Array {
  return demand(theta, isSimplex, "a simplex");
}

export function shapes(alpha: Float64Array): Float64Array {
  return demand(alpha, (all) => all.every((each) => each > 0 && each < Infinity), "positive and finite");
}

export function logChances(beta: Float64Array): Float64Array {
  return log_softmax(demand(beta, (all) => all.every(Number.isFinite), "finite"));
}

/** A draw from the Dirichlet distribution. */
export function drawShares(alpha: Float64Array): Float64Array {
  return softmax(tabulate(shapes(alpha).length, (k) => frame.random.logOfGamma(alpha[k])));
}
