// One quantity as the figures show it: an axis in one piece or several, with a histogram on each.

import { type Bin, quantileOf } from "../../shared/estimate/histogram.js";
import { sorted, sum } from "../../shared/math/statistics.js";
import { type Histogram, histogramOf, looksMultimodal } from "../histogram.js";
import { holds, LEAST_CLUSTER, type ModeSummary, type Range, rangesOf } from "./pieces.js";

export interface Piece extends Range {
  /** Where it lies along the axis, from 0 to 1. */
  from: number;
  to: number;
  bins: Bin[];
  share: number;
  /** Its bins are a normal curve with its modes' means and sds, for want of draws. */
  isSketch?: boolean;
}

export interface View {
  name: string;
  scale: Histogram["scale"];
  pieces: Piece[];
}

/** With more, none would have room for its shape. */
const MOST_PIECES = 6;
/** The share of the axis that a break takes. */
const BREAK = 0.05;
const PIECE_BINS = 24;
/** With fewer draws, half as many bins show the shape better. */
const SMOOTH_DRAWS = 1500;
/** With fewer draws, the quantiles of the run's own histogram stand in for them. */
const LEAST_DRAWS = 200;
/** A piece whose ends differ by this factor needs the logarithmic axis that a broken one would lose. */
const WIDE_RATIO = 50;

/** The least distance between two values of a discrete quantity. */
export function spacingOf(bins: readonly Bin[]): number {
  const gap = Math.min(...bins.slice(1).map((bin, index) => bin.lower - bins[index].lower));
  return Number.isFinite(gap) ? gap : Math.abs(bins[0].lower) || 1;
}

const shareOf = (bins: readonly Bin[]): number => sum(bins.map(({ share }) => share));

export function inPairs(bins: readonly Bin[]): Bin[] {
  return Array.from({ length: Math.ceil(bins.length / 2) }, (_, k) => {
    const pair = bins.slice(2 * k, 2 * k + 2);
    return { lower: pair[0].lower, upper: pair[pair.length - 1].upper, share: sum(pair.map(({ share }) => share)) };
  });
}

function wholeView(name: string, { scale, bins }: Histogram): View {
  const [lower, upper] = [bins[0].lower, bins[bins.length - 1].upper];
  const padding = scale === "log" ? 0 : Math.max(0.03 * (upper - lower), scale === "atoms" ? spacingOf(bins) / 2 : 0);
  const piece = { lower: lower - padding, upper: upper + padding, from: 0, to: 1, bins, share: shareOf(bins) };
  return { name, scale, pieces: [piece] };
}

/** Even, empty bins that cover a range with a little to spare. Integers get a whole number of values in each. */
function emptyBins({ lower, upper }: Range, count: number, isInteger: boolean): Bin[] {
  const even = (upper - lower || Math.abs(lower) / 100 || 1) / (count - 2);
  const width = isInteger ? Math.ceil((upper - lower + 1) / (count - 2)) : even;
  const length = isInteger ? Math.ceil((upper - lower + 1) / width) + 2 : count + 1;
  const start = isInteger ? Math.round(lower) - 0.5 - width : (lower + upper - length * width) / 2;
  return Array.from({ length }, (_, k) => ({ lower: start + k * width, upper: start + (k + 1) * width, share: 0 }));
}

