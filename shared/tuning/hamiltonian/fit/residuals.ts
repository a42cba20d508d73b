import { addMultiple, quickDot } from "../../../math/vectors.js";
import type { SmoothConditional } from "../../../sampler/references/conditional-shape.js";
import {
  firstShare,
  meanOfFactors,
  ofFirstLogScale,
  ofSecondLogScale,
} from "../../../sampler/references/two-factors.js";
import type { Columns } from "./columns.js";
import { scaled, shifted } from "./terms.js";

/** A coordinate's mean and sd, given its parents. */
export type Law = Omit<SmoothConditional, "coordinate" | "warp">;

/** A standardized coordinate and its score, at each draw. */
export interface Sample {
  columns: Columns;
  u: Float64Array;
  score: Float64Array;
}

/** The same mean, and an sd that is exp(logFactor) times as large. */
export function widened(law: Law, logFactor: number): Law {
  const { mean, logScale, second } = law;
  return {
    ...law,
    mean: second?.isFirstScaled ? scaled(mean, Math.exp(-logFactor)) : mean,
    logScale: shifted(logScale, logFactor),
    ...(second && { second: { ...second, logScale: shifted(second.logScale, logFactor) } }),
  };
}

/** How a law fits the draws. Its arrays are the columns' scratch. */
export class Residuals {
  /** At each draw: the sd, the standardized residual z, its score, and z + control × that score. */
  readonly scales: Float64Array;
  readonly z: Float64Array;
  readonly zScore: Float64Array;
  readonly controlled: Float64Array;
  /** The squared correlation of z and its score: 1 if the law is exact, and near 0 if the score is all noise. */
  readonly control: number;
  /** With two factors: the first one's share of the precision, and its mean. */
  private readonly first: { shares: Float64Array; means: Float64Array; scales: Float64Array } | undefined;

  constructor(
    private readonly sample: Sample,
    readonly law: Law,
  ) {
    const { columns, u, score } = sample;
    const { product, second } = law;
    let means = columns.sumOf(law.mean);
    let scales = columns.expOf(law.logScale);
    if (product)
      means = columns.plus(means, 1, columns.times(columns.sumOf(product.gain), columns.sumOf(product.lead)));
    if (second) {
      const first = {
        shares: columns.scratch(),
        means: second.isFirstScaled ? columns.times(means, scales) : means,
        scales,
      };
      const [secondMeans, secondScales] = [columns.sumOf(second.mean), columns.expOf(second.logScale)];
      [means, scales] = [columns.scratch(), columns.scratch()];
      for (let t = 0; t < u.length; t++) {
        const ratio = first.scales[t] / secondScales[t];
        first.shares[t] = firstShare(ratio);
        scales[t] = first.scales[t] * Math.sqrt(first.shares[t]);
        means[t] = meanOfFactors(first.shares[t], ratio, first.means[t], secondMeans[t]);
      }
      this.first = first;
    }
    this.scales = scales;
    this.z = columns.over(columns.plus(u, -1, means), scales);
    this.zScore = columns.times(score, scales);
    const cross = -quickDot(this.z, this.zScore);
    this.control =
      cross > 0 ? Math.min(1, cross ** 2 / (quickDot(this.z, this.z) * quickDot(this.zScore, this.zScore))) || 0 : 0;
    this.controlled = columns.plus(this.z, this.control, this.zScore);
  }

  /** Fisher's divergence of z from a standard normal. It is 0 if the law is exact. */
  get divergence(): number {
    const gaps = this.sample.columns.plus(this.z, 1, this.zScore);
    return quickDot(gaps, gaps) / gaps.length;
  }

  /** With the sd set so that z has variance 1. */
  levelled(): Residuals {
    const { z, zScore, control } = this;
    const variance =
      quickDot(z, z) / Math.max(0.01 * z.length, (1 - control) * z.length - control * quickDot(z, zScore));
    return variance > 0 && variance < Infinity
      ? new Residuals(this.sample, widened(this.law, 0.5 * Math.log(variance)))
      : this;
  }

  /** Changes the parents' scores to what they are with this coordinate's z held, and not its value. */
  passScoreOn(scores: Float64Array[]): void {
    const { columns, score } = this.sample;
    const { mean, logScale, product, second } = this.law;
    let ofMean = score;
    let ofLogScale = columns.plus(columns.ones, 1, columns.times(this.z, this.zScore));
    if (second && this.first) {
      const { shares, means, scales } = this.first;
      const others = columns.plus(columns.ones, -1, shares);
      ofMean = columns.times(score, shares);
      const gaps = columns.plus(means, -1, columns.sumOf(second.mean));
      const [ofFirst, ofSecond] = [columns.scratch(), columns.scratch()];
      for (let t = 0; t < gaps.length; t++) {
        ofFirst[t] = ofFirstLogScale(shares[t], gaps[t], ofMean[t], ofLogScale[t]);
        ofSecond[t] = ofSecondLogScale(shares[t], gaps[t], ofMean[t], ofLogScale[t]);
      }
      columns.addToScores(second.mean, columns.times(score, others), scores);
      columns.addToScores(second.logScale, ofSecond, scores);
      ofLogScale = ofFirst;
      if (second.isFirstScaled) {
        addMultiple(ofLogScale, 1, columns.times(ofMean, means));
        ofMean = columns.times(ofMean, scales);
      }
    }
    columns.addToScores(mean, ofMean, scores);
    columns.addToScores(logScale, ofLogScale, scores);
    if (!product) return;
    columns.addToScores(product.gain, columns.times(ofMean, columns.sumOf(product.lead)), scores);
    columns.addToScores(product.lead, columns.times(ofMean, columns.sumOf(product.gain)), scores);
  }
}
