import * as Plot from "@observablehq/plot";
import { extent, logAxis } from "./axes.js";
import { COLOURS } from "./figure.js";

const BINS = 30;

/** The level at each step of tours laid end to end, with a faint line where each begins. */
export function indexProcessMarks(traces: readonly (readonly number[])[], steps: number): Plot.Markish[] {
  const starts = traces.map((_, tour) => traces.slice(0, tour).flat().length).filter((start) => start < steps);
  return [
    Plot.ruleX(starts, { stroke: COLOURS.faint, strokeDasharray: "2,2" }),
    Plot.lineY(traces.flat().slice(0, steps), { stroke: COLOURS.main, strokeWidth: 1.2, curve: "step" }),
  ];
}

/** A histogram of positive values on a logarithmic axis, with the share in each bin. */
export function logHistogram(values: readonly number[], label: string): Plot.PlotOptions {
  const positive = values.filter((value) => value > 0);
  const [least, most] = extent(positive.length > 0 ? positive : [1]);
  const [lower, upper] = [least / 1.2, most * 1.2];
  const edge = (bin: number): number => lower * (upper / lower) ** (bin / BINS);
  const bins = Array.from({ length: BINS }, (_, bin) => {
    const [from, to] = [edge(bin), edge(bin + 1)];
    return { from, to, share: positive.filter((value) => value >= from && value < to).length / values.length };
  });
  return {
    x: { ...logAxis([lower, upper]), label },
    y: { label: "share of tours", tickFormat: "~%", grid: true },
    marks: [Plot.rectY(bins, { x1: "from", x2: "to", y: "share", fill: COLOURS.main }), Plot.ruleY([0])],
  };
}

export interface Banded {
  at: number;
  mean: number;
  interval: readonly [number, number];
}

/** A line within its band. */
export function bandMarks(points: readonly Banded[], colour: string): Plot.Markish {
  return [
    Plot.areaY(points, {
      x: "at",
      y1: ({ interval }: Banded) => interval[0],
      y2: ({ interval }: Banded) => interval[1],
      fill: colour,
      fillOpacity: 0.2,
    }),
    Plot.line(points, { x: "at", y: "mean", stroke: colour }),
    Plot.dot(points, { x: "at", y: "mean", r: 2, fill: colour }),
  ];
}
