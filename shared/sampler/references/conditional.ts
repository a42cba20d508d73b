import type { Random } from "../../math/random.js";
import { sum } from "../../math/statistics.js";
import { dot } from "../../math/vectors.js";
import type { ComponentShape } from "./component.js";
import { type ConditionalShape, SMOOTH_FEATURES } from "./conditional-shape.js";
import { drawInteger, logMassOfInteger } from "./integer-table.js";
import { Rotation } from "./rotation.js";
import { clampLogScale, TermRows, type Terms } from "./terms.js";
import { firstShare, meanOfFactors, ofFirstLogScale, ofSecondLogScale } from "./two-factors.js";
import { unwarped, type Warp, warpCurvature, warped, warpSlope } from "./warp.js";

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
  private readonly rows: TermRows;
  private readonly intercepts: Float64Array;
  /** By coordinate: whether a term uses a feature of it other than the linear one. */
  private readonly isBent: Uint8Array;
  private readonly features: Float64Array;
  private readonly adjoints: Float64Array;
  /** These three are of the point last mapped. By row: its value, or for a log scale the sd. */
  private readonly rowValues: Float64Array;
  /** By conditional: its sd. */
  private readonly scales: Float64Array;
  /** By conditional: the first factor's share of the precision. */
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
    this.rows = new TermRows(rows, SMOOTH_FEATURES.count * scale.length);
    this.features = this.rows.features;
    this.intercepts = this.rows.intercepts;
    this.isBent = new Uint8Array(scale.length);
    for (const { features } of rows) {
      for (const feature of features) if (feature % 3 !== 0) this.isBent[Math.floor(feature / 3)] = 1;
    }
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
    const { order, warps, rows, features, adjoints, rowValues, isBent } = this;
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
        rows.pullBack(row + GAIN, ofU * rowValues[row + LEAD], adjoints);
        rows.pullBack(row + LEAD, ofU * rowValues[row + GAIN], adjoints);
      } else if (form !== PLAIN) {
        const share = this.shares[j];
        ofMean *= share;
        const gap = rowValues[row + MEAN] - rowValues[row + SECOND_MEAN];
        rows.pullBack(row + SECOND_MEAN, ofU - ofMean, adjoints);
        rows.pullBack(row + SECOND_LOG_SCALE, ofSecondLogScale(share, gap, ofMean, ofLogScale), adjoints);
        ofLogScale = ofFirstLogScale(share, gap, ofMean, ofLogScale);
        if (form === SCALED_FACTORS) {
          ofLogScale += ofMean * rowValues[row + MEAN];
          ofMean *= rowValues[row + LOG_SCALE];
        }
      }
      rows.pullBack(row + MEAN, ofMean, adjoints);
      rows.pullBack(row + LOG_SCALE, ofLogScale, adjoints);
    }
  }

  /** Writes a draw into x; z is scratch. */
  draw(random: Random, x: Float64Array, z: Float64Array): void {
    for (const table of this.shape.tables) x[table.coordinate] = drawInteger(table, random);
    random.fillNormal(z);
    this.place(z, x);
  }

  /** Starts the mapping of a point, and returns the log mass of its integers. */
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

  /** Ends the mapping of a point, and returns the log density of its reals. */
  private end(z: Float64Array): number {
    this.logJacobian += Math.log(this.slopeProduct);
    const logDensity = this.logConstant - 0.5 * dot(z, z) - this.logJacobian;
    return logDensity < Infinity ? logDensity : -Infinity;
  }

  /** Multiplies |dx/dz| by a slope. A product takes one logarithm in place of one a coordinate. */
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

  /** The mean of conditional j at the features set so far. Also sets its sd, and what `pullBack` needs. */
  private meanOf(j: number): number {
    const { intercepts, rowValues } = this;
    const row = ROWS * j;
    const form = this.forms[j];
    const mean = intercepts[row + MEAN] + this.rows.varying(row + MEAN);
    const sd = this.sdOfRow(row + LOG_SCALE, 1);
    this.scales[j] = sd;
    if (form === PLAIN) return mean;
    const third = intercepts[row + GAIN] + this.rows.varying(row + GAIN);
    rowValues[row + GAIN] = third;
    if (form === PRODUCT) {
      rowValues[row + LEAD] = intercepts[row + LEAD] + this.rows.varying(row + LEAD);
      return mean + third * rowValues[row + LEAD];
    }
    const ratio = sd / this.sdOfRow(row + SECOND_LOG_SCALE, 0);
    const share = firstShare(ratio);
    const root = Math.sqrt(share);
    this.stretch(root);
    this.shares[j] = share;
    this.scales[j] = sd * root;
    rowValues[row + LOG_SCALE] = sd;
    rowValues[row + MEAN] = form === SCALED_FACTORS ? sd * mean : mean;
    return meanOfFactors(share, ratio, rowValues[row + MEAN], third);
  }

  /** Adds the varying part of the log scale to `logJacobian`, so many times. */
  private sdOfRow(row: number, times: number): number {
    if (this.rows.isConstant(row)) return this.fixedScales[row];
    const varying = clampLogScale(this.rows.varying(row));
    this.logJacobian += times * varying;
    return this.fixedScales[row] * Math.exp(varying);
  }
}
