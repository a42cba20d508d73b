// A view's histogram, as the marginals and the diagonal of the pairs draw it.

import { COLOURS } from "../figure.js";
import { html, type Markup } from "../html.js";
import { type Box, percent, px, text } from "./drawing.js";
import { inPairs, type Piece, placeIn, spacingOf, type View } from "./view.js";

/** A piece that would be lower than this share of the highest is drawn taller, and says by how much. */
const LEAST_HEIGHT = 0.12;
/** Narrower bars are joined in pairs: they would show the noise of the draws and little else. */
const LEAST_BAR_PIXELS = 4;
/** Single values this far apart have room for their probabilities. */
const LABEL_PIXELS = 34;

/** Light enough for the prior's line to show on them. */
export const BAR_OPACITY = 0.68;

interface Bar {
  from: number;
  to: number;
  /** Probability for each unit of the axis as drawn, so that area is probability in every piece. For an atom, its probability. */
  height: number;
}

function barsOf(view: View, piece: Piece, pixels: number): Bar[] {
  const place = (value: number): number => placeIn(view, piece, value);
  if (view.scale === "atoms") {
    const half = Math.min(0.12, Math.max(0.005, (0.35 * spacingOf(piece.bins)) / (piece.upper - piece.lower)));
    return piece.bins.map(({ lower, share }) => ({
      from: place(lower) - half,
      to: place(lower) + half,
      height: share,
    }));
  }
  const isFine = ((piece.to - piece.from) * pixels) / piece.bins.length < LEAST_BAR_PIXELS;
  return (isFine ? inPairs(piece.bins) : piece.bins).map(({ lower, upper, share }) => {
    const [from, to] = [place(lower), place(upper)];
    return { from, to, height: share / (to - from) };
  });
}

export interface Bars {
  /** Where a height lies in the box, for a piece. */
  yOf(piece: number, height: number): number;
  markup: Markup;
}

/** `atLeast` is a height that the box must have room for, beside the bars' own. */
export function drawBars(view: View, box: Box, atLeast = 0): Bars {
  const bars = view.pieces.map((piece) => barsOf(view, piece, box.width));
  const peaks = bars.map((each) => Math.max(...each.map(({ height }) => height)));
  const highest = Math.max(atLeast, ...peaks);
  const factors = peaks.map((peak) =>
    peak > 0 && peak < LEAST_HEIGHT * Math.max(...peaks) ? Number(((0.4 * highest) / peak).toPrecision(1)) : 1,
  );
  const hasValues =
    view.scale === "atoms" &&
    bars[0].every((bar, k) => k === 0 || (bar.from - bars[0][k - 1].from) * box.width >= LABEL_PIXELS);
  const room = box.height - (view.pieces.length > 1 || view.scale === "atoms" ? 16 : 4);
  const foot = box.top + box.height;
  const x = (at: number): number => px(box.left + at * box.width);
  const yOf = (piece: number, height: number): number => px(foot - (room * factors[piece] * height) / highest);

  const shapes = view.pieces.map(({ isSketch }, k) => {
    const outline = bars[k]
      .filter(({ height }) => height > 0)
      // A bar of any mass at all is a pixel high, so that a light mode shows.
      .map(
        ({ from, to, height }) =>
          `M${x(from)} ${px(foot)}V${Math.min(px(foot - 1), yOf(k, height))}H${x(to)}V${px(foot)}`,
      );
    const colour = isSketch ? COLOURS.second : COLOURS.main;
    return html`<path class="bars" d="${outline.join("")}" fill="${colour}" fill-opacity="${factors[k] > 1 ? 0.35 : BAR_OPACITY}"/>`;
  });
  const shares = view.pieces.map(({ from, to, share }, k) => {
    if (view.pieces.length === 1) return false;
    const [middle, y] = [x((from + to) / 2), yOf(k, peaks[k]) - 8];
    const size = (to - from) * box.width < 28 ? 8 : 11;
    const labels =
      factors[k] > 1
        ? [text(middle, y - 12, percent(share)), text(middle, y, `×${factors[k]}`)]
        : text(middle, y, percent(share));
    return html`<g font-size="${size}">${labels}</g>`;
  });
  // Where not every value has room for its probability, the likeliest gives the scale.
  const labelled =
    view.scale !== "atoms" ? [] : hasValues ? bars[0] : bars[0].filter(({ height }) => height === peaks[0]).slice(0, 1);
  const values = labelled.map(({ from, to, height }) => text(x((from + to) / 2), yOf(0, height) - 8, percent(height)));
  return { yOf, markup: html`${shapes}${shares}${values}` };
}
