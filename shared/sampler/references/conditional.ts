import type { Random } from "../../math/random.js";
import { sum } from "../../math/statistics.js";
import { dot } from "../../math/vectors.js";
import { type ComponentShape, type Conditional, clampLogScale, type Terms } from "./component.js";
import { drawInteger, logMassOfInteger } from "./integer-table.js";
import { Rotation, type RotationShape } from "./rotation.js";
import { unwarped, type Warp, warpCurvature, warped, warpSlope } from "./warp.js";

/**
 * Each standardized coordinate u gives three features, at 3·coordinate + these offsets: u, √(1 + u²) and u/√(1 + u²).
 * They are smooth, for the sake of trajectories, and none grows faster than u.
 */
export const SMOOTH_FEATURES = { linear: 0, bend: 1, step: 2, count: 3 } as const;

/** u = mean + gain·lead + σ·w, where σ = exp(logScale) and w is a standard normal or its warp. */
export interface SmoothConditional extends Conditional {
  /** Lets the pull of some coordinates depend on others, as that of a group's mean does on the groups' spread. */
  product?: { gain: Terms; lead: Terms };
  /**
   * In place of a product: a second normal factor, as an effect has one from its prior and one from its data. Their
   * precisions add, and weigh their means. With `isFirstScaled` the first one's mean is in units of its sd, as that of
   * the data's factor is for a non-centred effect.
   */
  second?: { mean: Terms; logScale: Terms; isFirstScaled: boolean };
  warp?: Warp;
}

/** A component of the conditional family, as stored. `center` and `scale` are the posterior's means and sds. */
export interface ConditionalShape extends ComponentShape {
  family: "conditional";
  conditionals: SmoothConditional[];
  /** With this, the conditionals are of the rotated coordinates, which have these means and sds. No integer has one. */
  rotation?: RotationShape & Pick<ComponentShape, "center" | "scale">;
}

/** The rows of terms of conditional j start at ROWS·j. A product and a second factor use the same two. */
const [MEAN, LOG_SCALE, GAIN, LEAD, ROWS] = [0, 1, 2, 3, 4];
const [SECOND_MEAN, SECOND_LOG_SCALE] = [GAIN, LEAD];
const [PLAIN, PRODUCT, FACTORS, SCALED_FACTORS] = [0, 1, 2, 3];
const NO_TERMS: Terms = { intercept: 0, features: [], coefficients: [] };
/** A running product of slopes is turned into a logarithm outside these. */
const [SMALL, LARGE] = [1e-100, 1e100];

/**
 * The conditional family: a sparse triangular map between a state x and independent standard normals z, in an order
 * that puts hyperparameters first. It has the members of `Component`, and carries gradients from x to z.
 */
export class ConditionalComponent {
  readonly size: number;
  /** log |dx/dz| at the point last mapped, up to a constant. */
  logJacobian = 0;
  private readonly frame: Pick<ComponentShape, "center" | "scale">;
  private readonly rotation: Rotation | undefined;
  private readonly turned: Float64Array;
  private readonly order: Int32Array;
  private readonly warps: (Warp | undefined)[];
  private readonly forms: Uint8Array;
  private readonly rowStart: Int32Array;
  private readonly termFeature: Int32Array;
  private readonly termCoefficient: Float64Array;
  private readonly intercepts: Float64Array;
  /** By coordinate: whether a term uses a feature of it other than the linear one. */
  private readonly isBent: Uint8Array;
  private readonly features: Float64Array;
  private readonly adjoints: Float64Array;
  /** At the point last mapped: by row, where a log scale's holds the sd, and by conditional. */
  private readonly rowValues: Float64Array;
  private readonly scales: Float64Array;
  /** The first factor's share of the precision. */
  private readonly shares: Float64Array;
  /** By row: exp(intercept). */
  private readonly fixedScales: Float64Array;
  private readonly logConstant: number;
  private slopeProduct = 1;

