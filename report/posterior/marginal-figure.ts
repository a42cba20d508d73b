import { clamp } from "../../shared/math/clamp.js";
import { COLOURS, panel } from "../figure.js";
import { html, type Markup } from "../html.js";
import { BAR_OPACITY, drawBars } from "./bars.js";
import {
  type Box,
  depthOf,
  drawing,
  footAxis,
  isCrowded,
  line,
  longestLabel,
  percent,
  px,
  text,
  ticksOf,
} from "./drawing.js";
import { holds } from "./pieces.js";
import { priorHeights, priorQuantile } from "./prior.js";
import { outsideOf, type Piece, placeIn, type View } from "./view.js";

const WIDTH = 340;
const HEIGHT = 116;
const STRIP_HEIGHT = 26;
const TICK_SPACING = 48;
/** The strip leaves out this share of each tail of the prior, unless that would make it longer by less than a tenth. */
const STRIP_TAIL = 0.015;
/** The prior gets no strip where the posterior's axis holds all of it but this share on each side. */
const HIDDEN_TAIL = 0.15;
/** A share outside the figure is told from here on. */
const NOTABLE_SHARE = 0.003;

/** An axis with the margins that its labels need. */
function axisAt(view: View, top: number, height: number): { box: Box; markup: Markup; bottom: number } {
  const ticks = ticksOf(view, WIDTH - 40, TICK_SPACING);
  const longest = longestLabel(ticks);
  const isSlanted = isCrowded(ticks, WIDTH - Math.max(40, longest));
  const [left, right] = isSlanted ? [0.71 * longest + 4, 12] : [longest / 2, longest / 2];
  const box = { left: Math.max(14, left), top, width: WIDTH - Math.max(14, left) - Math.max(14, right), height };
  const markup = footAxis(view, box, ticks, isSlanted ? "slanted" : "level");
  return { box, markup, bottom: top + height + depthOf(ticks, isSlanted) };
}

/** An axis for the prior's bulk and the posterior together; undefined where the posterior's own shows enough of the prior. */
function widerView({ name, scale, pieces }: View, prior: Float64Array): View | undefined {
  if ([HIDDEN_TAIL, 1 - HIDDEN_TAIL].every((level) => holds(pieces[0], priorQuantile(prior, level)))) return undefined;
  const bulk = [STRIP_TAIL, 1 - STRIP_TAIL].map((level) => priorQuantile(prior, level));
  const [low, high] = [prior[0], prior[prior.length - 1]].map((end, k) =>
    Math.abs(end - bulk[k]) < (bulk[1] - bulk[0]) / 10 ? end : bulk[k],
  );
  const [lower, upper] = [Math.min(low, pieces[0].lower), Math.max(high, pieces[pieces.length - 1].upper)];
  if (scale === "atoms" || !Number.isFinite(upper - lower)) return undefined;
  const least = Math.min(low, pieces[0].bins[0].lower);
  const isLog =
    least > 0 && priorQuantile(prior, 0.95) > 200 * priorQuantile(prior, 0.05) && Number.isFinite(upper / least);
  const piece: Piece = { lower: isLog ? least : lower, upper, from: 0, to: 1, bins: [], share: 1 };
  return { name, scale: isLog ? "log" : "linear", pieces: [piece] };
}

/** The prior on its own axis, with a band for each piece of the posterior's. */
function strip(view: View, wider: View, prior: Float64Array, top: number): { markup: Markup; bottom: number } {
  const { box, markup: axis, bottom } = axisAt(wider, top + 16, STRIP_HEIGHT);
  const [piece] = wider.pieces;
  const heights = priorHeights(prior, wider, piece);
  const highest = Math.max(...heights.map(({ height }) => height)) || 1;
  const x = (at: number): number => box.left + clamp(at || 0, 0, 1) * box.width;
  const foot = box.top + box.height;
  const curve = heights.map(({ at, height }) => [x(at), foot - (box.height * height) / highest]);
  const bands = view.pieces.map(({ lower, upper }) => {
    const [from, to] = [lower, upper].map((value) => x(placeIn(wider, piece, value)));
    return `M${px(from - 0.5)} ${px(box.top)}H${px(to + 0.5)}V${px(foot)}H${px(from - 0.5)}Z`;
  });
  const markup = html`<g fill="${COLOURS.axis}">${text(box.left, top + 6, "The prior, and in blue the range shown above", "start")}</g>
<path d="${line([[x(0), foot], ...curve, [x(1), foot]])}" fill="${COLOURS.faint}" fill-opacity="0.4"/>
<path d="${bands.join("")}" fill="${COLOURS.main}" fill-opacity="0.3" stroke="${COLOURS.main}" stroke-width="0.8"/>${axis}`;
  return { markup, bottom };
}

const PRIOR_STYLE = html`class="prior" fill="none" stroke="${COLOURS.ink}" stroke-width="1.4"`;

function legend(): Markup {
  return html`<path d="M14 3h14v8H14" fill="${COLOURS.main}" fill-opacity="${BAR_OPACITY}"/>${text(32, 7, "posterior", "start")}
<path d="M98 7h18" fill="none" stroke="${COLOURS.ink}" stroke-width="1.4" stroke-dasharray="4 2"/>${text(120, 7, "prior", "start")}`;
}

/** One quantity's posterior, with its prior on the same scale if the run kept that. */
export function marginalFigure(view: View, prior?: Float64Array): Markup {
  const { box, markup: axis, bottom } = axisAt(view, 18, HEIGHT);
  const heights = view.pieces.map((piece) => (prior ? priorHeights(prior, view, piece) : []));
  const bars = drawBars(view, box, Math.max(0, ...heights.flat().map(({ height }) => height)));
  const curves = heights.map((points, k) => {
    const placed = points.map(({ at, height }) => [box.left + at * box.width, Math.max(box.top, bars.yOf(k, height))]);
    const half = Math.min(16, (0.4 * box.width) / placed.length);
    const path =
      view.scale === "atoms" ? placed.map(([x, y]) => `M${px(x - half)} ${y}h${px(2 * half)}`).join("") : line(placed);
    return html`<path ${PRIOR_STYLE} stroke-dasharray="4 2" d="${path}"/>`;
  });
  const wider = prior && widerView(view, prior);
  const below = prior && wider && strip(view, wider, prior, bottom + 4);
  const parts = [bars.markup, axis, prior !== undefined && html`${curves}${legend()}${below?.markup}`];
  const picture = drawing(`Marginal posterior of ${view.name}`, WIDTH, (below?.bottom ?? bottom) + 2, parts);
  const notes = [
    view.scale === "log" && "Logarithmic axis.",
    view.pieces.length > 1 && "Broken axis: each piece has its own scale.",
    outsideOf(view) >= NOTABLE_SHARE && `${percent(outsideOf(view))} lies outside the figure.`,
  ];
  return panel(view.name, picture, notes.filter(Boolean).join(" "));
}
