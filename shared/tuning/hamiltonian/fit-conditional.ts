// Fits one coordinate's law given its parents, from draws and their scores.
//
// Under a normal law, u + σ²·score is the mean exactly, at every draw. Under any law the score has mean 0 given the
// parents (Stein's identity), so it is a control variate: each estimate takes the multiple of it that leaves least noise.
// A near-normal coordinate is then fitted from a few draws, and one with a noisy score falls back on the draws alone.
import { addMultiple, dot, over, times } from "../../math/vectors.js";
import { clampLogScale, type Terms } from "../../sampler/references/component.js";
import { SMOOTH_FEATURES, type SmoothConditional } from "../../sampler/references/conditional.js";
import type { Basis } from "./basis.js";
import type { Columns } from "./columns.js";
import { fitWarp } from "./fit-warp.js";
import { inflationOf, selectTerms } from "./selection.js";

const { linear, bend, step, count: FEATURES } = SMOOTH_FEATURES;
/** The first parents are screened for terms beyond the linear mean: this many, of which the best few become candidates. */
const SCREENED = 64;
const CANDIDATES = { linear: 5, bent: 2, gain: 2, pull: 3 };
/** A linear coefficient is shrunk to 0 within this many squared standard errors of it. */
const SHRINKAGE = 2;
/** No draw pulls a log scale by more than this in one step. */
const MAX_PULL = 3;
/** A conditional sd that varies by more than this share of itself may enter the mean. */
const FUNNEL_SPREAD = 0.1;
/** A conditional sd lies within these multiples of the coordinate's own. */
const SCALE = { least: 1e-8, most: 1e4 };

export interface Demands {
  /** A term must gain this many nats. */
  leastGain: number;
  /** The least weight of the residual's tails. See `Warp`. */
  leastTail: number;
}

const constant = (intercept: number): Terms => ({ intercept, features: [], coefficients: [] });

function termsOf(intercept: number, features: number[], coefficients: ArrayLike<number>): Terms {
  const kept = [...features.keys()].filter((i) => coefficients[i] !== 0);
  return { intercept, features: kept.map((i) => features[i]), coefficients: kept.map((i) => coefficients[i]) };
}

/** a + factor × b. */
function plus(a: Terms, factor: number, b: Terms): Terms {
  const sums = new Map(a.features.map((feature, i) => [feature, a.coefficients[i]]));
  for (const [i, feature] of b.features.entries())
    sums.set(feature, (sums.get(feature) ?? 0) + factor * b.coefficients[i]);
  return termsOf(a.intercept + factor * b.intercept, [...sums.keys()], [...sums.values()]);
}

export class ConditionalFit {
  private readonly u: Float64Array;
  private readonly score: Float64Array;
  private readonly count: number;
  private readonly screened: number[];
  private lead = constant(0);
  private mean = constant(0);
  private product: SmoothConditional["product"];
  private logScale = constant(0);
  /** With the variances that it was fitted to. Only the log scale's intercept changes afterwards. */
  private pull: { terms: Terms; variances: Float64Array; logIntercept: number } | undefined;
  /** At each draw: the sd, the standardized residual z, its score, and z + control × that score. */
  private readonly scales: Float64Array;
  private readonly z: Float64Array;
  private readonly zScore: Float64Array;
  private readonly controlled: Float64Array;
  private residuals: Float64Array;
  private control = 0;

  constructor(
    private readonly columns: Columns,
    private readonly basis: Basis,
    private readonly scores: Float64Array[],
    private readonly coordinate: number,
    private readonly parents: number[],
    private readonly demands: Demands,
  ) {
    this.u = columns.values[coordinate];
    this.score = scores[coordinate];
    this.count = this.u.length;
    this.screened = parents.slice(0, SCREENED);
    [this.scales, this.z, this.zScore, this.controlled] = [0, 1, 2, 3].map(() => new Float64Array(this.count));
    this.residuals = this.u;
  }

  /** Fits, and then changes the parents' scores to what they are with this coordinate's z held, and not its value. */
  run(): SmoothConditional {
    this.basis.span(this.parents);
    this.fitPlain();
    if (this.parents.length > 0) {
      this.fitScale(true);
      if (this.logScale.features.length > 0) {
        this.fitScale(true);
        const { shares, rest } = this.basis.project(this.controlledValues());
        this.fitLead(shares, rest);
      }
      this.fitMean();
      this.fitScale(false);
      if (this.pull || this.isFunnel()) this.fitMean();
    }
    this.levelScale();
    const { coordinate, mean, product } = this;
    const fitted = fitWarp(this.z, this.controlled, this.control, this.demands);
    const logScale = { ...this.logScale, intercept: this.logScale.intercept - Math.log(fitted?.sd ?? 1) };
    this.passScoreOn();
    const pull =
      this.pull && plus(constant(0), Math.exp(2 * (this.pull.logIntercept - logScale.intercept)), this.pull.terms);
    return {
      coordinate,
      mean,
      logScale,
      ...(product && { product }),
      ...(pull && { pull }),
      ...(fitted && { warp: fitted.warp }),
    };
  }

