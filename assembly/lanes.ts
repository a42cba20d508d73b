// Short names for arithmetic on two doubles at once. None of it is relaxed SIMD, so every machine gives the same bits.

/** The bytes of one double, and of one vector of two. */
export const DOUBLE: usize = 8;
export const PAIR: usize = 16;

export function both(x: f64): v128 {
  return f64x2.splat(x);
}

export function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

export function div(a: v128, b: v128): v128 {
  return f64x2.div(a, b);
}

/** a + b x. */
export function linear(a: f64, b: f64, x: v128): v128 {
  return add(both(a), mul(both(b), x));
}

/** `mask ? a : b` in each lane, where the mask comes from a comparison. */
export function choose(mask: v128, a: v128, b: v128): v128 {
  return v128.bitselect(a, b, mask);
}

/** `x` in the lanes where `count` is not 0, and 0 in the others, even if x is not finite there. */
export function unlessZero(count: v128, x: v128): v128 {
  return v128.and(x, f64x2.ne(count, both(0)));
}

/** NaN in the lanes where x is NaN or outside the range, and `value` in the others. */
export function within(x: v128, min: f64, max: f64, value: v128): v128 {
  return v128.or(value, v128.not(v128.and(f64x2.ge(x, both(min)), f64x2.le(x, both(max)))));
}

export function sumOfLanes(x: v128): f64 {
  return f64x2.extract_lane(x, 0) + f64x2.extract_lane(x, 1);
}
