// Fits one coordinate's law given its parents, from draws and their scores.
//
// Under a normal law, u + σ²·score is the mean exactly, at every draw. Under any law the score has mean 0 given the
// parents (Stein's identity), so it is a control variate: each estimate takes the multiple of it that leaves least noise.
// A near-normal coordinate is then fitted from a few draws, and one with a noisy score falls back on the draws alone.
import { addMultiple, quickDot } from "../../../math/vectors.js";
import { SMOOTH_FEATURES } from "../../../sampler/references/conditional-shape.js";
import type { Terms } from "../../../sampler/references/terms.js";
import type { Basis } from "./basis.js";
import type { Columns } from "./columns.js";
import { fitFactors } from "./factors.js";
import { type Law, Residuals, type Sample } from "./residuals.js";
import { inflationOf, selectTerms } from "./selection.js";
import { constant, plus, termsOf } from "./terms.js";

const { linear, bend, step, count: FEATURES } = SMOOTH_FEATURES;
/** The first parents are screened for terms beyond the linear mean: this many, of which the best few become candidates. */
const SCREENED = 64;
const CANDIDATES = { linear: 5, bent: 2, gain: 2, factorScales: 3, factorMeans: 8 };
/** A linear coefficient is shrunk to 0 within this many squared standard errors of it. */
const SHRINKAGE = 2;
/** No draw pulls a log scale by more than this in one step. */
const MAX_PULL = 3;
/** A conditional sd lies within these multiples of the coordinate's own. */
const SCALE = { least: 1e-8, most: 1e4 };
/** Two factors are tried, though the draws show no change of scale, under a parent of this influence and this sd. */
const SCALING = { influence: 1, sd: 0.15 };
/** No first guess has a log scale change by more than this for one sd of its parent. */
const MAX_GUESS = 4;
/** Two factors are preferred up to this many times the divergence of one, since they hold beyond the draws. */
const FACTORS_HANDICAP = 1.3;

export interface Hints {
  /** See `Structure`. */
  influence: number[];
  /** The law of the coordinate that was fitted last. Effects come in sets, so it is often a good first guess. */
  sibling?: Law;
}

export class StepwiseFit {
  private readonly columns: Columns;
  private readonly count: number;
  private readonly screened: number[];
  private lead = constant(0);
  private now: Residuals;

  /** The basis must span the parents. A term must gain `leastGain` nats. */
  constructor(
    private readonly sample: Sample,
    private readonly basis: Basis,
    private readonly parents: number[],
    private readonly hints: Hints,
    private readonly leastGain: number,
  ) {
    this.columns = sample.columns;
    this.count = sample.u.length;
    this.screened = parents.slice(0, SCREENED);
    this.now = this.fitPlain();
  }

  run(): Residuals {
    if (this.parents.length === 0 || this.isExact(this.now)) return this.now.levelled();
    const factors = this.fitFactors(this.fitScale(true));
    if (factors && this.isExact(factors)) return factors.levelled();
    if (this.now.law.logScale.features.length > 0) {
      this.fitScale(true);
      const { shares, rest } = this.basis.project(this.controlledValues());
      this.now = this.fitLead(shares, rest, this.now.law.logScale);
    }
    this.fitMean();
    this.fitScale(false);
    const [one, two] = [this.now.levelled(), factors?.levelled()];
    return two && two.divergence < FACTORS_HANDICAP * one.divergence ? two : one;
  }

  /** A law's divergence in nats is at most half of Fisher's. */
  private isExact({ divergence }: Residuals): boolean {
    return divergence < 2 * this.leastGain;
  }

