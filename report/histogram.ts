import { type Bin, quantileOf } from "../shared/estimate/histogram.js";
import { countAtMost } from "../shared/math/statistics.js";

export interface Histogram {
  /** `atoms`: each bin is one value. Otherwise the bins are of equal width on that scale. */
  scale: "atoms" | "linear" | "log";
  bins: Bin[];
  /** The share of the posterior in the tails that were cut off. */
  outside: number;
}

const BINS = 48;
/** The shares that may be cut from each tail, each about four times the last. */
const TRIMS = [0.0005, 0.002, 0.008, 0.03];

/** Turns a stored marginal, whose bins have any width, into even bins for a plot. Its bins and `draws` must be sorted. */
export function histogramOf(marginal: readonly Bin[], draws: Float64Array): Histogram {
  const finite = marginal.filter(({ lower, upper }) => Number.isFinite(lower) && Number.isFinite(upper));
  if (finite.length <= BINS && finite.every(({ lower, upper }) => lower === upper)) {
    return withOutside("atoms", finite);
  }
  const isLog = finite[0].lower > 0 && quantileOf(finite, 0.95) > 200 * quantileOf(finite, 0.05);
  const onScale = isLog ? Math.log : (value: number): number => value;
  const coarse = mapEdges(finite, onScale);
  const ends = finite.map((bin) => countAtMost(draws, bin.upper));
  const fine = coarse.map((bin, index) => splitAtDraws(bin, draws.subarray(ends[index - 1], ends[index]).map(onScale)));
  const [lower, upper] = visibleRange(fine.flat());
  if (lower === upper) return withOutside("atoms", [mostLikely(finite)]);
  const width = (upper - lower) / BINS;
  const isSharp = (bin: Bin): boolean => bin.upper - bin.lower <= 2 * width && bin.lower >= lower && bin.upper <= upper;
  const source = coarse.flatMap((bin, index) => (isSharp(bin) ? bin : fine[index]));
  // Integers get a whole number of values in each bin, or the bars would rise and fall by turns.
  const isInteger = !isLog && finite.every((bin) => Number.isInteger(bin.lower) && Number.isInteger(bin.upper));
  const bins = isInteger
    ? spread(source.map(widened), Math.floor(lower) - 0.5, Math.ceil(upper) + 0.5, Math.ceil(width))
    : spread(source, lower, upper, width);
  return isLog ? withOutside("log", mapEdges(bins, Math.exp)) : withOutside("linear", bins);
}

const widened = ({ lower, upper, share }: Bin): Bin => ({ lower: lower - 0.5, upper: upper + 0.5, share });

/** Places a wide bin's share by the draws within it. Spread evenly, in a tail or between modes, it would plot as a plateau. */
function splitAtDraws({ lower, upper, share }: Bin, draws: Float64Array): Bin[] {
  const edges = [lower, ...draws, upper];
  return edges.slice(1).map((edge, index) => ({ lower: edges[index], upper: edge, share: share / (edges.length - 1) }));
}

function withOutside(scale: Histogram["scale"], bins: Bin[]): Histogram {
  return { scale, bins, outside: Math.max(0, 1 - totalShare(bins)) };
}

const totalShare = (bins: readonly Bin[]): number => bins.reduce((sum, { share }) => sum + share, 0);

const mostLikely = (bins: readonly Bin[]): Bin => bins.reduce((best, bin) => (bin.share > best.share ? bin : best));

const mapEdges = (bins: readonly Bin[], map: (edge: number) => number): Bin[] =>
  bins.map(({ lower, upper, share }) => ({ lower: map(lower), upper: map(upper), share }));

/** Trims heavy tails but keeps a small, far mode: only a tail narrows the range further with each larger cut. */
function visibleRange(bins: Bin[]): [number, number] {
  const total = totalShare(bins);
  const ranges = TRIMS.map((trim): [number, number] => [
    quantileOf(bins, trim * total),
    quantileOf(bins, (1 - trim) * total),
  ]);
  const widths = ranges.map(([lower, upper]) => upper - lower);
  const settled = widths.findIndex((width, index) => width <= 1.4 * widths[index + 1]);
  return ranges.at(settled) ?? ranges[0];
}

function spread(source: readonly Bin[], lower: number, upper: number, width: number): Bin[] {
  const count = Math.ceil((upper - lower) / width - 1e-6);
  const bins = Array.from({ length: count }, (_, index) => ({
    lower: lower + index * width,
    upper: lower + (index + 1) * width,
    share: 0,
  }));
  const indexOf = (value: number): number => Math.max(0, Math.min(count - 1, Math.floor((value - lower) / width)));
  for (const from of source) {
    if (from.upper < lower || from.lower > upper) continue;
    for (const to of bins.slice(indexOf(from.lower), indexOf(from.upper) + 1)) {
      const overlap = Math.max(0, Math.min(from.upper, to.upper) - Math.max(from.lower, to.lower));
      to.share += from.lower === from.upper ? from.share : (from.share * overlap) / (from.upper - from.lower);
    }
  }
  return bins;
}

/** Whether two parts, of 1% or more each, are split by a dip to half their peaks. Used only to order the figures. */
export function looksMultimodal({ scale, bins }: Histogram): boolean {
  if (scale === "atoms") return false;
  const smooth = bins.map(
    ({ share }, index) => (bins[index - 1]?.share ?? share) + share + (bins[index + 1]?.share ?? share),
  );
  return smooth.some((valley, index) =>
    [
      [0, index],
      [index + 1, bins.length],
    ].every(
      ([from, to]) =>
        totalShare(bins.slice(from, to)) >= 0.01 && Math.max(...smooth.slice(from, to)) > 2 * valley + 0.01,
    ),
  );
}
