import * as Plot from "@observablehq/plot";
import type { Bin } from "../shared/estimate/histogram.js";
import { type Random, randomStream } from "../shared/math/random.js";
import { label, linearAxis, logAxis, tick } from "./axes.js";
import { COLOURS, panel, svg } from "./figure.js";
import type { Histogram } from "./histogram.js";
import type { Markup } from "./html.js";
import type { Quantity } from "./quantities.js";

/** Pair plots are drawn among this many quantities. */
const PAIRED = 4;
const MAX_DOTS = 2000;

const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}%`;

/** The least distance between two values of a discrete quantity. */
function spacing({ bins }: Histogram): number {
  const gap = Math.min(...bins.slice(1).map((bin, index) => bin.lower - bins[index].lower));
  return Number.isFinite(gap) ? gap : Math.abs(bins[0].lower) || 1;
}

function domainOf(histogram: Histogram): [number, number] {
  const { bins, scale } = histogram;
  const [lower, upper] = [bins[0].lower, bins[bins.length - 1].upper];
  if (scale === "log") return [lower, upper];
  const padding = Math.max(0.03 * (upper - lower), scale === "atoms" ? spacing(histogram) / 2 : 0);
  return [lower - padding, upper + padding];
}

function axisOf(histogram: Histogram): Plot.ScaleOptions {
  const { bins, scale } = histogram;
  if (scale === "log") return logAxis(domainOf(histogram));
  const axis = linearAxis(domainOf(histogram));
  const isLabelled = scale === "atoms" && bins.length <= 8 && bins.every(({ lower }) => tick(lower).length <= 4);
  return isLabelled ? { ...axis, ticks: bins.map(({ lower }) => lower) } : axis;
}

export function marginalFigure({ name, histogram }: Quantity): Markup {
  const { bins, scale, outside } = histogram;
  if (bins.length === 0) return panel(name, undefined, "It had no finite value.");
  const [lower, upper] = domainOf(histogram);
  const half = scale === "atoms" ? Math.max(0.35 * spacing(histogram), (upper - lower) / 200) : 0;
  const picture = svg(`Marginal posterior of ${name}`, {
    height: 170,
    marginBottom: 26,
    x: axisOf(histogram),
    y: {
      label: scale === "atoms" ? "probability" : "probability in each bin",
      tickFormat: percent,
      ticks: 3,
      grid: true,
    },
    marks: [
      Plot.rectY(bins, {
        x1: (bin: Bin) => bin.lower - half,
        x2: (bin: Bin) => bin.upper + half,
        y: "share",
        fill: COLOURS.main,
      }),
      Plot.ruleY([0]),
    ],
  });
  const notes = [
    scale === "log" && "Logarithmic axis.",
    outside >= 0.003 && `${percent(outside)} lies outside the figure.`,
  ];
  return panel(name, picture, notes.filter(Boolean).join(" "));
}

/** The draws of one quantity, those of a discrete one scattered about their value so that they can be told apart. */
function valuesOf({ index, histogram }: Quantity, draws: readonly Float64Array[], random: Random): number[] {
  const scatter = histogram.scale === "atoms" ? 0.6 * spacing(histogram) : 0;
  return draws.map((draw) => draw[index] + scatter * (random.uniform() - 0.5));
}

function pairFigure(across: Quantity, up: Quantity, draws: readonly Float64Array[]): Markup {
  const random = randomStream(0, "jitter");
  const [xs, ys] = [across, up].map((quantity) => valuesOf(quantity, draws, random));
  const domains = [across, up].map(({ histogram }) => domainOf(histogram));
  const points = xs
    .map((x, row) => [x, ys[row]])
    .filter((point) => point.every((value, axis) => value >= domains[axis][0] && value <= domains[axis][1]));
  const title = `${up.name} against ${across.name}`;
  const picture = svg(title, {
    height: 270,
    grid: true,
    x: { ...axisOf(across.histogram), label: label(across.name) },
    y: { ...axisOf(up.histogram), label: label(up.name) },
    marks: [Plot.dot(points, { r: 1.7, fill: COLOURS.main, fillOpacity: 0.3 })],
  });
  return panel(title, picture);
}

/** Scatter plots among the first few quantities; yes-or-no ones only where there is little else. */
export function pairFigures(featured: readonly Quantity[], draws: readonly Float64Array[]): Markup[] {
  const varied = featured.filter(({ histogram }) => histogram.bins.length > 1);
  const rich = varied.filter(({ histogram }) => histogram.bins.length > 2);
  const paired = (rich.length >= 2 ? rich : varied).slice(0, PAIRED);
  const thinned = draws.filter((_, row) => row % Math.ceil(draws.length / MAX_DOTS) === 0);
  if (thinned.length === 0) return [];
  return paired.flatMap((up, position) => paired.slice(0, position).map((across) => pairFigure(across, up, thinned)));
}