  /** A linear mean and a constant scale. */
  private fitPlain(): Residuals {
    const [values, scores] = [this.basis.project(this.sample.u), this.basis.project(this.sample.score)];
    const freedom = this.count - this.parents.length - 1;
    const cross = -quickDot(values.rest, scores.rest);
    const multiple = cross > 0 ? cross / quickDot(scores.rest, scores.rest) : 0;
    const squares = quickDot(values.rest, values.rest);
    const control = (multiple * cross) / squares || 0;
    addMultiple(values.shares, multiple, scores.shares);
    addMultiple(values.rest, multiple, scores.rest);
    const variance = squares / ((1 - control) * freedom + control * cross);
    const logScale = constant(Math.log(Math.min(SCALE.most, Math.max(SCALE.least, Math.sqrt(variance) || 1))));
    return this.fitLead(values.shares, values.rest, logScale);
  }

  /** The mean is the linear function with these shares of the basis, each shrunk by the noise in `rest`. */
  private fitLead(shares: Float64Array, rest: Float64Array, logScale: Terms): Residuals {
    const noise = (SHRINKAGE * inflationOf(rest) * quickDot(rest, rest)) / (this.count - shares.length);
    const least = 0.1 * this.leastGain * this.count * Math.exp(2 * logScale.intercept);
    const shrunk = shares.map((share, j) =>
      j === 0 ? share : share ** 2 > Math.max(noise, least) ? share - noise / share : 0,
    );
    const coefficients = this.basis.coefficients(shrunk);
    const features = this.parents.map((parent) => FEATURES * parent + linear);
    this.lead = termsOf(0, features, coefficients.subarray(1));
    return new Residuals(this.sample, { mean: { ...this.lead, intercept: coefficients[0] }, logScale });
  }

  /** One step for the log scale, which returns what it was fitted to. A rough step compares sizes on a log scale, which suits a start far from the fit. */
  private fitScale(isRough: boolean): Float64Array {
    const { columns } = this;
    const { z, zScore, control, controlled, law } = this.now;
    const pulls = columns.scratch();
    for (let t = 0; t < pulls.length; t++) {
      const pull = isRough
        ? 0.3 * Math.log((z[t] * z[t] + 0.05) / (zScore[t] * zScore[t] + 0.05))
        : 0.5 * (z[t] * controlled[t] - (1 - control));
      pulls[t] = Math.min(MAX_PULL, Math.max(-MAX_PULL, pull));
    }
    const response = columns.plus(columns.sumOf(law.logScale), 1, pulls);
    const features = this.featuresOf(this.rank(response, [linear, bend]));
    const coefficients = selectTerms({
      response,
      candidates: [columns.ones, ...features.map((feature) => columns.feature(feature))],
      forced: 1,
      inflation: inflationOf(pulls),
      leastGain: this.leastGain,
    });
    if (!coefficients.every(Number.isFinite)) return response;
    const logScale = termsOf(coefficients[0], features, coefficients.subarray(1));
    if (logScale.features.length > 0 || law.logScale.features.length > 0) this.change({ logScale });
    return response;
  }

  /** The first factor's sd is guessed to be the parent that the rough scale follows most, or its inverse. */
  private fitFactors(logScales: Float64Array): Residuals | undefined {
    const { columns, parents, lead } = this;
    const isScale = (parent: number): boolean =>
      this.hints.influence[parent] > SCALING.influence && columns.sds[parent] > SCALING.sd;
    const isSeen = this.now.law.logScale.features.length > 0;
    if (!isSeen && !this.screened.some(isScale)) return undefined;
    const ranked = this.rank(logScales, [linear]);
    const hubs = [...new Set([ranked.find(isScale) ?? ranked[0], ...ranked])].slice(0, CANDIDATES.factorScales);
    const slope = quickDot(logScales, columns.values[hubs[0]]) / this.count;
    const signs = isSeen ? [slope < 0 ? -1 : 1] : [1, -1];
    // The parent may be the logarithm of an sd, or of a variance or a precision.
    const sizes = [1, 0.5].map((power) =>
      Math.max(power * Math.abs(slope), Math.min(MAX_GUESS, power * columns.sds[hubs[0]])),
    );
    const guesses = signs
      .flatMap((sign) => sizes.map((size) => termsOf(0, [FEATURES * hubs[0] + linear], [sign * size])))
      .flatMap((logScale) => [false, true].map((isFirstScaled) => ({ logScale, isFirstScaled })));
    const isFew = parents.length <= CANDIDATES.factorMeans;
    const likeliest = isFew ? parents : this.rank(columns.sumOf(lead), [linear]).slice(0, CANDIDATES.factorMeans);
    const ofMeans = likeliest.map((parent) => termsOf(0, [FEATURES * parent + linear], [1]));
    const ofScales = hubs.map((hub) => FEATURES * hub + linear);
    const candidates = { ofScales, ofMeans: isFew ? ofMeans : [lead, ...ofMeans], leastGain: this.leastGain };
    const { second, logScale } = this.hints.sibling ?? {};
    const isAlike =
      second &&
      logScale?.features.includes(ofScales[0]) &&
      logScale.features.every((feature) => ofScales.includes(feature));
    const alike =
      isAlike &&
      logScale &&
      fitFactors(
        this.sample,
        this.now,
        [{ logScale: { ...logScale, intercept: 0 }, isFirstScaled: second.isFirstScaled }],
        candidates,
      );
    return alike && alike.divergence < this.now.divergence
      ? alike
      : fitFactors(this.sample, this.now, guesses, candidates);
  }

