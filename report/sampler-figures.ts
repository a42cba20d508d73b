import * as Plot from "@observablehq/plot";
import { type Reference, referenceName, STAND_IN_PATH } from "../shared/analysis/reference-name.js";
import type { Estimates } from "../shared/estimate/estimates.js";
import type { TourSums } from "../shared/estimate/sums.js";
import { rejectionRates } from "../shared/estimate/views.js";
import { formatCount, formatNumber } from "../shared/format.js";
import type { Tuning } from "../shared/tuning/tuning.js";
import { extent, levelAxis, linearAxis, logAxis } from "./axes.js";
import { COLOURS, key, panel, svg } from "./figure.js";
import { html, type Markup } from "./html.js";
import { type Banded, bandMarks, indexProcessMarks, logHistogram } from "./marks.js";

const TRACE_STEPS = { least: 60, most: 600, perLevel: 24 };

/** A logarithmic axis where the grid crowds towards β = 0, which such an axis must leave out. */
function betaAxis(betas: readonly number[]): Plot.ScaleOptions {
  const axis = betas[1] < 0.01 ? logAxis([betas[1], 1]) : linearAxis([0, 1]);
  return { ...axis, label: "inverse temperature β" };
}

export function barrierFigure({ schedule, barrier }: Tuning, reference: Reference): Markup {
  const betas = [...schedule.betas];
  const x = betaAxis(betas);
  const points = betas.map((beta, level) => [beta, barrier[level]]).slice(x.type === "log" ? 1 : 0);
  const total = barrier[barrier.length - 1];
  const picture = svg("The barrier against inverse temperature", {
    x,
    y: { ...linearAxis([0, total || 1]), label: "barrier Λ(β)" },
    marks: [
      Plot.ruleX(points, { x: "0", y1: 0, y2: "1", stroke: COLOURS.second, strokeOpacity: 0.5 }),
      Plot.line(points, { stroke: COLOURS.main }),
      Plot.dot(points, { r: 2.5, fill: COLOURS.main }),
      Plot.ruleY([0]),
    ],
  });
  return panel(
    "Barrier and grid",
    picture,
    html`The rejections to be overcome from the ${referenceName(reference)} (β = 0) to the
      posterior (β = 1): ${formatNumber(total, 3)} in all. The ${key(COLOURS.second, "levels")} crowd where it is steep.`,
  );
}

export function rejectionFigure(sums: TourSums): Markup {
  const rates = rejectionRates(sums);
  const series = (direction: "up" | "down", colour: string): Plot.Markish => {
    const points = rates.map((rate, below) => [below + 1, rate[direction]]);
    return [Plot.line(points, { stroke: colour }), Plot.dot(points, { r: 2.5, fill: colour })];
  };
  const highest = extent(rates.flatMap(({ up, down }) => [up, down]))[1];
  const picture = svg("Rejection rates by level", {
    x: {
      ...levelAxis(1, rates.length),
      label: "between this level and the one below",
    },
    y: {
      domain: [0, Math.min(1, Math.max(0.1, 1.2 * highest))],
      label: "moves rejected",
      tickFormat: ".0%",
      grid: true,
    },
    marks: [series("up", COLOURS.main), series("down", COLOURS.second), Plot.ruleY([0])],
  });
  return panel(
    "Rejection rates",
    picture,
    html`Moves ${key(COLOURS.main, "up")} and ${key(COLOURS.second, "down")} that the tours rejected. Good tuning makes
      both lines flat and alike; a peak near 100% is a wall.`,
  );
}

export function indexProcessFigure({ traces }: TourSums, levels: number): Markup {
  const steps = Math.max(TRACE_STEPS.least, Math.min(TRACE_STEPS.most, TRACE_STEPS.perLevel * levels));
  const picture = svg("The level at each step of the first tours", {
    x: { label: "step" },
    y: { ...levelAxis(0, levels), label: "level" },
    marks: indexProcessMarks(traces, steps),
  });
  return panel(
    "Index process",
    picture,
    `The first tours, end to end; each starts at a dotted line. Only visits to level ${levels} sample the posterior.`,
  );
}

export function tourCostFigure({ tourCosts, evaluations, end, longestTour }: TourSums): Markup {
  return panel(
    "Tour costs",
    svg("The evaluations of a tour", logHistogram(tourCosts, "evaluations in one tour")),
    `The first ${formatCount(tourCosts.length)} tours. Over all of them the mean is ` +
      `${formatCount(evaluations / end)} evaluations and the longest took ${formatCount(longestTour)}.`,
  );
}

function bandedPicture(description: string, points: readonly Banded[], x: Plot.ScaleOptions, label: string): Markup {
  const domain = extent(points.flatMap(({ interval }) => interval));
  return svg(description, {
    x,
    y: { ...linearAxis(domain), label, grid: true },
    marks: [bandMarks(points, COLOURS.main)],
  });
}

/** Leaves out the first few tours: their intervals are unreliable, and so wide that they would dwarf the rest. */
export function runningFigure(name: string, stages: readonly Banded[], fewestTours: number): Markup | undefined {
  const finite = stages.filter(({ interval }) => interval.every(Number.isFinite));
  const enough = finite.filter(({ at }) => at >= fewestTours);
  const points = enough.length >= 3 ? enough : finite.slice(-3);
  if (points.length < 2) return undefined;
  const x = { ...logAxis(extent(points.map(({ at }) => at))), label: "tours" };
  return panel(name, bandedPicture(`The estimate of ${name} as tours accumulate`, points, x, "estimate"));
}

export function evidencePathFigure(path: NonNullable<Estimates["evidencePath"]>, reference: Reference): Markup {
  const x = betaAxis(path.map(({ beta }) => beta));
  const points = path.map(({ beta, ...estimate }) => ({ at: beta, ...estimate })).slice(x.type === "log" ? 1 : 0);
  return panel(
    "Evidence along the path",
    bandedPicture("log Z against inverse temperature", points, x, "log Z(β)"),
    `log Z(β) at every level, with its Monte Carlo interval. ${reference === "stand-in" ? STAND_IN_PATH : "A phase transition shows as a sharp bend."}`,
  );
}
