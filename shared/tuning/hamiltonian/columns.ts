import { addMultiple, dot } from "../../math/vectors.js";
import type { Terms } from "../../sampler/references/component.js";
import { SMOOTH_FEATURES } from "../../sampler/references/conditional.js";
import type { Cloud, Draw } from "./draws.js";

const { linear, bend, count: FEATURES } = SMOOTH_FEATURES;
/** A coordinate's influence is judged on this many of its neighbours, and scaled up. */
const JUDGED_NEIGHBOURS = 64;

/** The scores by coordinate, with respect to the standardized coordinates. */
export function scoreColumns(draws: readonly Draw[], { sd }: Cloud): Float64Array[] {
  return Array.from(sd, (scale, k) => {
    const column = new Float64Array(draws.length);
    for (let t = 0; t < draws.length; t++) column[t] = draws[t].score[k] * scale;
    return column;
  });
}

/** The draws by coordinate, standardized, and the features of the conditional family at them. */
export class Columns {
  readonly values: Float64Array[];
  readonly ones: Float64Array;
  private readonly bent = new Map<number, Float64Array>();

  constructor(draws: readonly Draw[], { mean, sd }: Cloud) {
    this.ones = new Float64Array(draws.length).fill(1);
    this.values = Array.from(sd, (scale, k) => {
      const column = new Float64Array(draws.length);
      for (let t = 0; t < draws.length; t++) column[t] = (draws[t].x[k] - mean[k]) / scale;
      return column;
    });
  }

  feature(feature: number): Float64Array {
    const kind = feature % FEATURES;
    const values = this.values[Math.floor(feature / FEATURES)];
    if (kind === linear) return values;
    const known = this.bent.get(feature);
    if (known) return known;
    const column = values.map((u) => (kind === bend ? Math.sqrt(1 + u * u) : u / Math.sqrt(1 + u * u)));
    this.bent.set(feature, column);
    return column;
  }

  /** The terms' value at each draw. */
  sumOf({ intercept, features, coefficients }: Terms): Float64Array {
    const total = new Float64Array(this.ones.length).fill(intercept);
    for (let i = 0; i < features.length; i++) addMultiple(total, coefficients[i], this.feature(features[i]));
    return total;
  }

  /** Adds `adjoint` times the terms' derivative to the score of each coordinate that they use. */
  addToScores({ features, coefficients }: Terms, adjoint: Float64Array, scores: Float64Array[]): void {
    features.forEach((feature, i) => {
      const [k, kind] = [Math.floor(feature / FEATURES), feature % FEATURES];
      if (kind === linear) {
        addMultiple(scores[k], coefficients[i], adjoint);
        return;
      }
      const [roots, u, score] = [this.feature(FEATURES * k + bend), this.values[k], scores[k]];
      for (let t = 0; t < u.length; t++) {
        const slope = kind === bend ? u[t] / roots[t] : 1 / (roots[t] * roots[t] * roots[t]);
        score[t] += coefficients[i] * slope * adjoint[t];
      }
    });
  }

  /** How far each coordinate acts as a scale: its squared correlations with the sizes of its neighbours' scores, summed. */
  influence(scores: Float64Array[], neighbours: Set<number>[]): Float64Array {
    const { ones } = this;
    const sizes = scores.map((score) => {
      const size = new Float64Array(score.length);
      for (let t = 0; t < size.length; t++) size[t] = Math.sqrt(Math.abs(score[t]));
      addMultiple(size, -dot(size, ones) / ones.length, ones);
      return { size, squares: dot(size, size) * ones.length };
    });
    return Float64Array.from(neighbours, (set, k) => {
      let [total, judged] = [0, 0];
      for (const other of set) {
        total += dot(this.values[k], sizes[other].size) ** 2 / sizes[other].squares || 0;
        if (++judged === JUDGED_NEIGHBOURS) break;
      }
      return judged === 0 ? 0 : (total * set.size) / judged;
    });
  }
}
