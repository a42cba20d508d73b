export const HALF_LOG_TWO_PI = 0.5 * Math.log(2 * Math.PI);

/** From here on, seven terms of Stirling's series give full precision. */
const STIRLING_FROM = 10;

/** log Γ(x) − ((x − ½) log x − x + ½ log 2π), for x ≥ STIRLING_FROM (DLMF 5.11.1). */
function stirlingRemainder(x: number): number {
  const r = 1 / (x * x);
  const tail = 1 / 1188 - r * (691 / 360360 - r / 156);
  return (1 / 12 - r * (1 / 360 - r * (1 / 1260 - r * (1 / 1680 - r * tail)))) / x;
}

/** log Γ(x), for x ≥ 0. */
export function logGamma(x: number): number {
  if (x < 0) return Number.NaN;
  if (x === 1 || x === 2) return 0;
  if (x === Infinity) return x;
  let shifted = x;
  let product = 1;
  while (shifted < STIRLING_FROM) product *= shifted++;
  const stirling = (shifted - 0.5) * Math.log(shifted) - shifted + HALF_LOG_TWO_PI + stirlingRemainder(shifted);
  return product === 1 ? stirling : stirling - Math.log(product);
}

/**
 * a log a − a − log Γ(a): the greatest log density of the logarithm of a gamma variate. Densities written about this
 * peak stay accurate at huge shapes, where their usual terms cancel and rounding would make false modes.
 */
export function logGammaPeak(a: number): number {
  if (a < STIRLING_FROM) return a * Math.log(a) - a - logGamma(a);
  return 0.5 * Math.log(a) - HALF_LOG_TWO_PI - stirlingRemainder(a);
}

/** log B(a, b), without cancellation when either is large. */
export function logBeta(a: number, b: number): number {
  const small = Math.min(a, b);
  const large = Math.max(a, b);
  if (large < STIRLING_FROM) return logGamma(a) + logGamma(b) - logGamma(a + b);
  const logLargeShare = -Math.log1p(small / large);
  const logSmallShare = Math.log(small) - Math.log(large) + logLargeShare;
  return small * logSmallShare + large * logLargeShare + logGammaPeak(a + b) - logGammaPeak(a) - logGammaPeak(b);
}

/** log Γ(x + n) − log Γ(x) for x > 0 and n ≥ 0, without cancellation where x is huge. */
export function logRisingFactorial(x: number, n: number): number {
  return n === 0 ? 0 : logGamma(n) - logBeta(x, n);
}

const LOG_FACTORIALS = new Float64Array(1024);
for (let n = 2; n < LOG_FACTORIALS.length; n++) LOG_FACTORIALS[n] = LOG_FACTORIALS[n - 1] + Math.log(n);

/** log n!, for a whole n ≥ 0. */
export function logFactorial(n: number): number {
  return n < LOG_FACTORIALS.length ? LOG_FACTORIALS[n] : logGamma(n + 1);
}

/** log(1 + eˣ). */
export function log1pExp(x: number): number {
  return Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));
}

/** log Σ exp(values[i]), without overflow; −∞ for no values. */
export function logSumExp(values: ArrayLike<number>): number {
  let largest = -Infinity;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, values[i]);
  if (!Number.isFinite(largest)) return largest;
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += Math.exp(values[i] - largest);
  return largest + Math.log(sum);
}

/** From here on, the asymptotic series of a Bessel function of order 0 or 1 gives full precision. */
const BESSEL_ASYMPTOTIC_FROM = 25;

/** log I₀(x) − x for x ≥ 0, by the power series (DLMF 10.25.2) or the asymptotic one (10.40.1). */
export function logScaledBesselI0(x: number): number {
  const asymptotic = x > BESSEL_ASYMPTOTIC_FROM;
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-17 * sum; k++) {
    term *= asymptotic ? (2 * k - 1) ** 2 / (8 * k * x) : (x * x) / (4 * k * k);
    sum += term;
  }
  return Math.log(sum) - (asymptotic ? HALF_LOG_TWO_PI + 0.5 * Math.log(x) : x);
}

/** I₁(x) / I₀(x), the derivative of log I₀(x), for x ≥ 0, by the same two series. */
export function besselRatio(x: number): number {
  const asymptotic = x > BESSEL_ASYMPTOTIC_FROM;
  let zeroth = 1;
  let first = 1;
  for (let k = 1, term = 1; term > 1e-17 * zeroth; k++) {
    term *= asymptotic ? (2 * k - 1) ** 2 / (8 * k * x) : (x * x) / (4 * k * k);
    zeroth += term;
    first += asymptotic ? (-term * (2 * k + 1)) / (2 * k - 1) : term / (k + 1);
  }
  return ((asymptotic ? 1 : x / 2) * first) / zeroth;
}

/** Mills' ratio P(Z > z) / φ(z) for z ≥ 0: a series near 0, Laplace's continued fraction beyond. */
function millsRatioBySeries(z: number): number {
  if (z < 2.5) {
    let sum = z;
    for (let k = 3, term = z; term > 1e-17 * sum; k += 2) {
      term *= (z * z) / k;
      sum += term;
    }
    return 0.5 * Math.exp(0.5 * z * z + HALF_LOG_TWO_PI) - sum;
  }
  let fraction = z;
  for (let k = Math.ceil(12 + 450 / (z * z)); k > 0; k--) fraction = z + k / fraction;
  return 1 / fraction;
}

