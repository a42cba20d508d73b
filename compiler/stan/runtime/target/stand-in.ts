import { type Random, randomStream } from "../../../../shared/math/random.js";
import { IMPOSSIBLE_POTENTIAL } from "../../../../shared/model/target.js";
import type { Evaluator } from "./evaluator.js";

const LOG_CAUCHY_PEAK = -Math.log(Math.PI);
const LOG_T3_PEAK = Math.log(2 / (Math.PI * Math.sqrt(3)));
/** A running product is turned into a logarithm before it can overflow. */
const LARGE = 1e100;

/** The scale of a coordinate with a long tail: 4% of the draws lie within ±3, and 2% on each side beyond 700. */
const LONG_TAIL_SCALE = 50;

/**
 * The wide distribution that stands in for a prior: independent Cauchy coordinates, or Student's t with 3 degrees of
 * freedom for those that are exponentiated, whose tails are wide enough already.
 */
export class StandIn {
  private readonly logPeak: number;
  /** The inverse of each squared scale times its degrees of freedom. */
  private readonly precisions: Float64Array;

  constructor(
    private readonly isCauchy: Uint8Array,
    private readonly scales: Float64Array,
  ) {
    this.precisions = scales.map((scale, i) => 1 / ((isCauchy[i] ? 1 : 3) * scale * scale));
    this.logPeak = scales.reduce(
      (total, scale, i) => total + (isCauchy[i] ? LOG_CAUCHY_PEAK : LOG_T3_PEAK) - Math.log(scale),
      0,
    );
  }

  /** A copy that reaches the far tails of these coordinates, so that annealing from it shows them to the fit. */
  widened(indices: number[]): StandIn {
    return new StandIn(
      this.isCauchy.map((each, i) => (indices.includes(i) ? 1 : each)),
      this.scales.map((scale, i) => (indices.includes(i) ? LONG_TAIL_SCALE : scale)),
    );
  }

  draw(random: Random, x: Float64Array): void {
    const { isCauchy, scales } = this;
    for (let i = 0; i < scales.length; i++) {
      if (isCauchy[i]) x[i] = scales[i] * Math.tan(Math.PI * (random.uniform() - 0.5));
      else x[i] = scales[i] * random.normal() * Math.sqrt(3 / (2 * random.exponential() + random.normal() ** 2));
    }
  }

  /** Writes the gradient too, if an array is given. */
  logDensity(x: Float64Array, gradient?: Float64Array): number {
    const { isCauchy, precisions } = this;
    let total = this.logPeak;
    let product = 1;
    for (let i = 0; i < precisions.length; i++) {
      const pull = x[i] * precisions[i];
      const base = 1 + x[i] * pull;
      const isHeavier = isCauchy[i] === 1;
      if (gradient) gradient[i] = ((isHeavier ? -2 : -4) * pull) / base;
      product *= isHeavier ? base : base * base;
      if (product < LARGE) continue;
      total -= Math.log(product);
      product = 1;
    }
    total -= Math.log(product);
    return Number.isNaN(total) ? -Infinity : total;
  }
}

const SCALES = [2, 0.5, 0.1, 0.02];
const MANY_COORDINATES = 20;
const TRIALS = 24;
const ENOUGH = 3;

/** Among many heavy-tailed coordinates, one is always far out. If that makes most draws impossible, narrow them. */
export function chooseStandIn(evaluator: Evaluator): StandIn {
  const isCauchy = Uint8Array.from(evaluator.linear, Number);
  const candidates = SCALES.map((scale) => new StandIn(isCauchy, new Float64Array(isCauchy.length).fill(scale)));
  const x = new Float64Array(evaluator.linear.length);
  const random = randomStream(0, "stand-in");
  const isOftenPossible = (standIn: StandIn): boolean => {
    let possible = 0;
    for (let k = 0; k < TRIALS && possible < ENOUGH; k++) {
      standIn.draw(random, x);
      if (evaluator.logJoint(x) > -IMPOSSIBLE_POTENTIAL) possible++;
    }
    return possible === ENOUGH;
  };
  return (x.length >= MANY_COORDINATES && candidates.find(isOftenPossible)) || candidates[0];
}
