// The parts of the figures with broken axes, which Plot has no scale for. Styles are attributes, so a saved figure keeps them.

import { linearAxis, logAxis, tick } from "../axes.js";
import { COLOURS } from "../figure.js";
import { html, type Markup } from "../html.js";
import { type Piece, placeIn, type View } from "./view.js";

export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

/** At least the width of a digit in the figures' type. */
export const CHARACTER = 7;
const TICK = 4;

/** A tenth of a pixel is all that a screen shows. */
export const px = (value: number): number => Math.round(10 * value) / 10;

export const percent = (share: number): string =>
  `${share > 0.99 && share < 0.99995 ? Number((100 * share).toFixed(2)) : Number((100 * share).toPrecision(2))}%`;

export const line = (points: readonly (readonly number[])[]): string =>
  `M${points.map(([x, y]) => `${px(x)} ${px(y)}`).join(" ")}`;

export function text(x: number, y: number, content: string, anchor = "middle", turn = 0): Markup {
  const place = `translate(${px(x)} ${px(y)})${turn ? ` rotate(${turn})` : ""}`;
  return html`<text transform="${place}" dy="0.32em" text-anchor="${anchor}">${content}</text>`;
}

/** A figure wider than a phone keeps its size there, and scrolls. */
export function drawing(
  description: string,
  width: number,
  height: number,
  parts: readonly (Markup | false)[],
): Markup {
  return html`<svg class="plot" role="img" aria-label="${description}" width="${px(width)}" height="${px(height)}" viewBox="0 0 ${px(width)} ${px(height)}" fill="currentColor" font-family="system-ui, sans-serif" font-size="11">${parts}</svg>`;
}

export interface Tick {
  /** From 0 to 1 along the axis. */
  at: number;
  label: string;
}

/** Round values within a piece: at most so many, and two where it can, since one would give no scale. */
function roundValues({ scale }: View, { lower, upper, bins }: Piece, most: number): number[] {
  if (scale === "atoms" && bins.length <= Math.max(most, 4) && bins.every((bin) => tick(bin.lower).length <= 6)) {
    return bins.map((bin) => bin.lower);
  }
  const values = (scale === "log" ? logAxis([lower, upper]) : linearAxis([lower, upper], most)).ticks as number[];
  const stride = Math.min(Math.ceil(values.length / most), Math.max(1, values.length - 1));
  return values.filter((_, k) => k % stride === 0);
}

/** The ticks of an axis of this length, at least `spacing` pixels apart on average. */
export function ticksOf(view: View, length: number, spacing: number): Tick[] {
  const ticks = view.pieces.flatMap((piece) => {
    const most = Math.max(2, Math.floor(((piece.to - piece.from) * length) / spacing));
    return roundValues(view, piece, most).map((value) => ({ at: placeIn(view, piece, value), label: tick(value) }));
  });
  // Even slanted labels need the height of a line between them.
  let last = -Infinity;
  return ticks.filter(({ at }) => {
    if ((at - last) * length < 12) return false;
    last = at;
    return true;
  });
}

export const longestLabel = (ticks: readonly Tick[]): number =>
  CHARACTER * Math.max(0, ...ticks.map(({ label }) => label.length));

/** Whether level labels would touch, so that they must be slanted. */
export function isCrowded(ticks: readonly Tick[], length: number): boolean {
  return ticks.some(
    ({ at }, k) => k > 0 && (at - ticks[k - 1].at) * length < longestLabel(ticks.slice(k - 1, k + 1)) + 4,
  );
}

/** The height that labels take below an axis. */
export const depthOf = (ticks: readonly Tick[], isSlanted: boolean): number =>
  isSlanted ? 16 + 0.71 * longestLabel(ticks) : 20;

/** Ticks along the foot of a box, with the two strokes that mark each break. */
export function footAxis(view: View, box: Box, ticks: readonly Tick[], labels?: "level" | "slanted"): Markup {
  const y = box.top + box.height;
  const x = (at: number): number => box.left + at * box.width;
  const strokes = [
    ...view.pieces.map(({ from, to }) => `M${px(x(from))} ${px(y)}H${px(x(to))}`),
    ...ticks.map(({ at }) => `M${px(x(at))} ${px(y)}v${TICK}`),
    ...breaksOf(view).map((at) => `M${px(x(at) - 2)} ${px(y + 4)}l4-8`),
  ];
  const label = ({ at, label }: Tick): Markup =>
    labels === "slanted" ? text(x(at) + 1, y + 9, label, "end", -45) : text(x(at), y + 12, label);
  return html`<path d="${strokes.join("")}" stroke="${COLOURS.axis}"/>${labels && ticks.map(label)}`;
}

/** The same up the left side. */
export function sideAxis(view: View, box: Box, ticks: readonly Tick[], isLabelled: boolean): Markup {
  const y = (at: number): number => box.top + (1 - at) * box.height;
  const strokes = [
    ...view.pieces.map(({ from, to }) => `M${px(box.left)} ${px(y(from))}V${px(y(to))}`),
    ...ticks.map(({ at }) => `M${px(box.left)} ${px(y(at))}h${-TICK}`),
    ...breaksOf(view).map((at) => `M${px(box.left - 4)} ${px(y(at) + 2)}l8-4`),
  ];
  const labels = isLabelled && ticks.map(({ at, label }) => text(box.left - TICK - 3, y(at), label, "end"));
  return html`<path d="${strokes.join("")}" stroke="${COLOURS.axis}"/>${labels}`;
}

const breaksOf = ({ pieces }: View): number[] => pieces.slice(1).flatMap(({ from }, k) => [pieces[k].to, from]);
