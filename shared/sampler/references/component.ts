import type { Random } from "../../math/random.js";
import { logGamma } from "../../math/special.js";
import { drawInteger, type IntegerTable, logMassOfInteger } from "./integer-table.js";
import { clampLogScale, TermRows, type Terms } from "./terms.js";

/** Each standardized coordinate u gives three features, at 3·coordinate + these offsets: u, u² and |u|. */
export const FEATURES = { linear: 0, square: 1, absolute: 2, count: 3 } as const;

/** The law of one continuous coordinate given the integer ones and those before it: u = mean + exp(logScale)·z. */
export interface Conditional {
  coordinate: number;
  mean: Terms;
  logScale: Terms;
}

/** One component of a fitted mixture, as stored. */
export interface ComponentShape {
  /** u = (x − center) / scale. */
  center: Float64Array;
  scale: Float64Array;
  tables: IntegerTable[];
  conditionals: Conditional[];
  /** The residuals z are normal, except for this share, which is multivariate Student t. */
  heavyShare?: number;
}

const USUAL_HEAVY_SHARE = 0.3;
const HEAVY_DEGREES = 4;
/** Below this, 1 + eˣ rounds to 1. */
const NEGLIGIBLE_LOG = -37;

/**
 * A triangular map between a state x and residuals z, and the distribution that it gives x.
 * Means may be quadratic and log scales linear in earlier coordinates, so one component can bend and taper.
 */
export class Component {
  /** The number of continuous coordinates, which is the length of z. */
  readonly size: number;
  /** log |dx/dz| at the point last mapped, up to a constant. */
  logJacobian = 0;
  private readonly features: Float64Array;
  private readonly order: Int32Array;
  /** Row 2j is conditional j's mean, row 2j + 1 its log scale. */
  private readonly rows: TermRows;
  private readonly intercepts: Float64Array;
  private readonly fixedScales: Float64Array;
  /** Each conditional's last varying log scale, and the scale that it gave: most moves change few of them. */
  private readonly lastLogScales: Float64Array;
  private readonly lastScales: Float64Array;
  private readonly logNormalConstant: number;
  private readonly logHeavyConstant: number;
  private readonly heavyShare: number;
  private readonly hasFixedScales: boolean;
  private readonly center: Float64Array;
  private readonly scale: Float64Array;
  private readonly tables: IntegerTable[];

  constructor({ center, scale, tables, conditionals, heavyShare = USUAL_HEAVY_SHARE }: ComponentShape) {
    this.heavyShare = heavyShare;
    this.hasFixedScales = conditionals.every(({ logScale }) => logScale.features.length === 0);
    this.center = center;
    this.scale = scale;
    this.tables = tables;
    this.size = conditionals.length;
    this.order = Int32Array.from(conditionals, ({ coordinate }) => coordinate);
    const rows = conditionals.flatMap(({ mean, logScale }) => [mean, logScale]);
    this.rows = new TermRows(rows, FEATURES.count * center.length);
    this.features = this.rows.features;
    this.intercepts = this.rows.intercepts;
    this.fixedScales = Float64Array.from(conditionals, ({ logScale }) => Math.exp(logScale.intercept));
    this.lastLogScales = new Float64Array(this.size);
    this.lastScales = this.fixedScales.slice();

    const logVolume = conditionals.reduce((sum, c) => sum + Math.log(scale[c.coordinate]) + c.logScale.intercept, 0);
    const half = this.size / 2;
    this.logNormalConstant = Math.log(1 - heavyShare) - half * Math.log(2 * Math.PI) - logVolume;
    this.logHeavyConstant =
      Math.log(heavyShare) +
      logGamma(half + HEAVY_DEGREES / 2) -
      logGamma(HEAVY_DEGREES / 2) -
      half * Math.log(HEAVY_DEGREES * Math.PI) -
      logVolume;
  }

  /** The normalized log density at x. Writes x's residuals into z. It may give up, with −∞, once it is below `floor`. */
  logDensity(x: Float64Array, z: Float64Array, floor = -Infinity): number {
    const { order, center, scale } = this;
    const logMass = this.readIntegers(x);
    const limit = this.hasFixedScales && floor > -Infinity ? this.radiusBelow(floor - logMass) : Infinity;
    let radius = 0;
    this.logJacobian = 0;
    for (let j = 0; j < order.length; j++) {
      const k = order[j];
      const u = (x[k] - center[k]) / scale[k];
      const residual = (u - this.intercepts[2 * j] - this.rows.varying(2 * j)) / this.scaleOf(j);
      this.setFeatures(k, u);
      z[j] = residual;
      radius += residual * residual;
      if (radius > limit) return -Infinity;
    }
    return logMass + this.logDensityAtRadius(radius);
  }