  constructor(private readonly shape: ConditionalShape) {
    this.frame = shape.rotation ?? shape;
    const { conditionals } = shape;
    const { scale } = this.frame;
    this.rotation = shape.rotation && new Rotation(shape.rotation);
    this.turned = new Float64Array(scale.length);
    this.size = conditionals.length;
    this.order = Int32Array.from(conditionals, ({ coordinate }) => coordinate);
    this.warps = conditionals.map(({ warp }) => warp);
    this.forms = Uint8Array.from(conditionals, ({ product, second }) =>
      second ? FACTORS + Number(second.isFirstScaled) : product ? PRODUCT : PLAIN,
    );
    const rows = conditionals.flatMap(({ mean, logScale, product, second }) => [
      mean,
      logScale,
      second?.mean ?? product?.gain ?? NO_TERMS,
      second?.logScale ?? product?.lead ?? NO_TERMS,
    ]);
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
    this.intercepts = Float64Array.from(rows, (row) => row.intercept);
    this.isBent = new Uint8Array(scale.length);
    for (const feature of this.termFeature) if (feature % 3 !== 0) this.isBent[Math.floor(feature / 3)] = 1;
    this.features = new Float64Array(SMOOTH_FEATURES.count * scale.length);
    this.adjoints = new Float64Array(this.features.length);
    this.fixedScales = this.intercepts.map(Math.exp);
    this.rowValues = new Float64Array(rows.length);
    this.scales = new Float64Array(this.size);
    this.shares = new Float64Array(this.size);
    const logVolume = sum(conditionals.map((c) => Math.log(scale[c.coordinate]) + c.logScale.intercept));
    this.logConstant = -0.5 * this.size * Math.log(2 * Math.PI) - logVolume;
  }

  /** The normalized log density at x. Writes x's standard coordinates into z. */
  logDensity(x: Float64Array, z: Float64Array): number {
    const { order, warps } = this;
    const { center, scale } = this.frame;
    const logMass = this.begin(x);
    const y = this.rotation?.forward(x, this.turned) ?? x;
    for (let j = 0; j < order.length; j++) {
      const k = order[j];
      const u = (y[k] - center[k]) / scale[k];
      const w = (u - this.meanOf(j)) / this.scales[j];
      const warp = warps[j];
      z[j] = warp === undefined ? w : unwarped(warp, w);
      if (warp !== undefined) this.stretch(warpSlope(warp, z[j]));
      this.setFeatures(k, u);
    }
    return logMass + this.end(z);
  }

  /** The part of the log density that some conditionals give at the point last mapped, which is x, once an integer there has another value. */
  logDensityGiven(x: Float64Array, index: number, value: number, conditionals: number[]): number {
    const { center, scale } = this.frame;
    this.setFeatures(index, (value - center[index]) / scale[index]);
    this.logJacobian = 0;
    this.slopeProduct = 1;
    let squares = 0;
    for (const j of conditionals) {
      const k = this.order[j];
      const w = ((x[k] - center[k]) / scale[k] - this.meanOf(j)) / this.scales[j];
      const warp = this.warps[j];
      const z = warp === undefined ? w : unwarped(warp, w);
      if (warp !== undefined) this.stretch(warpSlope(warp, z));
      squares += z * z;
    }
    return -0.5 * squares - this.logJacobian - Math.log(this.slopeProduct);
  }

  /** Writes the continuous coordinates that z maps to into x, and returns the log density there. */
  place(z: Float64Array, x: Float64Array): number {
    const { order, warps } = this;
    const { center, scale } = this.frame;
    const logMass = this.begin(x);
    for (let j = 0; j < order.length; j++) {
      const k = order[j];
      const warp = warps[j];
      if (warp !== undefined) this.stretch(warpSlope(warp, z[j]));
      const u = this.meanOf(j) + this.scales[j] * (warp === undefined ? z[j] : warped(warp, z[j]));
      this.setFeatures(k, u);
      x[k] = center[k] + scale[k] * u;
    }
    this.rotation?.back(x, x);
    return logMass + this.end(z);
  }

  /** Given the gradient of f(x) at the z last placed, writes that of f(x(z)) + log |dx/dz| into `out`. */
  pullBack(gradient: Float64Array, z: Float64Array, out: Float64Array): void {
    const { order, warps, features, adjoints, rowValues, isBent } = this;
    const { scale } = this.frame;
    const slopes = this.rotation?.forward(gradient, this.turned) ?? gradient;
    adjoints.fill(0);
    for (let j = order.length - 1; j >= 0; j--) {
      const k = order[j];
      let ofU = slopes[k] * scale[k] + adjoints[3 * k];
      if (isBent[k]) {
        const root = features[3 * k + 1];
        ofU += adjoints[3 * k + 1] * features[3 * k + 2] + adjoints[3 * k + 2] / (root * root * root);
      }
      const ofW = ofU * this.scales[j];
      const warp = warps[j];
      let w = z[j];
      out[j] = ofW;
      if (warp !== undefined) {
        const slope = warpSlope(warp, z[j]);
        w = warped(warp, z[j]);
        out[j] = ofW * slope + warpCurvature(warp, z[j]) / slope;
      }
      const row = ROWS * j;
      const form = this.forms[j];
      let ofMean = ofU;
      let ofLogScale = ofW * w + 1;
      if (form === PRODUCT) {
        this.addToRow(row + GAIN, ofU * rowValues[row + LEAD]);
        this.addToRow(row + LEAD, ofU * rowValues[row + GAIN]);
      } else if (form !== PLAIN) {
        const share = this.shares[j];
        ofMean *= share;
        const moved = 2 * ofMean * (1 - share) * (rowValues[row + MEAN] - rowValues[row + SECOND_MEAN]);
        this.addToRow(row + SECOND_MEAN, ofU - ofMean);
        this.addToRow(row + SECOND_LOG_SCALE, ofLogScale * (1 - share) + moved);
        ofLogScale = ofLogScale * share - moved;
        if (form === SCALED_FACTORS) {
          ofLogScale += ofMean * rowValues[row + MEAN];
          ofMean *= rowValues[row + LOG_SCALE];
        }
      }
      this.addToRow(row + MEAN, ofMean);
      this.addToRow(row + LOG_SCALE, ofLogScale);
    }
  }