  /** A linear mean and a constant scale. */
  private fitPlain(): void {
    const [values, scores] = [this.basis.project(this.u), this.basis.project(this.score)];
    const cross = -dot(values.rest, scores.rest);
    const multiple = cross > 0 ? cross / dot(scores.rest, scores.rest) : 0;
    const spread = dot(values.rest, values.rest) / (this.count - this.parents.length - 1);
    const control = (multiple * cross) / dot(values.rest, values.rest) || 0;
    addMultiple(values.shares, multiple, scores.shares);
    addMultiple(values.rest, multiple, scores.rest);
    const variance = spread / (1 - control + (control * cross) / (this.count - this.parents.length - 1));
    this.logScale = constant(Math.log(Math.min(SCALE.most, Math.max(SCALE.least, Math.sqrt(variance) || 1))));
    this.fitLead(values.shares, values.rest);
  }

  /** Sets the mean to the linear function with these shares of the basis, each shrunk by the noise in `rest`. */
  private fitLead(shares: Float64Array, rest: Float64Array): void {
    const noise = (SHRINKAGE * inflationOf(rest) * dot(rest, rest)) / (this.count - shares.length);
    const least = 0.1 * this.demands.leastGain * this.count * Math.exp(2 * this.logScale.intercept);
    const shrunk = shares.map((share, j) =>
      j === 0 ? share : share ** 2 > Math.max(noise, least) ? share - noise / share : 0,
    );
    const coefficients = this.basis.coefficients(shrunk);
    const features = this.parents.map((parent) => FEATURES * parent + linear);
    this.lead = termsOf(0, features, coefficients.subarray(1));
    this.mean = { ...this.lead, intercept: coefficients[0] };
    this.product = undefined;
    this.update(true);
  }

  /** One step for the log scale. A rough step compares sizes on a log scale, which suits a start far from the fit. */
  private fitScale(isRough: boolean): void {
    const { z, zScore, control, columns } = this;
    const pulls = new Float64Array(this.count);
    for (let t = 0; t < pulls.length; t++) {
      const pull = isRough
        ? 0.3 * Math.log((z[t] * z[t] + 0.05) / (zScore[t] * zScore[t] + 0.05))
        : 0.5 * (z[t] * this.controlled[t] - (1 - control));
      pulls[t] = Math.min(MAX_PULL, Math.max(-MAX_PULL, pull));
    }
    const response = columns.sumOf(this.logScale);
    addMultiple(response, 1, pulls);
    const ranked = this.rank(response, [linear, bend]);
    const features = this.featuresOf(ranked);
    const coefficients = selectTerms({
      response,
      candidates: [columns.ones, ...features.map((feature) => columns.feature(feature))],
      forced: 1,
      inflation: inflationOf(pulls),
      leastGain: this.demands.leastGain,
    });
    if (!coefficients.every(Number.isFinite)) return;
    const next = termsOf(coefficients[0], features, coefficients.subarray(1));
    if (next.features.length === 0 && this.logScale.features.length === 0) return;
    this.logScale = next;
    this.update(false);
  }

  /** Weighted least squares on the linear mean, bends of the likeliest parents, a pull and a product. */
  private fitMean(): void {
    const { columns, lead, scales } = this;
    const variances = times(scales, scales);
    const leads = columns.sumOf(lead);
    const unexplained = over(this.controlled, scales);
    const features = this.featuresOf(this.rank(unexplained, [linear, bend]));
    const isFunnel = this.isFunnel();
    const pulled = isFunnel
      ? this.rank(over(leads, variances), [linear])
          .slice(0, CANDIDATES.pull)
          .map((parent) => FEATURES * parent)
      : [];
    const gains = this.rank(times(unexplained, leads), [linear])
      .slice(0, lead.features.length > 0 ? CANDIDATES.gain : 0)
      .flatMap((parent) => [FEATURES * parent + linear, FEATURES * parent + step]);
    const candidatesOf = (list: number[], factor?: Float64Array): Float64Array[] =>
      list.map((feature) => (factor ? times(factor, columns.feature(feature)) : columns.feature(feature)));
    // With few parents each is a candidate, and the linear mean would only bring in those that are not wanted.
    const groups = [
      [columns.ones, this.parents.length > CANDIDATES.linear ? leads : columns.ones],
      isFunnel ? [variances, ...candidatesOf(pulled, variances)] : [],
      candidatesOf(features),
      candidatesOf(gains, leads),
    ];
    const coefficients = selectTerms({
      response: this.controlledValues(),
      weights: over(columns.ones, variances),
      candidates: groups.flat(),
      forced: 2,
      inflation: inflationOf(this.controlled),
      leastGain: 2 * this.demands.leastGain,
    });
    // With no new term and even weights this would only undo the shrinkage of the linear mean.
    const isNew = coefficients.subarray(2).some((coefficient) => coefficient !== 0);
    if (!coefficients.every(Number.isFinite) || (!isNew && this.logScale.features.length === 0)) return;
    const rest = [...coefficients];
    const [[intercept, ofLead], ofPulls, ofFeatures, ofGains] = groups.map((group) => rest.splice(0, group.length));
    const bends = termsOf(intercept, features, ofFeatures);
    const gain = termsOf(ofLead, gains, ofGains);
    this.product = gain.features.length > 0 ? { gain, lead } : undefined;
    this.mean = this.product ? bends : plus(bends, ofLead, lead);
    const isPulled = ofPulls.some((coefficient) => coefficient !== 0);
    this.pull = isPulled
      ? { terms: termsOf(ofPulls[0], pulled, ofPulls.slice(1)), variances, logIntercept: this.logScale.intercept }
      : undefined;
    this.update(true);
  }