  /** The log density of the reals at the point last mapped, which is x, once an integer there has another value. */
  logDensityGiven(x: Float64Array, index: number, value: number): number {
    const { order, center, scale } = this;
    this.setFeatures(index, (value - center[index]) / scale[index]);
    let radius = 0;
    this.logJacobian = 0;
    for (let j = 0; j < order.length; j++) {
      const u = (x[order[j]] - center[order[j]]) / scale[order[j]];
      radius += ((u - this.intercepts[2 * j] - this.rows.varying(2 * j)) / this.scaleOf(j)) ** 2;
    }
    return this.logDensityAtRadius(radius);
  }

  /** A squared radius beyond which the log density is below `floor`. */
  private radiusBelow(floor: number): number {
    const ofNormal = 2 * (this.logNormalConstant + Math.LN2 - floor);
    const ofHeavy =
      HEAVY_DEGREES * Math.exp((2 * (this.logHeavyConstant + Math.LN2 - floor)) / (this.size + HEAVY_DEGREES));
    return Math.max(ofNormal, ofHeavy);
  }

  /** Writes the continuous coordinates that z maps to into x, and returns the log density there. */
  place(z: Float64Array, x: Float64Array): number {
    const { order, center, scale } = this;
    const logMass = this.readIntegers(x);
    let radius = 0;
    this.logJacobian = 0;
    for (let j = 0; j < order.length; j++) {
      const k = order[j];
      const u = this.intercepts[2 * j] + this.rows.varying(2 * j) + this.scaleOf(j) * z[j];
      this.setFeatures(k, u);
      x[k] = center[k] + scale[k] * u;
      radius += z[j] * z[j];
    }
    return logMass + this.logDensityAtRadius(radius);
  }

  /** Writes a draw into x; z is scratch. */
  draw(random: Random, x: Float64Array, z: Float64Array): void {
    for (const table of this.tables) x[table.coordinate] = drawInteger(table, random);
    const isHeavy = random.uniform() < this.heavyShare;
    const spread = isHeavy ? Math.sqrt(HEAVY_DEGREES / 2 / random.gamma(HEAVY_DEGREES / 2)) : 1;
    for (let j = 0; j < this.size; j++) z[j] = spread * random.normal();
    this.place(z, x);
  }

  private readIntegers(x: Float64Array): number {
    let logMass = 0;
    for (let t = 0; t < this.tables.length; t++) {
      const k = this.tables[t].coordinate;
      this.setFeatures(k, (x[k] - this.center[k]) / this.scale[k]);
      logMass += logMassOfInteger(this.tables[t], x[k]);
    }
    return logMass;
  }

  private setFeatures(coordinate: number, u: number): void {
    const at = 3 * coordinate;
    this.features[at] = u;
    this.features[at + 1] = u * u;
    this.features[at + 2] = Math.abs(u);
  }

  /** The scale of conditional j at the features set so far; adds its varying part to `logJacobian`. */
  private scaleOf(j: number): number {
    if (this.rows.isConstant(2 * j + 1)) return this.fixedScales[j];
    const varying = clampLogScale(this.rows.varying(2 * j + 1));
    this.logJacobian += varying;
    if (varying !== this.lastLogScales[j]) {
      this.lastLogScales[j] = varying;
      this.lastScales[j] = this.fixedScales[j] * Math.exp(varying);
    }
    return this.lastScales[j];
  }

  private logHeavyAt(squaredRadius: number): number {
    return this.logHeavyConstant - 0.5 * (this.size + HEAVY_DEGREES) * Math.log(1 + squaredRadius / HEAVY_DEGREES);
  }

  private logDensityAtRadius(squaredRadius: number): number {
    if (!(squaredRadius < Infinity)) return -Infinity;
    if (this.heavyShare === 0) return this.logNormalConstant - 0.5 * squaredRadius - this.logJacobian;
    const heavy = this.logHeavyAt(squaredRadius);
    const excess = this.logNormalConstant - 0.5 * squaredRadius - heavy;
    return heavy + (excess < NEGLIGIBLE_LOG ? 0 : Math.log(1 + Math.exp(excess))) - this.logJacobian;
  }
}