  /** Writes a draw into x; z is scratch. */
  draw(random: Random, x: Float64Array, z: Float64Array): void {
    for (const table of this.shape.tables) x[table.coordinate] = drawInteger(table, random);
    random.fillNormal(z);
    this.place(z, x);
  }

  private begin(x: Float64Array): number {
    const { tables } = this.shape;
    const { center, scale } = this.frame;
    this.logJacobian = 0;
    this.slopeProduct = 1;
    let logMass = 0;
    for (let t = 0; t < tables.length; t++) {
      const k = tables[t].coordinate;
      this.setFeatures(k, (x[k] - center[k]) / scale[k]);
      logMass += logMassOfInteger(tables[t], x[k]);
    }
    return logMass;
  }

  private end(z: Float64Array): number {
    this.logJacobian += Math.log(this.slopeProduct);
    const logDensity = this.logConstant - 0.5 * dot(z, z) - this.logJacobian;
    return logDensity < Infinity ? logDensity : -Infinity;
  }

  private stretch(slope: number): void {
    this.slopeProduct *= slope;
    if (this.slopeProduct > SMALL && this.slopeProduct < LARGE) return;
    this.logJacobian += Math.log(this.slopeProduct);
    this.slopeProduct = 1;
  }

  private setFeatures(k: number, u: number): void {
    const { features } = this;
    features[3 * k] = u;
    if (!this.isBent[k]) return;
    const root = Math.sqrt(1 + u * u);
    features[3 * k + 1] = root;
    features[3 * k + 2] = u / root;
  }

  /** Also sets the conditional's sd. */
  private meanOf(j: number): number {
    const { intercepts, rowValues } = this;
    const row = ROWS * j;
    const form = this.forms[j];
    const mean = intercepts[row + MEAN] + this.sumOfRow(row + MEAN);
    const sd = this.sdOfRow(row + LOG_SCALE, 1);
    this.scales[j] = sd;
    if (form === PLAIN) return mean;
    const third = intercepts[row + GAIN] + this.sumOfRow(row + GAIN);
    rowValues[row + GAIN] = third;
    if (form === PRODUCT) {
      rowValues[row + LEAD] = intercepts[row + LEAD] + this.sumOfRow(row + LEAD);
      return mean + third * rowValues[row + LEAD];
    }
    const ratio = sd / this.sdOfRow(row + SECOND_LOG_SCALE, 0);
    const share = 1 / (1 + ratio * ratio);
    const root = Math.sqrt(share);
    this.stretch(root);
    this.shares[j] = share;
    this.scales[j] = sd * root;
    rowValues[row + LOG_SCALE] = sd;
    rowValues[row + MEAN] = form === SCALED_FACTORS ? sd * mean : mean;
    return share * (rowValues[row + MEAN] + ratio * ratio * third);
  }

  /** Adds the varying part of the log scale to `logJacobian`, so many times. */
  private sdOfRow(row: number, times: number): number {
    if (this.rowStart[row] === this.rowStart[row + 1]) return this.fixedScales[row];
    const varying = clampLogScale(this.sumOfRow(row));
    this.logJacobian += times * varying;
    return this.fixedScales[row] * Math.exp(varying);
  }

  private sumOfRow(row: number): number {
    const { termCoefficient, termFeature, features } = this;
    let total = 0;
    for (let t = this.rowStart[row], end = this.rowStart[row + 1]; t < end; t++) {
      total += termCoefficient[t] * features[termFeature[t]];
    }
    return total;
  }

  private addToRow(row: number, adjoint: number): void {
    const { termCoefficient, termFeature, adjoints } = this;
    for (let t = this.rowStart[row], end = this.rowStart[row + 1]; t < end; t++) {
      adjoints[termFeature[t]] += adjoint * termCoefficient[t];
    }
  }
}