  private isFunnel(): boolean {
    const { scales, columns, count } = this;
    return (count * dot(scales, scales)) / dot(scales, columns.ones) ** 2 > 1 + FUNNEL_SPREAD ** 2;
  }

  /** Sets the log scale's intercept so that z has variance 1. */
  private levelScale(): void {
    const { z, zScore, control, count } = this;
    const variance = dot(z, z) / Math.max(0.01 * count, (1 - control) * count - control * dot(z, zScore));
    if (!(variance > 0 && variance < Infinity)) return;
    this.logScale = { ...this.logScale, intercept: this.logScale.intercept + 0.5 * Math.log(variance) };
    this.update(false);
  }

  /** The screened parents, by how far one of these features of each goes with the values. */
  private rank(values: Float64Array, kinds: number[]): number[] {
    const { columns, count } = this;
    const centred = values.slice();
    addMultiple(centred, -dot(values, columns.ones) / count, columns.ones);
    // Of a standard normal, the bend has about this share of the sd.
    const weightOf = (kind: number): number => (kind === bend ? 1 / 0.4 : 1);
    const strengths = this.screened.map((parent) =>
      Math.max(
        ...kinds.map((kind) => weightOf(kind) * Math.abs(dot(centred, columns.feature(FEATURES * parent + kind)))),
      ),
    );
    return [...strengths.keys()].sort((a, b) => strengths[b] - strengths[a]).map((i) => this.screened[i]);
  }

  private featuresOf(ranked: number[]): number[] {
    return [
      ...ranked.slice(0, CANDIDATES.linear).map((parent) => FEATURES * parent + linear),
      ...ranked.slice(0, CANDIDATES.bent).map((parent) => FEATURES * parent + bend),
    ];
  }

  /** u + control × σ² × score. */
  private controlledValues(): Float64Array {
    const values = this.u.slice();
    addMultiple(values, this.control, times(this.scales, this.zScore));
    return values;
  }

  private update(isNewMean: boolean): void {
    const { columns, product, scales, z, zScore, controlled, score, logScale } = this;
    if (isNewMean) {
      this.residuals = this.u.slice();
      addMultiple(this.residuals, -1, columns.sumOf(this.mean));
      if (this.pull) addMultiple(this.residuals, -1, times(this.pull.variances, columns.sumOf(this.pull.terms)));
      if (product) addMultiple(this.residuals, -1, times(columns.sumOf(product.gain), columns.sumOf(product.lead)));
    }
    scales.fill(Math.exp(logScale.intercept));
    if (logScale.features.length > 0) {
      const varying = columns.sumOf({ ...logScale, intercept: 0 });
      for (let t = 0; t < z.length; t++) scales[t] *= Math.exp(clampLogScale(varying[t]));
    }
    const { residuals } = this;
    for (let t = 0; t < z.length; t++) {
      z[t] = residuals[t] / scales[t];
      zScore[t] = score[t] * scales[t];
    }
    const cross = -dot(z, zScore);
    this.control = cross > 0 ? Math.min(1, (cross * cross) / (dot(z, z) * dot(zScore, zScore))) || 0 : 0;
    controlled.set(z);
    addMultiple(controlled, this.control, zScore);
  }

  private passScoreOn(): void {
    const { columns, scores, score, product } = this;
    columns.addToScores(this.mean, score, scores);
    if (product) {
      columns.addToScores(product.gain, times(score, columns.sumOf(product.lead)), scores);
      columns.addToScores(product.lead, times(score, columns.sumOf(product.gain)), scores);
    }
    const ofLogScale = times(score, this.residuals);
    if (this.pull) {
      const ofPull = times(score, this.pull.variances);
      columns.addToScores(this.pull.terms, ofPull, scores);
      addMultiple(ofLogScale, 2, times(ofPull, columns.sumOf(this.pull.terms)));
    }
    addMultiple(ofLogScale, 1, columns.ones);
    columns.addToScores(this.logScale, ofLogScale, scores);
  }
}
