import { EVIDENCE_AT, effectiveTours, HEAD, JOINT, type QuantitySums, sumsOfQuantity } from "./moments.js";

/**
 * What the first `size` tours made of each quantity, for the figure of its running estimate. Nothing is added to it and
 * no result follows from it, so single precision is enough.
 */
export interface Prefix {
  size: number;
  visits: number;
  effectiveTours: number;
  /** For each quantity: the ratio, the sd, and the residuals' norm, then their other sums in units of that norm. */
  figures: Float32Array;
}

const FIGURES = 6;

/** `moments` is a whole vector of the first `size` tours; see moments.ts. */
export function prefixOf(size: number, moments: Float64Array): Prefix {
  const quantities = (moments.length - HEAD) / (JOINT + 1);
  const figures = new Float32Array(FIGURES * quantities);
  for (let q = 0; q < quantities; q++) {
    const { ratio, sd } = sumsOfQuantity(moments, q);
    const norm = Math.sqrt(ratio.second);
    figures.set(
      [ratio.value, sd, norm, ratio.cross / norm, ratio.third / norm ** 3, ratio.fourth / norm ** 4],
      FIGURES * q,
    );
  }
  return { size, visits: moments[EVIDENCE_AT], effectiveTours: effectiveTours(moments), figures };
}

export function sumsInPrefix({ visits, effectiveTours, figures }: Prefix, quantity: number): QuantitySums {
  const [value, sd, norm, cross, third, fourth] = figures.subarray(FIGURES * quantity, FIGURES * (quantity + 1));
  const residuals = { cross: cross * norm, second: norm ** 2, third: third * norm ** 3, fourth: fourth * norm ** 4 };
  return { ratio: { value, denominator: visits, ...residuals }, sd, effectiveTours };
}
