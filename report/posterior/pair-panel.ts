// One panel below the diagonal of the pairs: a part for each piece of the one axis with each piece of the other.

import { clamp } from "../../shared/math/clamp.js";
import { randomStream } from "../../shared/math/random.js";
import { extent } from "../axes.js";
import { COLOURS } from "../figure.js";
import { html, type Markup } from "../html.js";
import { type Point, regionsOf } from "./contours.js";
import { type Box, line, px } from "./drawing.js";
import { holds } from "./pieces.js";
import { type Piece, placeIn, spacingOf, type View } from "./view.js";

/** The shares of a part's draws within its contours, with the fill of each. */
export const CONTOURS = [
  { mass: 0.95, fill: "#c4def0" },
  { mass: 0.68, fill: "#5ba6d2" },
];
/** With fewer draws a contour would be mostly noise, so they are drawn as dots. */
export const LEAST_FOR_CONTOURS = 100;
const MOST_DOTS = 600;

/** A quantity with its draws, and its mean in each of the modes that are marked. */
export interface Column {
  view: View;
  values: readonly number[];
  marks: readonly number[];
}

export const cross = (x: number, y: number): Markup =>
  html`<path class="light-mode" d="M${px(x - 4)} ${px(y)}h8m-4-4v8" stroke="${COLOURS.second}" stroke-width="1.6"/>`;

export function dots(points: readonly Point[], opacity: number, size = 2): Markup {
  const stride = Math.ceil(points.length / MOST_DOTS);
  const path = points.filter((_, k) => k % stride === 0).map(([x, y]) => `M${px(x)} ${px(y)}h0`);
  return html`<path d="${path.join("")}" stroke="${COLOURS.main}" stroke-opacity="${opacity}" stroke-width="${size}" stroke-linecap="round"/>`;
}

/** Drops the corners that lie within a pixel of the last one kept. */
function thinned(ring: readonly Point[]): Point[] {
  const kept = [ring[0]];
  for (const [x, y] of ring) {
    const [lastX, lastY] = kept[kept.length - 1];
    if (Math.hypot(x - lastX, y - lastY) >= 1) kept.push([x, y]);
  }
  return kept;
}

function cloud(points: readonly Point[], isDiscrete: boolean): Markup {
  const masses = CONTOURS.map(({ mass }) => mass);
  const regions = !isDiscrete && points.length >= LEAST_FOR_CONTOURS && regionsOf(points, masses);
  if (!regions) return points.length < LEAST_FOR_CONTOURS ? dots(points, 0.7, 3) : dots(points, 0.5);
  // Smoothing carries a contour past a bound such as 0, so it is held to the range of the draws.
  const [xs, ys] = [0, 1].map((axis) => extent(points.map((point) => point[axis])));
  const shapes = regions.rings.map((rings, k) => {
    const path = rings.map((ring) => `${line(thinned(ring.map(([x, y]) => [clamp(x, ...xs), clamp(y, ...ys)])))}Z`);
    return html`<path class="contour" d="${path.join("")}" fill="${CONTOURS[k].fill}" fill-rule="evenodd" stroke="${COLOURS.main}" stroke-width="0.8"/>`;
  });
  return html`${dots(regions.outside, 0.35)}${shapes}`;
}

/** How widely the draws of a discrete quantity are scattered about their value, so that they can be told apart. */
export function scatterOf({ view, values }: Column): number {
  if (view.scale === "atoms") return 0.6 * spacingOf(view.pieces[0].bins);
  return values.every(Number.isInteger) ? 1 : 0;
}

export function pairPanel(across: Column, up: Column, box: Box): Markup {
  const random = randomStream(0, "jitter");
  const [xScatter, yScatter] = [across, up].map(scatterOf);
  const place = ({ view }: Column, piece: Piece, value: number): number =>
    placeIn(view, piece, value + (view === across.view ? xScatter : yScatter) * (random.uniform() - 0.5));
  const isDiscrete = [across, up].some(({ view }) => view.scale === "atoms");
  const parts = across.view.pieces.flatMap((xPiece) =>
    up.view.pieces.map((yPiece) => {
      const within = (xs: readonly number[], ys: readonly number[]): Point[] =>
        xs.flatMap((x, row): Point[] =>
          holds(xPiece, x) && holds(yPiece, ys[row])
            ? [
                [
                  box.left + place(across, xPiece, x) * box.width,
                  box.top + (1 - place(up, yPiece, ys[row])) * box.height,
                ],
              ]
            : [],
        );
      const points = within(across.values, up.values);
      const frame = html`<rect x="${px(box.left + xPiece.from * box.width)}" y="${px(box.top + (1 - yPiece.to) * box.height)}" width="${px((xPiece.to - xPiece.from) * box.width)}" height="${px((yPiece.to - yPiece.from) * box.height)}" fill="none" stroke="${COLOURS.frame}"/>`;
      return html`${frame}${points.length > 0 && cloud(points, isDiscrete)}${within(across.marks, up.marks).map(([x, y]) => cross(x, y))}`;
    }),
  );
  return html`<g class="pair">${parts}</g>`;
}
