// All entries of an array in one figure: the median of each, within its 50% and 90% intervals.

import * as Plot from "@observablehq/plot";
import type { DataSummary } from "../../shared/data/summary.js";
import { labelOf } from "../../shared/data/summary-text.js";
import { formatCount } from "../../shared/format.js";
import { rankCorrelation } from "../../shared/math/statistics.js";
import { variableOf, variablesOf } from "../../shared/names.js";
import { extent, label, linearAxis } from "../axes.js";
import { COLOURS, key, panel, svg, widePanel } from "../figure.js";
import { looksMultimodal } from "../histogram.js";
import { html, type Markup } from "../html.js";
import type { Quantity } from "../quantities.js";
import { CHARACTER } from "./drawing.js";

const LEAST_ENTRIES = 5;
/** Up to this many entries get a row each, with their names. More stand side by side. */
const MOST_ROWS = 40;
const MOST_ARRAYS = 6;
const ROW_HEIGHT = 16;
const WIDE = { width: 820, height: 280 };
/** Neighbours whose medians are correlated by this much are a series, whose order means something. */
const SERIES_CORRELATION = 0.5;

interface Entry {
  name: string;
  /** The quantiles at 5%, 25%, 50%, 75% and 95%. */
  at: number[];
  isSplit: boolean;
}

const colourOf = ({ isSplit }: Entry): string => (isSplit ? COLOURS.second : COLOURS.main);

function valueAxis(entries: readonly Entry[], variable: string): Plot.ScaleOptions {
  const [lower, upper] = extent(entries.flatMap(({ at }) => at));
  const padding = 0.03 * (upper - lower || 1);
  return { ...linearAxis([lower - padding, upper + padding]), label: label(variable, 24), grid: true };
}

function rowsPicture(variable: string, entries: readonly Entry[]): Markup {
  const names = entries.map(({ name }) => label(name, 20));
  const y = (_: Entry, row: number): number => row;
  const interval = (from: number, strokeWidth: number): Plot.Markish =>
    Plot.ruleY(entries, {
      y,
      x1: ({ at }: Entry) => at[from],
      x2: ({ at }: Entry) => at[4 - from],
      stroke: colourOf,
      strokeWidth,
    });
  return svg(`The entries of ${variable}`, {
    height: 46 + ROW_HEIGHT * entries.length,
    marginTop: 8,
    marginLeft: 14 + CHARACTER * Math.max(...names.map(({ length }) => length)),
    x: valueAxis(entries, variable),
    y: {
      type: "point",
      domain: [...entries.keys()],
      ticks: [...entries.keys()],
      tickFormat: (row: number) => names[row],
      tickSize: 0,
      label: null,
    },
    color: { type: "identity" },
    marks: [
      interval(0, 1.2),
      interval(1, 4),
      Plot.dot(entries, { y, x: ({ at }: Entry) => at[2], r: 3, fill: "#fff", stroke: colourOf }),
    ],
  });
}

/** An array may have ten thousand entries, so each kind of mark is one path, which a gap in the line lifts between them. */
function columnsPicture(variable: string, entries: readonly Entry[], order: string): Markup {
  const pitch = WIDE.width / entries.length;
  const strokes = (isSplit: boolean, from: number, to: number): number[][] =>
    entries.flatMap((entry, k) =>
      entry.isSplit === isSplit
        ? [
            [k + 1, entry.at[from]],
            [k + 1, entry.at[to]],
            [k + 1, Number.NaN],
          ]
        : [],
    );
  const intervals = [false, true].flatMap((isSplit) =>
    [0, 1].map((from) =>
      Plot.line(strokes(isSplit, from, 4 - from), {
        stroke: isSplit ? COLOURS.second : COLOURS.main,
        strokeOpacity: from === 0 ? 0.3 : 0.7,
        strokeWidth: Math.min(6, pitch > 3 ? 0.6 * pitch : pitch),
        strokeLinecap: "butt",
      }),
    ),
  );
  const medians = entries.flatMap(({ at }, k) => [
    [k + 1, at[2]],
    [k + 1, Number.NaN],
  ]);
  return svg(`The entries of ${variable}`, {
    ...WIDE,
    x: { ...linearAxis([0.5, entries.length + 0.5]), label: order },
    y: { ...valueAxis(entries, variable), label: null },
    marginTop: 10,
    marks: [
      intervals,
      Plot.line(medians, { stroke: COLOURS.ink, strokeWidth: Math.min(4, Math.max(1.5, 0.6 * pitch)) }),
    ],
  });
}

function forestFigure(variable: string, entries: readonly Entry[]): Markup {
  const split =
    entries.some(({ isSplit }) => isSplit) &&
    html` ${key(COLOURS.second, "Several modes")}: such an interval may span a gap.`;
  if (entries.length <= MOST_ROWS) return panel(variable, rowsPicture(variable, entries), split ? split : undefined);
  const medians = Float64Array.from(entries, ({ at }) => at[2]);
  const isSeries = rankCorrelation(medians.subarray(1), medians.subarray(0, -1)) > SERIES_CORRELATION;
  const ranked = entries.toSorted((a, b) => a.at[2] - b.at[2]);
  const picture = isSeries
    ? columnsPicture(variable, entries, "entries in their own order, counted from 1")
    : columnsPicture(variable, ranked, "entries sorted by median");
  const ends = `${ranked[0].name} has the lowest median of the ${formatCount(entries.length)}, and ${ranked[ranked.length - 1].name} the highest.`;
  return widePanel(variable, picture, html`${ends}${split}`);
}

/** A figure for each of the first few arrays, or for those that have an entry among `named`. */
export function forestFigures(
  quantities: readonly Quantity[],
  named?: readonly Quantity[],
  data?: DataSummary,
): Markup[] {
  const wanted = named && new Set(named.map(({ name }) => variableOf(name)));
  const arrays = [...variablesOf(quantities.map(({ name }) => name))].filter(
    ([variable, positions]) =>
      positions.length >= LEAST_ENTRIES &&
      (wanted?.has(variable) ?? true) &&
      positions.some((position) => quantities[position].histogram.bins.length > 2),
  );
  return arrays.slice(0, named ? undefined : MOST_ARRAYS).map(([variable, positions]) => {
    const entries = positions.map((position) => {
      const { name, estimate, histogram } = quantities[position];
      return {
        name: [name, labelOf(name, data)].filter(Boolean).join(" "),
        at: ["0.05", "0.25", "0.5", "0.75", "0.95"].map((level) => estimate.quantiles[level] ?? Number.NaN),
        isSplit: looksMultimodal(histogram),
      };
    });
    return forestFigure(variable, entries);
  });
}
