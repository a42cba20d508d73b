// The exponential and the logarithm of two doubles at once, to within a few units in the last place. They have no branch.
import { add, both, choose, div, linear, mul, sub } from "./lanes";

/** log 2 in two parts. The first has 32 bits, so its product with an exponent is exact. */
const LN2_HIGH: f64 = 2977044471.0 / 4294967296.0;
const LN2_LOW: f64 = 1.9082149292705877e-10;
/** Doubles near 1.5 × 2⁵² are whole, so adding it rounds a number, and leaves the result in the low bits. */
const ROUNDER: f64 = 6755399441055744.0;
const FRACTION_BITS = 52;
const EXPONENT_BIAS: f64 = 1023;
/** Beyond these, the exponential is 0 or infinite. */
const LEAST_POWER: f64 = -746;
const GREATEST_POWER: f64 = 710;

/** eˣ = 2ᵏ eʳ with |r| ≤ ½ log 2, where the Padé approximant of degree 6 is within 2 × 10⁻¹⁹ of eʳ. */
export function exp(power: v128): v128 {
  const x = f64x2.pmin(f64x2.pmax(power, both(LEAST_POWER)), both(GREATEST_POWER));
  const biased = linear(ROUNDER + 2 * EXPONENT_BIAS, Math.LOG2E, x);
  const k = sub(biased, both(ROUNDER + 2 * EXPONENT_BIAS));
  const r = sub(sub(x, mul(k, both(LN2_HIGH))), mul(k, both(LN2_LOW)));
  const r2 = mul(r, r);
  const r4 = mul(r2, r2);
  const even = add(linear(1, 5.0 / 44, r2), mul(r4, linear(1.0 / 792, 1.0 / 665280, r2)));
  const odd = mul(r, add(linear(0.5, 1.0 / 66, r2), mul(r4, both(1.0 / 15840))));
  const reduced = add(both(1), div(add(odd, odd), sub(even, odd)));
  // 2ᵏ in two factors, since it may itself be out of range where the result is not.
  const half = i64x2.shl(i64x2.shr_u(biased, 1), FRACTION_BITS);
  const otherHalf = i64x2.sub(i64x2.shl(biased, FRACTION_BITS), half);
  return mul(mul(reduced, half), otherHalf);
}

/**
 * log x for a positive, finite and normal x. `excess` is x − 1, which a caller may know to more digits than x holds.
 * x = 2ᵏ m with √½ ≤ m < √2, and log m = 2 artanh s with s = (m − 1) / (m + 1), of which ten terms are enough.
 */
export function logOfNormal(x: v128, excess: v128): v128 {
  const biased = i64x2.shr_u(i64x2.add(x, i64x2.sub(both(1), both(Math.SQRT1_2))), FRACTION_BITS);
  const k = sub(v128.or(biased, both(ROUNDER)), both(ROUNDER + EXPONENT_BIAS));
  const m = i64x2.add(i64x2.sub(x, i64x2.shl(biased, FRACTION_BITS)), both(1));
  const f = choose(f64x2.eq(k, both(0)), excess, sub(m, both(1)));
  const s = div(f, add(f, both(2)));
  const s2 = mul(s, s);
  const s4 = mul(s2, s2);
  const s8 = mul(s4, s4);
  const low = add(linear(2.0 / 3, 2.0 / 5, s2), mul(s4, linear(2.0 / 7, 2.0 / 9, s2)));
  const high = add(linear(2.0 / 11, 2.0 / 13, s2), mul(s4, linear(2.0 / 15, 2.0 / 17, s2)));
  const series = mul(s2, add(low, mul(s8, add(high, mul(s8, both(2.0 / 19))))));
  // 2 s = f − s f, which keeps the rounding of s out of the leading term.
  return add(mul(k, both(Math.LN2)), sub(f, mul(s, sub(f, series))));
}

/** log(1 + x) for a finite x ≥ 0. */
export function log1p(x: v128): v128 {
  return inline.always(logOfNormal(add(both(1), x), x));
}

/** 2⁵⁴, which takes any subnormal number into the normal range. */
const NORMALIZER: f64 = 18014398509481984.0;

/** log x for any x, with `excess` as above. */
export function log(x: v128, excess: v128): v128 {
  const isSubnormal = f64x2.lt(x, both(f64.MIN_NORMAL_VALUE));
  const scaled = inline.always(logOfNormal(choose(isSubnormal, mul(x, both(NORMALIZER)), x), excess));
  const ordinary = sub(scaled, v128.and(isSubnormal, both(54 * Math.LN2)));
  const ofPositive = choose(f64x2.eq(x, both(f64.POSITIVE_INFINITY)), x, ordinary);
  const ofZero = choose(f64x2.eq(x, both(0)), both(f64.NEGATIVE_INFINITY), both(f64.NaN));
  return choose(f64x2.gt(x, both(0)), ofPositive, ofZero);
}
