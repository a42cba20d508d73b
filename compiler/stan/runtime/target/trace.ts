// The generator writes a copy of the density with calls to these hooks, which serve to find
// where a NaN began and which statement gives each parameter its prior.

import { display } from "../core/display.js";
import { frame } from "../core/frame.js";
import type { Parameter } from "../core/parameters.js";
import { flatten, forEachNumber, type Value } from "../core/values.js";
import type { Univariate } from "../distributions/univariate.js";

/** A density whose variate is a parameter. */
export interface Prior {
  name: string;
  /** For a distribution of one number. */
  family?: Univariate;
  args: number[];
  truncated: boolean;
}

export interface Element {
  parameter: Parameter;
  offset: number;
  value: number;
  lower: number;
  upper: number;
  priors: Prior[];
}

export interface Finding {
  text: string;
  place: number;
}

export class Trace {
  /** Whether anything has overflowed or underflowed so far. */
  rounded = false;
  /** The first NaN, or the first infinite term of the target. `genuine` if rounding cannot be to blame. */
  fault?: Finding & { genuine: boolean };
  /** Whether a term of the target has been worked out on an observation. */
  observed = false;
  /** The first statement to add −∞. */
  impossibleAt?: number;
  readonly elements: Element[] = [];
  /** At a random point, a value tells which parameter it is, however it was copied about. */
  readonly byValue = new Map<number, Element>();
  /** The tail areas that the program asked for, by `tailKey`. */
  readonly tails = new Set<string>();
  /** The variates that are no parameter, and the other arguments of densities. */
  readonly variates: number[] = [];
  readonly arguments: number[] = [];
  /** What each statement adds to the target, less the library densities that it works out. */
  readonly byHand = new Map<number, number>();
}

let trace: Trace;

export function startTrace(): Trace {
  trace = new Trace();
  return trace;
}

export function tailKey(name: string, args: number[]): string {
  return `${name}(${args})`;
}

function some(values: Value, test: (number: number) => boolean): boolean {
  let found = false;
  forEachNumber(values, (number) => {
    found ||= test(number);
  });
  return found;
}

function blame(text: string, genuine: boolean): void {
  trace.fault ??= { text, place: frame.place, genuine: genuine && !trace.rounded };
}

/** Functions that reach 0 or 1 only by rounding. */
export const SATURATING = /^(exp|pow|inv_logit|inv_cloglog|Phi|Phi_approx|tanh|erfc?|softmax|gp_.*|.*_cdf)$/;

/** A sum with a term beyond this has lost its digits. */
const HUGE = 1e15;

/** Whether `watch` would find nothing to note in this result. */
export function isOrdinary(result: number, maySaturate: boolean): boolean {
  return Math.abs(result) <= HUGE && !(maySaturate && (result === 0 || Math.abs(result) === 1));
}

export function watch(name: string, apply: (...args: Value[]) => Value, ...args: Value[]): Value {
  const result = apply(...args);
  if (trace.fault) return result;
  const values = args.filter((arg) => typeof arg !== "function");
  if (some(result, Number.isNaN)) {
    const unset = some(values, Number.isNaN)
      ? " (a variable is NaN until it is assigned, and so is a gap kept in the data)"
      : "";
    const noise = some(values, (x) => Math.abs(x) === Infinity || (x < 0 && x > -1e-8));
    blame(`${name}(${values.map(display).join(", ")}) is NaN${unset}`, !noise);
  } else if (some(values, (x) => x !== 0) && !some(values, (x) => Math.abs(x) === Infinity)) {
    const byZero = name.endsWith("divide") && values[1] === 0;
    const saturated = SATURATING.test(name) && values[0] !== 0 && some(result, (x) => x === 0 || Math.abs(x) === 1);
    trace.rounded ||= saturated || (!byZero && some(result, (x) => Math.abs(x) > HUGE));
  }
  return result;
}

function tally(term: number): void {
  trace.byHand.set(frame.place, (trace.byHand.get(frame.place) ?? 0) + term);
}

export function observe(...observations: Value[]): void {
  trace.observed ||= some(observations, () => true);
}

export function increment(term: number): number {
  tally(term);
  if (Number.isNaN(term)) blame("the term is NaN (as a variable is until it is assigned)", true);
  if (term === Infinity) blame("the term is +Infinity", true);
  if (term === -Infinity) trace.impossibleAt ??= frame.place;
  return term;
}

/** A density checks its arguments, so its NaN comes from overflow inside it. */
export function densityValue(value: number): number {
  tally(-value);
  if (Number.isNaN(value)) blame("a density overflowed", false);
  return value;
}

export function parameter(declared: Parameter, value: Value, lower: Value, upper: Value): void {
  const [lows, highs] = [flatten(lower), flatten(upper)];
  flatten(value).forEach((number, offset) => {
    const [low, high] = [lows[lows.length > 1 ? offset : 0], highs[highs.length > 1 ? offset : 0]];
    const element: Element = { parameter: declared, offset, value: number, lower: low, upper: high, priors: [] };
    trace.elements.push(element);
    if (!Number.isInteger(number)) trace.byValue.set(number, element);
  });
}

function record(y: number, prior: Prior): void {
  const element = trace.byValue.get(y);
  if (element) element.priors.push(prior);
  else trace.variates.push(y);
}

function recordArgument(number: number): void {
  trace.arguments.push(number);
}

export function univariate(name: string, family: Univariate, truncated: boolean, y: number, ...args: number[]): number {
  record(y, { name, family, args, truncated });
  for (const arg of args) trace.arguments.push(arg);
  return 0;
}

export function tail(name: string, ...args: number[]): number {
  trace.tails.add(tailKey(name, args));
  args.forEach(recordArgument);
  return 0;
}

export function joint(name: string, density: (...args: Value[]) => number, y: Value, ...args: Value[]): number {
  forEachNumber(y, (number) => record(number, { name, args: [], truncated: false }));
  forEachNumber(args, recordArgument);
  return density(y, ...args);
}