/** Fills the bins from the draws, or if these are too few, from the means and sds of the modes. */
function pieceOf(bins: Bin[], draws: Float64Array, modes: readonly ModeSummary[]): Omit<Piece, "from" | "to"> {
  const range = { lower: bins[0].lower, upper: bins[bins.length - 1].upper };
  const within = draws.filter((value) => holds(range, value));
  const own = modes.filter(({ mean, sd }) => holds(range, mean) && !(3 * sd > range.upper - range.lower));
  const isSketch = within.length < LEAST_CLUSTER && own.length > 0;
  const heights = bins.map(({ lower, upper }) => {
    if (!isSketch) return within.filter((value) => lower <= value && value < upper).length;
    const curve = ({ weight, mean, sd }: ModeSummary): number => {
      const spread = Math.max(sd || 0, (upper - lower) / 4);
      return (weight / spread) * Math.exp(-0.5 * (((lower + upper) / 2 - mean) / spread) ** 2);
    };
    return sum(own.map(curve));
  });
  // The modes' weights are from all visits, so they are the better figure wherever they tell the same as the draws.
  const [weight, drawn] = [sum(own.map((mode) => mode.weight)), within.length / draws.length];
  const share =
    isSketch || Math.abs(weight - drawn) < 4 * Math.sqrt((weight * (1 - weight)) / draws.length) ? weight : drawn;
  const filled = bins.map((bin, k) => ({ ...bin, share: (share * heights[k]) / sum(heights) || 0 }));
  return { ...range, bins: filled, share, isSketch };
}

/** `histogram` must have a bin. `values` are the quantity's draws, and `marginal` is the run's own histogram of it. */
export function viewOf(
  name: string,
  histogram: Histogram,
  values: readonly number[],
  modes: readonly ModeSummary[],
  marginal?: Bin[],
): View {
  if (histogram.scale === "atoms") return wholeView(name, histogram);
  const isRough =
    values.length > 0 && values.length < SMOOTH_DRAWS && !values.every(Number.isInteger) && !looksMultimodal(histogram);
  const whole = wholeView(name, isRough ? { ...histogram, bins: inPairs(histogram.bins) } : histogram);
  const isScarce = marginal !== undefined && values.length < LEAST_DRAWS;
  const standIns = (bins: Bin[]): number[] =>
    Array.from({ length: 1000 }, (_, k) => quantileOf(bins, (k + 0.5) / 1000));
  const draws = sorted((isScarce ? standIns(marginal) : values).filter(Number.isFinite));
  if (draws.length === 0) return whole;
  let ranges = rangesOf(draws, modes);
  if (ranges.length > MOST_PIECES) ranges = [{ lower: ranges[0].lower, upper: ranges[ranges.length - 1].upper }];
  const isWhole = ranges.length === 1 && modes.every(({ mean }) => holds(whole.pieces[0], mean));
  const needsLog = histogram.scale === "log" && ranges.some(({ lower, upper }) => upper > WIDE_RATIO * lower);
  if (isWhole || needsLog) return whole;
  const isInteger = draws.every(Number.isInteger);
  const step = (1 + BREAK) / ranges.length;
  const pieces = ranges.map((range, k) => ({
    ...pieceOf(emptyBins(range, ranges.length > 1 ? PIECE_BINS : 2 * PIECE_BINS, isInteger), draws, modes),
    from: k * step,
    to: (k + 1) * step - BREAK,
  }));
  return { name, scale: "linear", pieces };
}

/** The view of some draws alone, such as those of one mode. Undefined if none is finite. */
export function viewOfDraws(name: string, values: readonly number[]): View | undefined {
  const draws = sorted(values.filter(Number.isFinite));
  const bins: Bin[] = [];
  for (const value of draws) {
    if (bins.at(-1)?.lower !== value) bins.push({ lower: value, upper: value, share: 0 });
    bins[bins.length - 1].share += 1 / draws.length;
  }
  return bins.length > 0 ? viewOf(name, histogramOf(bins, new Float64Array()), values, []) : undefined;
}

/** Where a value lies along the axis by the scale of this piece, from 0 to 1. */
export function placeIn({ scale }: View, { lower, upper, from, to }: Piece, value: number): number {
  const part = scale === "log" ? Math.log(value / lower) / Math.log(upper / lower) : (value - lower) / (upper - lower);
  return from + part * (to - from);
}

/** The share of the posterior that no piece shows. */
export const outsideOf = ({ pieces }: View): number => 1 - sum(pieces.map(({ share }) => share));
