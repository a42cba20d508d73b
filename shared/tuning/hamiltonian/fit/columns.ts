import { addMultiple } from "../../../math/vectors.js";
import { SMOOTH_FEATURES } from "../../../sampler/references/conditional-shape.js";
import { clampLogScale, type Terms } from "../../../sampler/references/terms.js";
import type { Cloud, Draw } from "../draws.js";

const { linear, bend, count: FEATURES } = SMOOTH_FEATURES;

/** The scores by coordinate, with respect to the standardized coordinates. */
export function scoreColumns(draws: readonly Draw[], { sd }: Cloud): Float64Array[] {
  return Array.from(sd, (scale, k) => {
    const column = new Float64Array(draws.length);
    for (let t = 0; t < draws.length; t++) column[t] = draws[t].score[k] * scale;
    return column;
  });
}

/**
 * The draws by coordinate, standardized, the features of the conditional family at them, and arithmetic on such columns.
 * A result is scratch: it must not be changed, and lasts until `release`.
 */
export class Columns {
  readonly values: Float64Array[];
  readonly ones: Float64Array;
  readonly sds: Float64Array;
  private readonly pool: Float64Array[] = [];
  private used = 0;
  private readonly sums = new Map<Terms, Float64Array>();
  private readonly exps = new Map<Terms, Float64Array>();
  private readonly bent = new Map<number, Float64Array>();

  constructor(draws: readonly Draw[], { mean, sd }: Cloud) {
    this.sds = sd;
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

  scratch(): Float64Array {
    this.pool[this.used] ??= new Float64Array(this.ones.length);
    return this.pool[this.used++];
  }

  release(): void {
    this.used = 0;
    this.sums.clear();
    this.exps.clear();
  }

  /** a + factor × b. */
  plus(a: Float64Array, factor: number, b: Float64Array): Float64Array {
    const out = this.scratch();
    for (let t = 0; t < out.length; t++) out[t] = a[t] + factor * b[t];
    return out;
  }

  times(a: Float64Array, b: Float64Array): Float64Array {
    const out = this.scratch();
    for (let t = 0; t < out.length; t++) out[t] = a[t] * b[t];
    return out;
  }

  over(a: Float64Array, b: Float64Array): Float64Array {
    const out = this.scratch();
    for (let t = 0; t < out.length; t++) out[t] = a[t] / b[t];
    return out;
  }

  /** The terms' value at each draw. */
  sumOf(terms: Terms): Float64Array {
    const known = this.sums.get(terms);
    if (known) return known;
    const { intercept, features, coefficients } = terms;
    const total = this.scratch().fill(intercept);
    for (let i = 0; i < features.length; i++) addMultiple(total, coefficients[i], this.feature(features[i]));
    this.sums.set(terms, total);
    return total;
  }

  /** The sd at each draw, given the terms of its logarithm. */
  expOf(terms: Terms): Float64Array {
    const known = this.exps.get(terms);
    if (known) return known;
    const { intercept, features } = terms;
    const out = this.scratch().fill(Math.exp(intercept));
    if (features.length > 0) {
      const logs = this.sumOf(terms);
      for (let t = 0; t < out.length; t++) out[t] *= Math.exp(clampLogScale(logs[t] - intercept));
    }
    this.exps.set(terms, out);
    return out;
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
}
