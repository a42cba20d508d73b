// The corner plot: marginals on the diagonal, each pair below it, and one axis for each column and row.

import { label } from "../axes.js";
import { COLOURS } from "../figure.js";
import { html, type Markup } from "../html.js";
import { drawBars } from "./bars.js";
import {
  CHARACTER,
  depthOf,
  drawing,
  footAxis,
  longestLabel,
  percent,
  px,
  sideAxis,
  text,
  ticksOf,
} from "./drawing.js";
import { CONTOURS, type Column, cross, dots, pairPanel } from "./pair-panel.js";

/** The panels share this many pixels, within limits for one. */
const PANELS = { together: 800, least: 130, most: 230, gap: 12 };
const TICK_SPACING = 32;
const NAME_ROOM = 22;

/** In the empty corner, so that a saved figure explains itself. */
function legend(left: number, top: number, columns: readonly Column[]): Markup {
  const hasMarks = columns.some(({ marks }) => marks.length > 0);
  const whole = columns.some(({ view }) => view.pieces.length > 1) ? "each box" : "the draws";
  const y = (row: number): number => top + 8 + 17 * row;
  const fills = CONTOURS.toReversed().map(
    ({ mass, fill }, row) =>
      html`<rect x="${px(left)}" y="${y(row) - 5}" width="14" height="10" fill="${fill}" stroke="${COLOURS.main}" stroke-width="0.8"/>${text(left + 20, y(row), `${percent(mass)} of ${whole}`, "start")}`,
  );
  return html`${fills}${dots([[left + 7, y(2)]], 0.7, 3)}${text(left + 20, y(2), "a draw", "start")}
${hasMarks && html`${cross(left + 7, y(3))}${text(left + 20, y(3), "a light mode", "start")}`}`;
}

export function triangle(description: string, columns: readonly Column[]): Markup {
  const side = Math.round(Math.max(PANELS.least, Math.min(PANELS.most, PANELS.together / columns.length)));
  const step = side + PANELS.gap;
  const ticks = columns.map(({ view }) => ticksOf(view, side, TICK_SPACING));
  const left = Math.max(NAME_ROOM + 8 + longestLabel(ticks.slice(1).flat()), 4 + 0.71 * longestLabel(ticks[0]));
  const top = NAME_ROOM;
  const foot = top + columns.length * step - PANELS.gap;
  const height = foot + depthOf(ticks.flat(), true) + NAME_ROOM;
  const last = columns.length - 1;

  const panels = columns.flatMap((up, row) =>
    columns.slice(0, row + 1).map((across, column) => {
      const box = { left: left + column * step, top: top + row * step, width: side, height: side };
      const below = footAxis(across.view, box, ticks[column], row === last ? "slanted" : undefined);
      // The name above a histogram takes the top of its box, which leaves the row above it clear.
      if (row === column)
        return html`${drawBars(up.view, row === 0 ? box : { ...box, top: box.top + 14, height: side - 14 }).markup}${below}`;
      return html`${pairPanel(across, up, box)}${below}${sideAxis(up.view, box, ticks[row], column === 0)}`;
    }),
  );
  const names = columns.map(({ view }, k) => {
    const name = label(view.name, Math.floor(side / (CHARACTER + 1)));
    const middle = k * step + side / 2;
    return html`${text(left + middle, height - 10, name)}${text(left + middle, top + k * step + (k === 0 ? -10 : 6), name)}${k > 0 && text(9, top + middle, name, "middle", -90)}`;
  });
  return drawing(description, left + columns.length * step, height, [
    ...panels,
    html`<g font-size="12" font-weight="600">${names}</g>`,
    legend(left + last * step + 8, top, columns),
  ]);
}
