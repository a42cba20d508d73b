// Numbers as the terminal and the report show them.

export const UNKNOWN = "–";

/** A number to some significant digits, in full where that is short. */
export function formatNumber(value: number | null | undefined, digits = 3): string {
  if (typeof value !== "number" || Number.isNaN(value)) return UNKNOWN;
  if (value === 0 || !Number.isFinite(value)) return String(value);
  const size = Math.abs(value);
  if (size < 1e-4 || size >= 10 ** Math.max(7, digits)) return value.toExponential(digits - 1);
  return value.toFixed(Math.max(0, digits - 1 - Math.floor(Math.log10(size))));
}

/** A number to the place of the second significant digit of its error. */
export function formatEstimate(value: number | null | undefined, error: number | null | undefined): string {
  if (typeof value !== "number" || !Number.isFinite(value) || !error || !Number.isFinite(error))
    return formatNumber(value, 4);
  const place = Math.floor(Math.log10(error)) - 1;
  const digits = Math.floor(Math.log10(Math.abs(value))) - place + 1;
  const ordinary = place >= -6 && place <= 4 && digits <= 15;
  if (ordinary) return value.toFixed(Math.max(0, -place)).replace(/^-(?=[0.]+$)/, "");
  return formatNumber(value, Math.min(15, Math.max(1, digits)));
}

/**
 * The 5%, 50% and 95% quantiles. Integers are shown in full, other values to a small part of the posterior's spread.
 * The spread is the lesser of the sd and the interquartile range, since a heavy tail inflates the sd.
 */
export function formatQuantiles({ quantiles, sd }: { quantiles: Record<string, number>; sd: number }): string[] {
  const spread = Math.min(sd || Infinity, quantiles["0.75"] - quantiles["0.25"] || Infinity);
  return ["0.05", "0.5", "0.95"]
    .map((p) => quantiles[p])
    .map((value) =>
      Number.isInteger(value) ? formatNumber(value, 15).replace(/\.0+$/, "") : formatEstimate(value, spread / 3),
    );
}

export function formatCount(count: number): string {
  return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** A count with its noun: 1 row, 2,000 rows. */
export function formatCounted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** A share as it was given: 95%, 99.9%. */
export function formatPercent(share: number): string {
  return `${Number((100 * share).toPrecision(7))}%`;
}

/** A measured share, to two digits, or to more where those would round it to 100%. */
export function formatShare(share: number): string {
  return `${Number((100 * share).toPrecision(share > 0.99 ? 6 : 2))}%`;
}

export function formatDuration(seconds: number): string {
  if (seconds < 9.95) return `${seconds.toFixed(1)} s`;
  if (seconds < 99.5) return `${Math.round(seconds)} s`;
  if (seconds < 5970) return `${(seconds / 60).toFixed(seconds < 597 ? 1 : 0)} min`;
  return seconds < 172_800 ? `${(seconds / 3600).toFixed(1)} h` : `${formatCount(seconds / 86_400)} days`;
}

export function formatDollars(dollars: number): string {
  if (dollars === 0) return "$0";
  return `$${dollars >= 1000 ? formatCount(dollars) : dollars >= 0.1 ? dollars.toFixed(2) : formatNumber(dollars, 2)}`;
}
