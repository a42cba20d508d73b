/**
 * Short forms of the histograms and tails of many quantities. Both give every number back to the bit. They are short for
 * what `coarsenSums` has rounded, and hold other numbers, such as those of format 1, in full.
 */
import { addToBin, gridExponent, type Histogram } from "../../estimate/histogram.js";
import { addTail, magnitudeOfRank, newTail, rankOf, type Tail } from "../../estimate/tail.js";
import { powerOfTwo } from "../../math/binary.js";
import { ByteReader, ByteWriter, MOST_WHOLE } from "./bytes.js";

/** In place of a bin's width in steps of its grid: it has one value, or two on no grid, which follow in full. */
const ONE_VALUE = 0;
const OFF_GRID = -1;
/** In place of a count or a difference of ranks: the number follows in full. */
const IN_FULL = -1;
/** Widths are 64 to 128 steps. Less this, nearly all take one byte. */
const WIDTH_BASE = 63;

/** Numbers of one kind are alike, and so compress best in a stream of their own. */
const BIN_STREAMS = ["counts", "widths", "exponents", "gaps", "doubles"] as const;

type Streams<T> = Record<(typeof BIN_STREAMS)[number], T>;

function streams<T>(open: (index: number) => T): Streams<T> {
  return Object.fromEntries(BIN_STREAMS.map((name, index) => [name, open(index)])) as Streams<T>;
}

/** The doubles of one allocation. Thousands of small arrays would take longer to allocate and free than to fill. */
const SLAB = 1 << 15;

/** Gives arrays of zeros that share their memory, if there are to be many. */
function allocator(count: number): (length: number) => Float64Array {
  let slab = new Float64Array(0);
  let used = 0;
  return (length) => {
    if (used + length > slab.length)
      [slab, used] = [new Float64Array(Math.max(length, Math.min(SLAB, count * length))), 0];
    used += length;
    return slab.subarray(used - length, used);
  };
}

export function packHistograms(histograms: Histogram[]): string {
  const writers = streams(() => new ByteWriter());
  const { counts, widths, exponents, gaps, doubles } = writers;
  counts.whole(histograms.length);
  for (const histogram of histograms) {
    counts.whole(histogram.length);
    let lastExponent = 0;
    let lastUpper = 0;
    for (let at = 0; at < histogram.length; at += 3) {
      const count = histogram[at];
      counts.whole(count > MOST_WHOLE ? IN_FULL : count);
      if (count > MOST_WHOLE) doubles.double(count);
      if (count === 0) continue;
      const lower = histogram[at + 1];
      const upper = histogram[at + 2];
      const exponent = gridExponent(lower, upper);
      const step = exponent === undefined ? Number.NaN : powerOfTwo(exponent);
      const origin = Math.floor(lastUpper / step);
      const gap = (lower / step - origin) | 0;
      const width = ((upper - lower) / step) | 0;
      const isOnGrid = (origin + gap) * step === lower && lower + width * step === upper;
      if (exponent !== undefined && isOnGrid && width > WIDTH_BASE && Math.abs(gap) <= MOST_WHOLE) {
        widths.whole(width - WIDTH_BASE);
        exponents.whole(exponent - lastExponent);
        gaps.whole(gap);
        lastExponent = exponent;
      } else {
        widths.whole(lower === upper ? ONE_VALUE : OFF_GRID);
        doubles.double(lower);
        if (lower !== upper) doubles.double(upper);
      }
      lastUpper = upper;
    }
  }
  return BIN_STREAMS.map((name) => writers[name].text()).join(" ");
}

/** 2 to each power that a double's exponent can have, from the least. */
const LEAST_EXPONENT = -1022;
const POWERS = Float64Array.from({ length: 1 - 2 * LEAST_EXPONENT }, (_, k) => powerOfTwo(LEAST_EXPONENT + k));

function addBins(into: Histogram, { counts, widths, exponents, gaps, doubles }: Streams<ByteReader>): void {
  let exponent = 0;
  let upper = 0;
  for (let at = 0; at < into.length; at += 3) {
    const whole = counts.whole();
    if (whole === 0) continue;
    const count = whole === IN_FULL ? doubles.double() : whole;
    const width = widths.whole();
    let lower: number;
    if (width > 0) {
      exponent += exponents.whole();
      const step = POWERS[exponent - LEAST_EXPONENT];
      lower = (Math.floor(upper * POWERS[-exponent - LEAST_EXPONENT]) + gaps.wholeOfEitherSize()) * step;
      upper = lower + (width + WIDTH_BASE) * step;
    } else {
      lower = doubles.double();
      upper = width === ONE_VALUE ? lower : doubles.double();
    }
    addToBin(into, at, count, lower, upper);
  }
}

/** Adds packed histograms to those of the same quantities, without building them. An empty list gets new ones. */
export function addPackedHistograms(into: Histogram[], text: string): Histogram[] {
  const parts = text.split(" ");
  const readers = streams((index) => new ByteReader(parts[index]));
  const quantities = readers.counts.whole();
  const allocate = allocator(quantities);
  for (let q = 0; q < quantities; q++) {
    const length = readers.counts.whole();
    into[q] ??= allocate(length);
    addBins(into[q], readers);
  }
  return into;
}

export function unpackHistograms(text: string): Histogram[] {
  return addPackedHistograms([], text);
}

export function packTails(tails: Tail[]): string {
  const stream = new ByteWriter();
  stream.whole(tails.length);
  for (const tail of tails) {
    stream.whole(tail.length);
    let last = 0;
    for (let i = 0; i < tail.length; i++) {
      const rank = rankOf(tail[i]);
      const isRounded = magnitudeOfRank(rank) === tail[i] && rank >= last;
      stream.whole(isRounded ? rank - last : IN_FULL);
      if (isRounded) last = rank;
      else stream.double(tail[i]);
    }
  }
  return stream.text();
}

export function unpackTails(text: string): Tail[] {
  const stream = new ByteReader(text);
  const length = stream.whole();
  const allocate = allocator(length);
  return Array.from({ length }, () => {
    const tail = allocate(stream.whole());
    let rank = 0;
    let magnitude = 0;
    for (let i = 0; i < tail.length; i++) {
      const rise = stream.whole();
      if (rise > 0) {
        rank += rise;
        magnitude = magnitudeOfRank(rank);
      }
      tail[i] = rise === IN_FULL ? stream.double() : magnitude;
    }
    return tail;
  });
}

/** Adds packed tails to those of the same quantities. Only the few magnitudes that are large enough are worked out. */
export function addPackedTails(into: Tail[], text: string): void {
  const stream = new ByteReader(text);
  const quantities = stream.whole();
  const large = newTail();
  for (let q = 0; q < quantities; q++) {
    const leastRank = rankOf(into[q][0]);
    let rank = 0;
    let count = 0;
    for (let left = stream.whole(); left > 0; left--) {
      // The last is always read, which keeps the loop simple.
      const small = stream.skip(left - 1, leastRank - rank);
      left -= small.count;
      rank += small.sum;
      const rise = stream.whole();
      if (rise === IN_FULL) large[count++] = stream.double();
      else {
        rank += rise;
        if (rank > leastRank) large[count++] = magnitudeOfRank(rank);
      }
    }
    if (count > 0) addTail(into[q], large.subarray(0, count));
  }
}
