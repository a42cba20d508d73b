type Values = Float64Array | readonly number[];

export function sum(values: Values): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function mean(values: Values): number {
  return sum(values) / values.length;
}

/** The mean squared deviation from the mean. */
export function variance(values: Values): number {
  const center = mean(values);
  let total = 0;
  for (let i = 0; i < values.length; i++) total += (values[i] - center) * (values[i] - center);
  return total / values.length;
}

export function sorted(values: Values): Float64Array {
  return new Float64Array(values).sort();
}

/** The order statistic at probability p of ascending values. */
export function quantileOfSorted(ascending: Values, p: number): number {
  return ascending[Math.min(ascending.length - 1, Math.floor(p * ascending.length))];
}

/** The interquartile range of a standard normal. */
const NORMAL_QUARTILES = 1.35;

/** The standard deviation of the normal with the same interquartile range, which heavy tails leave alone. */
export function quartileDeviation(ascending: Values): number {
  return (quantileOfSorted(ascending, 0.75) - quantileOfSorted(ascending, 0.25)) / NORMAL_QUARTILES;
}

export function median(values: Values): number {
  return quantileOfSorted(sorted(values), 0.5);
}

/** How many of the ascending values are at most `value`. */
export function countAtMost(ascending: Float64Array, value: number): number {
  let low = 0;
  let high = ascending.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ascending[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** log(mean(exp(factor × value))), without overflow. */
export function logMeanExp(values: Values, factor = 1): number {
  let top = -Infinity;
  for (let i = 0; i < values.length; i++) top = Math.max(top, factor * values[i]);
  let total = 0;
  for (let i = 0; i < values.length; i++) total += Math.exp(factor * values[i] - top);
  return top + Math.log(total / values.length);
}

/** Spearman's correlation; 0 where either side is constant. */
export function rankCorrelation(first: Float64Array, second: Float64Array): number {
  const [a, b] = [first, second].map((values) => {
    const ascending = sorted(values);
    return values.map((value) => countAtMost(ascending, value));
  });
  const spread = Math.sqrt(variance(a) * variance(b));
  return spread > 0 ? (mean(a.map((rank, i) => rank * b[i])) - mean(a) * mean(b)) / spread : 0;
}

/** The point between `low` and `high` where an increasing function crosses zero, or the nearer end. */
export function bisect(increasing: (x: number) => number, low: number, high: number, halvings: number): number {
  let [below, above] = [low, high];
  for (let i = 0; i < halvings; i++) {
    const middle = (below + above) / 2;
    if (increasing(middle) < 0) below = middle;
    else above = middle;
  }
  return (below + above) / 2;
}