/** Up to this z those series are long, so they are summed only at nodes, between which a Taylor polynomial serves. */
const LAST_NODE = 8;
const NODES_PER_UNIT = 8;
/** Enough for full precision within a sixteenth of a node. */
const TAYLOR_TERMS = 10;
/** The coefficients about each node in turn, filled in when first needed. */
const TAYLOR = /* @__PURE__ */ new Float64Array((LAST_NODE * NODES_PER_UNIT + 1) * TAYLOR_TERMS);

/** The coefficients follow from M′ = z M − 1. */
function expandAbout(z: number, at: number): void {
  TAYLOR[at] = millsRatioBySeries(z);
  TAYLOR[at + 1] = z * TAYLOR[at] - 1;
  for (let k = 2; k < TAYLOR_TERMS; k++) TAYLOR[at + k] = (z * TAYLOR[at + k - 1] + TAYLOR[at + k - 2]) / k;
}

function millsRatio(z: number): number {
  if (!(z < LAST_NODE)) return millsRatioBySeries(z);
  const node = (z * NODES_PER_UNIT + 0.5) | 0;
  const at = node * TAYLOR_TERMS;
  if (TAYLOR[at] === 0) expandAbout(node / NODES_PER_UNIT, at);
  const offset = z - node / NODES_PER_UNIT;
  let total = 0;
  for (let k = TAYLOR_TERMS - 1; k >= 0; k--) total = total * offset + TAYLOR[at + k];
  return total;
}

/** Φ(z), accurate in relative terms far into the lower tail. */
export function normalCdf(z: number): number {
  const tail = millsRatio(Math.abs(z)) * Math.exp(-0.5 * z * z - HALF_LOG_TWO_PI);
  return z < 0 ? tail : 1 - tail;
}

/** log Φ(z), accurate in relative terms in both tails. The log of the upper tail, 1 − Φ(z), is this at −z. */
export function logNormalCdf(z: number): number {
  if (z > 0) return Math.log1p(-normalCdf(-z));
  return Math.log(millsRatio(-z)) - 0.5 * z * z - HALF_LOG_TWO_PI;
}

/** φ(z) / Φ(z), the derivative of log Φ(z). */
export function logNormalCdfSlope(z: number): number {
  if (!(z > 0)) return 1 / millsRatio(-z);
  const density = Math.exp(-0.5 * z * z - HALF_LOG_TWO_PI);
  return density / (1 - density * millsRatio(z));
}

/** Φ⁻¹(p), by Newton's method on the log of the tail, which is concave. */
export function normalQuantile(p: number): number {
  if (p > 0.5) return -normalQuantile(1 - p);
  if (p === 0.5) return 0;
  if (p === 0) return -Infinity;
  const logP = Math.log(p);
  let z = Math.sqrt(-2 * (logP + Math.LN2));
  for (let step = Infinity; Math.abs(step) > 1e-9; z += step) {
    const ratio = millsRatioBySeries(z);
    step = ratio * (Math.log(ratio) - 0.5 * z * z - HALF_LOG_TWO_PI - logP);
  }
  return -z;
}

/**
 * xᵃ restᵇ / (B(a, b) Iₓ(a, b)), where rest = 1 − x and x is at most (a + 1) / (a + b + 2). It is the even part of the
 * continued fraction DLMF 8.17.22, by Lentz's method, written so that it keeps its digits at a huge or a tiny a.
 */
export function betaFraction(x: number, rest: number, a: number, b: number): number {
  const gap = a * rest - b * x + 1;
  let fraction = (a / (a + 1)) * gap;
  for (let m = 1, c = fraction, d = 0, change = 0; Math.abs(change - 1) > 1e-15 && m < 5e4; m++) {
    const odd = a + (2 * m - 1);
    const shared = (m * ((b - m) * x)) / odd;
    const numerator = shared * ((a + (m - 1)) / odd) * ((a + b + (m - 1)) * x);
    const denominator = m + shared + ((a + m) / (odd + 2)) * (gap + m * (1 + rest));
    d = 1 / (denominator + numerator * d || 1e-300);
    c = denominator + numerator / c || 1e-300;
    change = c * d;
    fraction *= change;
  }
  return fraction;
}

/** The regularized incomplete beta function Iₓ(a, b). */
export function incompleteBeta(x: number, a: number, b: number): number {
  if (x <= 0) return 0;
  if (x >= 1) return 1;
  const front = Math.exp(a * Math.log(x) + b * Math.log1p(-x) - logBeta(a, b));
  return x > (a + 1) / (a + b + 2) ? 1 - front / betaFraction(1 - x, x, b, a) : front / betaFraction(x, 1 - x, a, b);
}

/** The quantile of Student's t; `degrees` may be fractional or infinite. */
export function studentTQuantile(p: number, degrees: number): number {
  if (p > 0.5) return -studentTQuantile(1 - p, degrees);
  const z = normalQuantile(p);
  if (z === 0 || z === -Infinity) return z;
  // Fisher's expansion in 1 / degrees.
  if (degrees > 1e4) return z + (z ** 3 + z) / (4 * degrees) + (5 * z ** 5 + 16 * z ** 3 + 3 * z) / (96 * degrees ** 2);
  // The tail is convex and heavier than the normal's, so Newton's steps from there climb to the root.
  const logPeak = -logBeta(degrees / 2, 0.5) - 0.5 * Math.log(degrees);
  let t = -z;
  for (let step = Infinity; step > 1e-11 * t; t += step) {
    const tail = 0.5 * incompleteBeta(degrees / (degrees + t * t), degrees / 2, 0.5);
    step = (tail - p) / Math.exp(logPeak - 0.5 * (degrees + 1) * Math.log1p((t * t) / degrees));
  }
  return -t;
}
