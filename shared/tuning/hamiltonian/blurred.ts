import { randomStream } from "../../math/random.js";
import { mean } from "../../math/statistics.js";
import { addMultiple } from "../../math/vectors.js";
import type { Path } from "../../sampler/path.js";
import { ConditionalComponent } from "../../sampler/references/conditional.js";
import { type ConditionalShape, SMOOTH_FEATURES } from "../../sampler/references/conditional-shape.js";
import type { Terms } from "../../sampler/references/terms.js";
import { ofFirstLogScale, ofSecondLogScale } from "../../sampler/references/two-factors.js";
import type { Slopes } from "../search/ascent.js";
import type { Point } from "../search/surface.js";
import { constant } from "./fit/terms.js";

const { bend, count: FEATURES } = SMOOTH_FEATURES;
/** A coordinate counts as a scale if the sds of this many follow it. */
const LEAST_CHILDREN = 4;

/** Terms to first order about the mean, where a bend is 1 and level, and a step is 0 with slope 1. */
function tangentOf({ intercept, features, coefficients }: Terms): Terms {
  const sloped = [...features.keys()].filter((i) => features[i] % FEATURES !== bend);
  return {
    intercept: features.reduce(
      (total, feature, i) => total + (feature % FEATURES === bend ? coefficients[i] : 0),
      intercept,
    ),
    features: sloped.map((i) => features[i] - (features[i] % FEATURES)),
    coefficients: sloped.map((i) => coefficients[i]),
  };
}

/** The linear map that is nearest to a component's at its mean. Far from there, only a linear one can be trusted. */
function linearized(shape: ConditionalShape): ConditionalShape {
  const conditionals = shape.conditionals.map(({ coordinate, product, second, ...first }) => {
    const [mean, logScale] = [tangentOf(first.mean), tangentOf(first.logScale)];
    let logSd = logScale.intercept;
    const parts: [number, Terms][] = [[1, mean]];
    if (product) parts.push([product.gain.intercept, tangentOf(product.lead)]);
    if (second) {
      const share = 1 / (1 + Math.exp(2 * (logSd - second.logScale.intercept)));
      const unit = second.isFirstScaled ? Math.exp(logSd) : 1;
      const gap = unit * mean.intercept - second.mean.intercept;
      const stretched = second.isFirstScaled ? share * unit * mean.intercept : 0;
      parts[0][0] = share * unit;
      parts.push(
        [1 - share, second.mean],
        [stretched + ofFirstLogScale(share, gap, share, 0), logScale],
        [ofSecondLogScale(share, gap, share, 0), second.logScale],
      );
      logSd += 0.5 * Math.log(share);
    }
    const features = parts.flatMap(([, terms]) => terms.features);
    const coefficients = parts.flatMap(([factor, terms]) =>
      terms.coefficients.map((coefficient) => factor * coefficient),
    );
    return { coordinate, mean: { intercept: 0, features, coefficients }, logScale: constant(logSd) };
  });
  return { ...shape, conditionals };
}

/** A rotation would cost a climb more than it saves. */
function diagonalOf(shape: ConditionalShape): ConditionalShape {
  const conditionals = shape.conditionals.map(({ coordinate }) => ({
    coordinate,
    mean: constant(0),
    logScale: constant(0),
  }));
  return { ...shape, conditionals, rotation: undefined };
}

/** The coordinates whose sd follows another, and which are no scale themselves. */
function effectsOf({ conditionals, rotation }: ConditionalShape): number[] {
  const scaled = conditionals.filter(({ logScale }) => logScale.features.length > 0);
  const children = new Map<number, number>();
  for (const { logScale } of scaled) {
    for (const parent of new Set(logScale.features.map((feature) => Math.floor(feature / FEATURES))))
      children.set(parent, (children.get(parent) ?? 0) + 1);
  }
  return [...scaled.map(({ coordinate }) => coordinate), ...(rotation?.coordinates ?? [])].filter(
    (k) => (children.get(k) ?? 0) < LEAST_CHILDREN,
  );
}

/**
 * The surface on which a large model is climbed: the mean of the log posterior at x ± a fixed offset, in coordinates
 * that a known mode makes round. The density itself has no useful peak in a hierarchical model, since it grows without
 * bound as a scale shrinks and the effects gather. With the offset they cannot gather. Other coordinates have none,
 * since it would hide a mode that is narrow in them.
 */
export class BlurredSurface implements Slopes {
  readonly between: Float64Array;
  /** The whole state last placed. Its integers are held. */
  readonly x: Float64Array;
  private readonly map: ConditionalComponent;
  private readonly offset: Float64Array;
  private readonly sides: number[];
  private readonly shifted: Float64Array;

  constructor(
    private readonly path: Path,
    shape: ConditionalShape,
    heldSd: Float64Array,
  ) {
    const signs = randomStream(0, "blur");
    this.map = new ConditionalComponent(shape.rotation ? diagonalOf(shape) : linearized(shape));
    this.offset = new Float64Array(heldSd.length);
    for (const k of effectsOf(shape)) this.offset[k] = signs.coarse() < 0.5 ? -heldSd[k] : heldSd[k];
    this.sides = this.offset.some((value) => value !== 0) ? [-1, 1] : [0];
    this.between = new Float64Array(this.map.size);
    this.x = new Float64Array(heldSd.length);
    this.shifted = new Float64Array(heldSd.length);
  }

  locate(x: Float64Array): Float64Array {
    const y = new Float64Array(this.map.size);
    this.map.logDensity(x, y);
    return y;
  }

  place(y: Float64Array): void {
    this.map.place(y, this.x);
  }

  height(y: Float64Array): number {
    this.place(y);
    return mean(this.sides.map((side) => this.at(side, false)));
  }

  slope({ y }: Point): Float64Array {
    const [gradient, slope] = [new Float64Array(this.x.length), new Float64Array(y.length)];
    this.place(y);
    for (const side of this.sides)
      if (this.at(side, true) > -Infinity) addMultiple(gradient, 1 / this.sides.length, this.path.score);
    this.map.pullBack(gradient, y, slope);
    return slope;
  }

  private at(side: number, withScore: boolean): number {
    this.shifted.set(this.x);
    addMultiple(this.shifted, side, this.offset);
    return this.path.logPosterior(this.shifted, withScore);
  }
}
