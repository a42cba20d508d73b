// The partial derivatives of the functions of numbers, under their names. Each takes the function's arguments and then
// its result. A list that ends early leaves the rest at 0. A function that is not here is differenced.
import { digamma as psi } from "../../../../shared/math/digamma.js";
import { inverseLogit } from "../../../../shared/math/log-scale.js";
import { HALF_LOG_TWO_PI } from "../../../../shared/math/special.js";

export type Slopes = ((...args: number[]) => number)[];

const TWO_OVER_ROOT_PI = 1.1283791670955126;

function zero(): number {
  return 0;
}

/** By reflection below zero. */
function anyDigamma(x: number): number {
  return x > 0 ? psi(x) : psi(1 - x) - Math.PI / Math.tan(Math.PI * x);
}

const STEPWISE: Slopes = [];

export { STEPWISE as ceil, STEPWISE as floor, STEPWISE as round, STEPWISE as step, STEPWISE as trunc };

export const abs: Slopes = [(x) => Math.sign(x)];
export const fdim: Slopes = [(x, y) => Number(x > y), (x, y) => -Number(x > y)];
export const fmod: Slopes = [() => 1, (x, y) => -Math.trunc(x / y)];
const CHOICE: Slopes = [(x, _, result) => Number(result === x), (x, _, result) => Number(result !== x)];

export { CHOICE as fmax, CHOICE as fmin, CHOICE as max, CHOICE as min };

/** A square root of 0 is nearly always one of an exponential that has underflowed, whose slope is 0 too. */
export const sqrt: Slopes = [(_, root) => (root === 0 ? 0 : 0.5 / root)];
export const cbrt: Slopes = [(_, root) => 1 / (3 * root * root)];
export const inv: Slopes = [(_, result) => -result * result];
export const inv_sqrt: Slopes = [(x, result) => (-0.5 * result) / x];
export const inv_square: Slopes = [(x, result) => (-2 * result) / x];
export const hypot: Slopes = [(x, _, length) => x / length, (_, y, length) => y / length];
export const pow: Slopes = [
  (x, y, result) => (result !== 0 ? (y === 0 ? 0 : (y * result) / x) : y * x ** (y - 1)),
  (x, _, result) => (result === 0 ? 0 : result * Math.log(x)),
];
export const ldexp: Slopes = [(_, exponent) => 2 ** exponent];

export const exp2: Slopes = [(_, result) => result * Math.LN2];
export const expm1: Slopes = [(x) => Math.exp(x)];
export const log: Slopes = [(x) => 1 / x];
export const log2: Slopes = [(x) => Math.LOG2E / x];
export const log10: Slopes = [(x) => Math.LOG10E / x];
export const log1p: Slopes = [(x) => 1 / (1 + x)];
export const log1m: Slopes = [(x) => 1 / (x - 1)];
export const lmultiply: Slopes = [(_, y) => Math.log(y), (x, y) => (x === 0 ? 0 : x / y)];

export const sin: Slopes = [(x) => Math.cos(x)];
export const cos: Slopes = [(x) => -Math.sin(x)];
export const tan: Slopes = [(_, result) => 1 + result * result];
export const asin: Slopes = [(x) => 1 / Math.sqrt(1 - x * x)];
export const acos: Slopes = [(x) => -1 / Math.sqrt(1 - x * x)];
export const atan: Slopes = [(x) => 1 / (1 + x * x)];
export const atan2: Slopes = [(y, x) => x / (x * x + y * y), (y, x) => -y / (x * x + y * y)];
export const sinh: Slopes = [(x) => Math.cosh(x)];
export const cosh: Slopes = [(x) => Math.sinh(x)];
export const tanh: Slopes = [(_, result) => 1 - result * result];
export const asinh: Slopes = [(x) => 1 / Math.sqrt(x * x + 1)];
export const acosh: Slopes = [(x) => 1 / Math.sqrt(x * x - 1)];
export const atanh: Slopes = [(x) => 1 / (1 - x * x)];

export const logit: Slopes = [(p) => 1 / (p * (1 - p))];
export const inv_logit: Slopes = [(_, p) => p * (1 - p)];
export const log_inv_logit: Slopes = [(x) => inverseLogit(-x)];
export const log1m_inv_logit: Slopes = [(x) => -inverseLogit(x)];
export const log1p_exp: Slopes = [(x) => inverseLogit(x)];
export const log1m_exp: Slopes = [(x) => -1 / Math.expm1(-x)];
export const inv_cloglog: Slopes = [(x) => Math.exp(x - Math.exp(x))];
export const binary_log_loss: Slopes = [zero, (y, p) => (y === 0 ? 1 / (1 - p) : -1 / p)];
/** These take the same exponential as the function, which V8 then takes once. */
export const log_sum_exp: Slopes = [
  (x, y) => (x === y ? 0.5 : inverseLogit(x - y)),
  (x, y) => (x === y ? 0.5 : (x > y ? Math.exp(-Math.abs(x - y)) : 1) / (1 + Math.exp(-Math.abs(x - y)))),
];
export const log_diff_exp: Slopes = [(x, _, rest) => Math.exp(x - rest), (_, y, rest) => -Math.exp(y - rest)];
export const log_inv_logit_diff: Slopes = [
  (x, y) => 1 / Math.expm1(x - y) + inverseLogit(-x),
  (x, y) => -1 / Math.expm1(x - y) - inverseLogit(y),
];
export const log_mix: Slopes = [
  (_, first, second, mixed) => Math.exp(first - mixed) - Math.exp(second - mixed),
  (share, first, _, mixed) => share * Math.exp(first - mixed),
  (share, _, second, mixed) => (1 - share) * Math.exp(second - mixed),
];

export const erf: Slopes = [(x) => TWO_OVER_ROOT_PI * Math.exp(-x * x)];
export const erfc: Slopes = [(x) => -TWO_OVER_ROOT_PI * Math.exp(-x * x)];
export const inv_erfc: Slopes = [(_, x) => -Math.exp(x * x) / TWO_OVER_ROOT_PI];
export const Phi: Slopes = [(x) => Math.exp(-0.5 * x * x - HALF_LOG_TWO_PI)];
export const Phi_approx: Slopes = [(x, p) => p * (1 - p) * (3 * 0.07056 * x * x + 1.5976)];
export const inv_Phi: Slopes = [(_, z) => Math.exp(0.5 * z * z + HALF_LOG_TWO_PI)];

export { inv_Phi as std_normal_qf };

export const lgamma: Slopes = [anyDigamma];
export const tgamma: Slopes = [(x, result) => result * anyDigamma(x)];
export const lbeta: Slopes = [(a, b) => psi(a) - psi(a + b), (a, b) => psi(b) - psi(a + b)];
export const beta: Slopes = [(a, b, result) => result * lbeta[0](a, b), (a, b, result) => result * lbeta[1](a, b)];
export const lchoose: Slopes = [(n, k) => psi(n + 1) - psi(n - k + 1), (n, k) => psi(n - k + 1) - psi(k + 1)];
export const log_rising_factorial: Slopes = [(x, n) => anyDigamma(x + n) - anyDigamma(x), (x, n) => anyDigamma(x + n)];
export const log_falling_factorial: Slopes = [
  (x, n) => anyDigamma(x + 1) - anyDigamma(x - n + 1),
  (x, n) => anyDigamma(x - n + 1),
];
export const lambert_w0: Slopes = [(_, w) => Math.exp(-w) / (1 + w)];

export { lambert_w0 as lambert_wm1 };
