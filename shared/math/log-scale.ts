// Arithmetic on probabilities that are held as logarithms or as log odds.

/** log(1 − eˣ), by whichever formula keeps its digits (Mächler 2012). */
export function log1mExp(x: number): number {
  return x > -Math.LN2 ? Math.log(-Math.expm1(x)) : Math.log1p(-Math.exp(x));
}

/** log(eˣ + eʸ). */
export function logAddExp(x: number, y: number): number {
  if (x === y) return x + Math.LN2;
  return Math.max(x, y) + Math.log1p(Math.exp(-Math.abs(x - y)));
}

/** log(eˣ − eʸ). */
export function logDiffExp(x: number, y: number): number {
  return y === -Infinity ? x : x + log1mExp(y - x);
}

export function logit(p: number): number {
  return Math.log(p / (1 - p));
}

/** 1 / (1 + e⁻ˣ), the derivative of `log1pExp`. Both take exp(−|x|), so where both are inlined V8 takes it once. */
export function inverseLogit(x: number): number {
  const odds = Math.exp(-Math.abs(x));
  return (x > 0 ? 1 : odds) / (1 + odds);
}

/** x log y, which is 0 where x is. */
export function timesLog(x: number, y: number): number {
  return x === 0 ? 0 : x * Math.log(y);
}
