import type { ModeEstimate } from "../../shared/estimate/modes.js";
import { formatCount } from "../../shared/format.js";
import { sum } from "../../shared/math/statistics.js";
import { widePanel } from "../figure.js";
import { html, type Markup } from "../html.js";
import type { Quantity } from "../quantities.js";
import { percent } from "./drawing.js";
import { type Column, LEAST_FOR_CONTOURS, scatterOf } from "./pair-panel.js";
import { holds } from "./pieces.js";
import { triangle } from "./triangle.js";
import { type View, viewOfDraws } from "./view.js";

/** The quantities in the triangle, unless the user names them, and then. */
const PAIRED = { usual: 5, named: 8 };
/** More draws would change no contour that one can see. */
const MOST_DRAWS = 10_000;
const MOST_MODE_FIGURES = 4;

export interface Shown extends Quantity {
  view: View;
}

/**
 * The draws of each mode. A draw does not record its mode, so it goes to the one under which it is likeliest, were each
 * a normal with its means and sds.
 */
export function drawsByMode(
  draws: readonly Float64Array[],
  modes: readonly ModeEstimate[],
  names: readonly string[],
): Float64Array[][] {
  const known = Object.keys(modes[0].means)
    .filter((name) => modes.every(({ means }) => Number.isFinite(means[name])))
    .map((name) => ({ name, index: names.indexOf(name) }));
  const groups = modes.map((): Float64Array[] => []);
  for (const draw of draws) {
    const scores = modes.map(({ weight, means, sds }) => {
      const terms = known.map(({ name, index }) => {
        // A quantity that is constant within a mode admits next to nothing else.
        const sd = sds[name] || 1e-9 * (Math.abs(means[name]) || 1);
        return -Math.log(sd) - 0.5 * ((draw[index] - means[name]) / sd) ** 2;
      });
      return Math.log(weight.mean) + sum(terms);
    });
    groups[scores.indexOf(Math.max(...scores))]?.push(draw);
  }
  return groups;
}

function modeFigures(
  paired: readonly Shown[],
  groups: readonly Float64Array[][],
  modes: readonly ModeEstimate[],
): Markup[] {
  return groups.slice(0, MOST_MODE_FIGURES).flatMap((draws, k) => {
    if (draws.length < LEAST_FOR_CONTOURS) return [];
    const columns = paired.flatMap(({ name, index }): Column[] => {
      const values = draws.map((draw) => draw[index]);
      const view = viewOfDraws(name, values);
      return view && view.pieces[0].bins.length > 1 ? [{ view, values, marks: [] }] : [];
    });
    if (columns.length < 2) return [];
    const title = `Mode ${k + 1} alone, with ${percent(modes[k].weight.mean)} of the posterior`;
    const caption = `The ${formatCount(draws.length)} draws that lie nearest to this mode, on axes of their own.`;
    return html`<details><summary>${title}</summary>${widePanel(`Pairs within mode ${k + 1}`, triangle(title, columns), caption)}</details>`;
  });
}

export interface Sample {
  draws: readonly Float64Array[];
  /** Of the draws' columns. */
  names: readonly string[];
  modes: readonly ModeEstimate[];
}

/** The triangle of the first few quantities, yes-or-no ones only where there is little else; then that of each heavy mode. */
export function pairsMarkup(
  shown: readonly Shown[],
  areNamed: boolean,
  { draws: all, names, modes }: Sample,
): Markup | undefined {
  const varied = shown.filter(({ histogram }) => histogram.bins.length > 1);
  const rich = varied.filter(({ histogram }) => histogram.bins.length > 2);
  const paired = areNamed ? varied.slice(0, PAIRED.named) : (rich.length >= 2 ? rich : varied).slice(0, PAIRED.usual);
  const draws = all.filter((_, row) => row % Math.ceil(all.length / MOST_DRAWS) === 0);
  if (paired.length < 2 || draws.length === 0) return undefined;

  const hasSeveral = modes.length > 1;
  const light = hasSeveral ? modes.filter(({ weight }) => weight.mean * draws.length < LEAST_FOR_CONTOURS) : [];
  const columns = paired.map(({ name, index, view }) => ({
    view,
    values: draws.map((draw) => draw[index]),
    marks: light.map(({ means }) => means[name]),
  }));
  const isShown = (draw: Float64Array): boolean =>
    paired.every(({ index, view }) => view.pieces.some((piece) => holds(piece, draw[index])));
  const hidden = draws.length - draws.filter(isShown).length;
  const notes = [
    `From ${formatCount(draws.length)} draws${hidden > 0 ? `, with ${formatCount(hidden)} off an axis` : ""}.`,
    paired.some(({ view }) => view.pieces.length > 1) &&
      "An axis is broken where there is next to no mass, and each piece has its own scale. Contours hold their share of the draws in their own box, whatever its weight; the diagonal gives the weights.",
    light.length > 0 && "A cross is the mean of a mode with too few draws for contours.",
    paired.some(({ view }) => view.pieces.some(({ isSketch }) => isSketch)) &&
      "Orange bars are sketched from its mean and sd.",
    columns.some((column) => scatterOf(column) > 0) &&
      "Discrete values are scattered a little so that their dots show.",
  ];
  const picture = triangle(`Pairs of ${paired.map(({ name }) => name).join(", ")}`, columns);
  return html`${widePanel(hasSeveral ? "All modes" : "The joint posterior", picture, notes.filter(Boolean).join(" "))}
${hasSeveral && modeFigures(paired, drawsByMode(draws, modes, names), modes)}`;
}
