/** A sparse linear function of features. */
export interface Terms {
  intercept: number;
  features: number[];
  coefficients: number[];
}

/** Far from the fitted points a linear log scale would overflow. */
const MAX_LOG_SCALE = 40;

export function clampLogScale(logScale: number): number {
  return Math.min(MAX_LOG_SCALE, Math.max(-MAX_LOG_SCALE, logScale));
}

/** Many `Terms` over one list of features, as the compressed rows of a sparse matrix. */
export class TermRows {
  /** The features' values, which the owner sets before it asks for a row that uses them. */
  readonly features: Float64Array;
  readonly intercepts: Float64Array;
  /** The terms of row r are those from `rowStart[r]` up to `rowStart[r + 1]`. */
  private readonly rowStart: Int32Array;
  private readonly termFeature: Int32Array;
  private readonly termCoefficient: Float64Array;

  constructor(rows: readonly Terms[], featureCount: number) {
    this.features = new Float64Array(featureCount);
    this.intercepts = Float64Array.from(rows, (row) => row.intercept);
    this.rowStart = new Int32Array(rows.length + 1);
    rows.forEach((row, r) => {
      this.rowStart[r + 1] = this.rowStart[r] + row.features.length;
    });
    this.termFeature = new Int32Array(this.rowStart[rows.length]);
    this.termCoefficient = new Float64Array(this.termFeature.length);
    rows.forEach((row, r) => {
      this.termFeature.set(row.features, this.rowStart[r]);
      this.termCoefficient.set(row.coefficients, this.rowStart[r]);
    });
  }

  isConstant(row: number): boolean {
    return this.rowStart[row] === this.rowStart[row + 1];
  }

  /** A row's value, less its intercept. */
  varying(row: number): number {
    const { termCoefficient, termFeature, features } = this;
    let sum = 0;
    for (let t = this.rowStart[row], end = this.rowStart[row + 1]; t < end; t++) {
      sum += termCoefficient[t] * features[termFeature[t]];
    }
    return sum;
  }

  /** Adds `adjoint` times the row's gradient with respect to the features to `adjoints`. */
  pullBack(row: number, adjoint: number, adjoints: Float64Array): void {
    const { termCoefficient, termFeature } = this;
    for (let t = this.rowStart[row], end = this.rowStart[row + 1]; t < end; t++) {
      adjoints[termFeature[t]] += adjoint * termCoefficient[t];
    }
  }
}