  /** Weighted least squares on the linear mean, bends of the likeliest parents, and a product. */
  private fitMean(): void {
    const { columns, lead } = this;
    const { scales, controlled, law } = this.now;
    const leads = columns.sumOf(lead);
    const unexplained = columns.over(controlled, scales);
    const features = this.featuresOf(this.rank(unexplained, [linear, bend]));
    const gains = this.rank(columns.times(unexplained, leads), [linear])
      .slice(0, lead.features.length > 0 ? CANDIDATES.gain : 0)
      .flatMap((parent) => [FEATURES * parent + linear, FEATURES * parent + step]);
    // With few parents each is a candidate, and the linear mean would only bring in those that are not wanted.
    const groups = [
      [columns.ones, this.parents.length > CANDIDATES.linear ? leads : columns.ones],
      features.map((feature) => columns.feature(feature)),
      gains.map((feature) => columns.times(leads, columns.feature(feature))),
    ];
    const isEven = law.logScale.features.length === 0;
    const coefficients = selectTerms({
      response: columns.over(this.controlledValues(), scales),
      candidates: groups.flat().map((candidate) => columns.over(candidate, scales)),
      forced: 2,
      inflation: inflationOf(controlled),
      leastGain: 2 * this.leastGain,
    });
    // With no new term and even weights this would only undo the shrinkage of the linear mean.
    const isNew = coefficients.subarray(2).some((coefficient) => coefficient !== 0);
    if (!coefficients.every(Number.isFinite) || (!isNew && isEven)) return;
    const rest = [...coefficients];
    const [[intercept, ofLead], ofFeatures, ofGains] = groups.map((group) => rest.splice(0, group.length));
    const bends = termsOf(intercept, features, ofFeatures);
    const gain = termsOf(ofLead, gains, ofGains);
    this.change(
      gain.features.length > 0 ? { mean: bends, product: { gain, lead } } : { mean: plus(bends, ofLead, lead) },
    );
  }

  private change(parts: Partial<Law>): void {
    this.now = new Residuals(this.sample, { ...this.now.law, ...parts });
  }

  /** The screened parents, by how far one of these features of each goes with the values. */
  private rank(values: Float64Array, kinds: number[]): number[] {
    const { columns, count } = this;
    const centred = columns.plus(values, -quickDot(values, columns.ones) / count, columns.ones);
    // Of a standard normal, the bend has about this share of the sd.
    const weightOf = (kind: number): number => (kind === bend ? 1 / 0.4 : 1);
    const strengths = this.screened.map((parent) =>
      Math.max(
        ...kinds.map((kind) => weightOf(kind) * Math.abs(quickDot(centred, columns.feature(FEATURES * parent + kind)))),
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
    const { control, scales, zScore } = this.now;
    return this.columns.plus(this.sample.u, control, this.columns.times(scales, zScore));
  }
}
