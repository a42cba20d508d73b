/**
 * The layout of a vector of sums over tours. Every estimate is a ratio Σs/Σv, and its interval needs the joint
 * moments of (s, v) up to the fourth:
 *
 * - the evidence: visits to the top (s) over draws from the reference (v), with the four powers of the draws first;
 * - each quantity: its tour sum (s) over the visits (v), followed by the tour sum of its square.
 */
const POWERS = 4;
export const JOINT = 10;
export const DRAWS_AT = 0;
export const EVIDENCE_AT = POWERS;
/** The length of the vector of a tour that never reached the top. */
export const HEAD = POWERS + JOINT;

export function quantityAt(quantity: number): number {
  return HEAD + quantity * (JOINT + 1);
}

export function writePowers(into: Float64Array, at: number, v: number): void {
  into[at] = v;
  into[at + 1] = v * v;
  into[at + 2] = v * v * v;
  into[at + 3] = v * v * v * v;
}

/** s, s², s³, s⁴; then sv, s²v, s³v; sv², s²v²; and sv³. */
export function writeJoint(into: Float64Array, at: number, s: number, v: number): void {
  writePowers(into, at, s);
  into[at + 4] = s * v;
  into[at + 5] = s * s * v;
  into[at + 6] = s * s * s * v;
  into[at + 7] = s * v * v;
  into[at + 8] = s * s * v * v;
  into[at + 9] = s * v * v * v;
}

/** A ratio Σs/Σv, with the sums of the powers of its residuals d = s − ratio·v. */
export interface Ratio {
  value: number;
  /** Σv, and Σdv. */
  denominator: number;
  cross: number;
  second: number;
  third: number;
  fourth: number;
}

/** `jointAt` locates the joint moments, and `powersAt` those of v alone. */
export function ratioOf(moments: Float64Array, jointAt: number, powersAt: number): Ratio {
  const [s, s2, s3, s4, sv, s2v, s3v, sv2, s2v2, sv3] = moments.subarray(jointAt, jointAt + JOINT);
  const [v, v2, v3, v4] = moments.subarray(powersAt, powersAt + POWERS);
  const r = s / v;
  return {
    value: r,
    denominator: v,
    cross: sv - r * v2,
    second: Math.max(0, s2 - 2 * r * sv + r ** 2 * v2),
    third: s3 - 3 * r * s2v + 3 * r ** 2 * sv2 - r ** 3 * v3,
    fourth: Math.max(0, s4 - 4 * r * s3v + 6 * r ** 2 * s2v2 - 4 * r ** 3 * sv3 + r ** 4 * v4),
  };
}

/** K × TE = (Σv)²/Σv² of the visits to the top. */
export function effectiveTours(moments: Float64Array): number {
  const visits = moments[EVIDENCE_AT];
  return visits === 0 ? 0 : visits ** 2 / moments[EVIDENCE_AT + 1];
}

/** What a quantity's estimate follows from, in the units of its pilot. */
export interface QuantitySums {
  ratio: Ratio;
  sd: number;
  effectiveTours: number;
}

export function sumsOfQuantity(moments: Float64Array, quantity: number): QuantitySums {
  const ratio = ratioOf(moments, quantityAt(quantity), EVIDENCE_AT);
  const meanSquare = moments[quantityAt(quantity) + JOINT] / ratio.denominator;
  return { ratio, sd: Math.sqrt(Math.max(0, meanSquare - ratio.value ** 2)), effectiveTours: effectiveTours(moments) };
}
