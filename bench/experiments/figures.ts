import * as Plot from "@observablehq/plot";
import { extent, logAxis } from "../../report/axes.js";
import { COLOURS } from "../../report/figure.js";
import { mean } from "../../shared/math/statistics.js";
import { affinityRuns, matching, serialCost, shareOfLimit } from "./costs.js";
import { CORRELATION_BOUNDS, GRID_FACTORS, MODELS, type Observation, SAMPLERS } from "./design.js";
import { type Panel, sheet } from "./sheet.js";

const BOUND_COLOURS = [COLOURS.main, COLOURS.third, COLOURS.second];

interface Dot {
  run: Observation;
  column: string;
  cost: number;
  /** Two series share a column, one on each side. */
  isSecond: boolean;
}

/** A dot for each run, hollow where it hit its budget. */
function costPanel(title: string, columns: string[], dots: readonly Dot[]): Panel {
  const [least, most] = extent(dots.map(({ cost }) => cost));
  const series = (isSecond: boolean, colour: string): Plot.Markish =>
    Plot.dot(
      dots.filter((dot) => dot.isSecond === isSecond),
      {
        x: "column",
        y: "cost",
        dx: isSecond ? 7 : -7,
        stroke: colour,
        fill: ({ run }: Dot) => (run.hitBudget ? "none" : colour),
      },
    );
  return {
    title,
    marginBottom: 26,
    color: { type: "identity" },
    x: { domain: columns, label: null },
    y: { ...logAxis([least / 1.5, most * 1.5]), label: "evaluations", grid: true },
    marks: [series(false, COLOURS.main), series(true, COLOURS.second)],
  };
}

function samplerSheet(observations: readonly Observation[], costOf: (run: Observation) => number): string {
  const panels = MODELS.map(({ name }) => {
    const runs = matching(observations, { experiment: "samplers", model: name });
    const dots = runs.map((run) => ({ run, column: run.sampler, cost: costOf(run), isSecond: run.tuning === "own" }));
    return costPanel(
      name,
      SAMPLERS.map((sampler) => sampler.name),
      dots,
    );
  });
  return sheet(panels, { "the paper's tuning": COLOURS.main, "their own tuning": COLOURS.second });
}

function affinitySheet(observations: readonly Observation[]): string {
  const panels = MODELS.map(({ name }) => {
    const dots = matching(affinityRuns(observations), { model: name }).flatMap((run) => [
      { run, column: "serial", cost: serialCost(run), isSecond: run.affinity === "median" },
      { run, column: "parallel", cost: run.parallel, isSecond: run.affinity === "median" },
    ]);
    return costPanel(name, ["serial", "parallel"], dots);
  });
  return sheet(panels, { "mean affinities": COLOURS.main, "median affinities": COLOURS.second });
}

function effectivenessSheet(observations: readonly Observation[]): string {
  const panels = MODELS.flatMap(({ name }): Panel[] => {
    const runs = matching(observations, { experiment: "effectiveness", model: name });
    const lines = CORRELATION_BOUNDS.map((maxCorrelation, index) => {
      const shares = GRID_FACTORS.map((gridFactor) =>
        mean(matching(runs, { gridFactor, maxCorrelation }).map(shareOfLimit)),
      );
      return Plot.line(shares, { x: GRID_FACTORS, y: shares, stroke: BOUND_COLOURS[index], marker: "circle" });
    });
    const x: Plot.ScaleOptions = { type: "point", label: "grid factor γ" };
    return runs.length > 0
      ? [{ title: name, x, y: { domain: [0, 1.1], label: "TE / TE∞", grid: true }, marks: lines }]
      : [];
  });
  return sheet(
    panels,
    Object.fromEntries(CORRELATION_BOUNDS.map((bound, index) => [`bound ${bound}`, BOUND_COLOURS[index]])),
  );
}

/** SVG files by name. */
export function figuresOf(observations: readonly Observation[]): Record<string, string> {
  return {
    "serial-cost": samplerSheet(observations, serialCost),
    "parallel-cost": samplerSheet(observations, ({ parallel }) => parallel),
    affinities: affinitySheet(observations),
    effectiveness: effectivenessSheet(observations),
  };
}
