import type { Random } from "../../math/random.js";
import type { Target } from "../../model/target.js";
import { type Mixture, NEGLIGIBLE_GAP } from "./mixture.js";
import type { Chart, Charts, Reference } from "./reference.js";

/** A mixture fitted to the posterior, with a share of the prior that bounds the posterior's density over its own. */
export class FittedReference implements Reference, Charts {
  readonly charts: Charts = this;
  private readonly logPriorOdds: number;
  private readonly logMixtureShare: number;
  /** Of the mixture at the point last evaluated, and of the chart's component at the point last placed. */
  private logMixture = Number.NaN;
  private logPlaced = Number.NaN;

  constructor(
    private readonly target: Target,
    private readonly mixture: Mixture,
    private readonly priorShare: number,
  ) {
    this.logPriorOdds = Math.log(priorShare / (1 - priorShare));
    this.logMixtureShare = Math.log1p(-priorShare);
  }

  draw(random: Random, x: Float64Array): void {
    if (random.uniform() >= this.priorShare) this.mixture.draw(random, x);
    else this.target.drawPrior(random, x);
  }

  logDensity(x: Float64Array, logPrior: number, placed?: Chart): number {
    const logMixture = this.mixture.logDensity(x, placed === undefined ? -1 : placed.index, this.logPlaced);
    this.logMixture = logMixture;
    return this.withPrior(logMixture, logPrior);
  }

  /** The log density where the mixture and the prior have these. */
  withPrior(logMixture: number, logPrior: number): number {
    const gap = this.logPriorOdds + logPrior - logMixture;
    if (gap > NEGLIGIBLE_GAP) return this.logMixtureShare + (this.logPriorOdds + logPrior);
    return this.logMixtureShare + (logMixture + (gap < -NEGLIGIBLE_GAP ? 0 : Math.log(1 + Math.exp(gap))));
  }

  /** The chart is a component, drawn by its responsibility for x. */
  open(x: Float64Array, random: Random, chart: Chart): boolean {
    const { mixture } = this;
    const { components } = mixture;
    this.logMixture =
      components.length === 1 ? mixture.logDensity(x, 0, components[0].logDensity(x, chart.z)) : mixture.logDensity(x);
    if (this.logMixture === -Infinity) return false;
    chart.index = mixture.drawResponsible(random, this.logMixture);
    if (components.length > 1) components[chart.index].logDensity(x, chart.z);
    chart.logFactor = this.logFactor(chart);
    return true;
  }

  place({ index, z }: Chart, x: Float64Array): void {
    this.logPlaced = this.mixture.components[index].place(z, x);
  }

  logFactor({ index }: Chart): number {
    const { mixture } = this;
    return mixture.logTerms[index] - this.logMixture + mixture.components[index].logJacobian;
  }
}
