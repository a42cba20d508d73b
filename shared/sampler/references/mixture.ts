import type { Random } from "../../math/random.js";
import { Component, type ComponentShape } from "./component.js";
import { ConditionalComponent } from "./conditional.js";
import type { ConditionalShape } from "./conditional-shape.js";

/** A term this many nats below another is lost in their sum's rounding. */
export const NEGLIGIBLE_GAP = 37;

/** From this many components on, it pays to find the largest first, and to give up sooner on the far ones. */
const MANY_COMPONENTS = 8;
/** Each that is given up then changes the density by under 2e-8 of itself, far below any run's precision. */
const FAR_GAP = 18;

/** A mixture fitted to the posterior, as stored. */
export interface MixtureShape {
  weights: Float64Array;
  /** All of one family. */
  components: (ComponentShape | ConditionalShape)[];
}

export type AnyComponent = Component | ConditionalComponent;

export function isConditional(shape: ComponentShape): shape is ConditionalShape {
  return "family" in shape;
}

export function componentOf(shape: ComponentShape): AnyComponent {
  return isConditional(shape) ? new ConditionalComponent(shape) : new Component(shape);
}

/** The squared distance of x from a centre in its coordinates' scales, or anything above `limit` if it is. */
function squaredDistance({ center, scale }: ComponentShape, x: Float64Array, limit: number): number {
  let total = 0;
  for (let k = 0; k < x.length && total < limit; k++) {
    const u = (x[k] - center[k]) / scale[k];
    total += u * u;
  }
  return total;
}

export class Mixture {
  readonly components: AnyComponent[];
  /** log(weight × density) of each component at the point last evaluated; −∞ may stand for a negligible one. */
  readonly logTerms: Float64Array;
  readonly shapes: ComponentShape[];
  private readonly weights: Float64Array;
  readonly logWeights: Float64Array;
  private readonly residuals: Float64Array;

  constructor({ weights, components }: MixtureShape) {
    this.components = components.map(componentOf);
    this.shapes = components;
    this.weights = weights;
    this.logWeights = weights.map(Math.log);
    this.logTerms = new Float64Array(weights.length);
    this.residuals = new Float64Array(this.components[0].size);
  }

  /** The log density at x. A caller that has one component's log density there already may pass it. */
  logDensity(x: Float64Array, known = -1, knownLogDensity = 0): number {
    const { components, logTerms } = this;
    let top = known < 0 ? -Infinity : this.logWeights[known] + knownLogDensity;
    // Most components of a large mixture are lost in the rounding of the largest, which shows within a few coordinates.
    const first = known < 0 && components.length >= MANY_COMPONENTS ? this.nearest(x) : -1;
    const firstLogDensity = first < 0 ? 0 : components[first].logDensity(x, this.residuals);
    if (first >= 0) top = this.logWeights[first] + firstLogDensity;
    const farGap = components.length >= MANY_COMPONENTS ? FAR_GAP : NEGLIGIBLE_GAP;
    for (let k = 0; k < components.length; k++) {
      const floor = top - farGap - this.logWeights[k];
      const logDensity =
        k === known
          ? knownLogDensity
          : k === first
            ? firstLogDensity
            : components[k].logDensity(x, this.residuals, floor);
      logTerms[k] = this.logWeights[k] + logDensity;
      if (logTerms[k] > top) top = logTerms[k];
    }
    if (components.length === 1 || top === -Infinity) return top;
    let sum = 0;
    for (let k = 0; k < components.length; k++) {
      const gap = logTerms[k] - top;
      if (gap > -NEGLIGIBLE_GAP) sum += gap === 0 ? 1 : Math.exp(gap);
    }
    return top + Math.log(sum);
  }

  /** The component whose centre is nearest, in its own scales. */
  private nearest(x: Float64Array): number {
    let [best, least] = [0, Infinity];
    for (let k = 0; k < this.components.length; k++) {
      const distance = squaredDistance(this.shapes[k], x, least);
      if (distance < least) [best, least] = [k, distance];
    }
    return best;
  }

  draw(random: Random, x: Float64Array): void {
    let k = 0;
    for (let left = random.uniform(); k < this.weights.length - 1; k++) {
      left -= this.weights[k];
      if (left < 0) break;
    }
    this.components[k].draw(random, x, this.residuals);
  }

  /** Draws a component by its responsibility for the point last evaluated, whose log density is given. */
  drawResponsible(random: Random, logDensity: number): number {
    let k = 0;
    for (let left = random.uniform(); k < this.logTerms.length - 1; k++) {
      left -= Math.exp(this.logTerms[k] - logDensity);
      if (left < 0) break;
    }
    return k;
  }

  /** The component most responsible for x. */
  classify(x: Float64Array): number {
    if (this.components.length === 1) return 0;
    this.logDensity(x);
    return this.likeliest();
  }

  /** The same for the point last evaluated. */
  likeliest(): number {
    let best = 0;
    for (let k = 1; k < this.logTerms.length; k++) if (this.logTerms[k] > this.logTerms[best]) best = k;
    return best;
  }
}
