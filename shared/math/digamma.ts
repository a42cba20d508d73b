// The derivatives of the log gamma functions of special.ts, in the same forms, which keep their digits at huge shapes.

/** From here on, six terms of the asymptotic series give full precision. */
const SERIES_FROM = 10;

/** log a − ψ(a), the derivative of `logGammaPeak`, for a > 0 (DLMF 5.11.2, and 5.5.2 to reach its range). */
export function logGammaPeakSlope(a: number): number {
  let shifted = a;
  // Σ 1 / (a + k) as one fraction, which saves a division for each term.
  let numerator = 0;
  let denominator = 1;
  for (; shifted < SERIES_FROM; shifted++) {
    numerator = numerator * shifted + denominator;
    denominator *= shifted;
  }
  const r = 1 / (shifted * shifted);
  const tail = 1 / 240 - r * (1 / 132 - (r * 691) / 32760);
  const series = 0.5 / shifted + r * (1 / 12 - r * (1 / 120 - r * (1 / 252 - r * tail)));
  return shifted === a ? series : series + numerator / denominator + Math.log(a / shifted);
}

/** ψ(x), the derivative of log Γ(x), for x > 0. */
export function digamma(x: number): number {
  return Math.log(x) - logGammaPeakSlope(x);
}

/** Up to this whole n, adding the n terms is quicker than two series. */
const FEW_TERMS = 16;

/** ψ(x + n) − ψ(x), the derivative of `logRisingFactorial` in x. */
export function digammaDifference(x: number, n: number): number {
  if (!(n <= FEW_TERMS && n >>> 0 === n)) return Math.log1p(n / x) + logGammaPeakSlope(x) - logGammaPeakSlope(x + n);
  let total = 0;
  for (let k = 0; k < n; k++) total += 1 / (x + k);
  return total;
}
