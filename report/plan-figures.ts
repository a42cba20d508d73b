import * as Plot from "@observablehq/plot";
import { formatCount } from "../shared/format.js";
import { randomStream } from "../shared/math/random.js";
import { activity } from "../shared/planner/activity.js";
import type { Band } from "../shared/planner/forecast.js";
import type { Measurement } from "../shared/planner/measure.js";
import type { Plan } from "../shared/planner/plan.js";
import { secondsExceededBy } from "../shared/planner/tour-time.js";
import { extent, logAxis } from "./axes.js";
import { COLOURS, key, panel, svg } from "./figure.js";
import { html, type Markup } from "./html.js";
import { bandMarks, logHistogram } from "./marks.js";

const MODELLED_TOURS = 4000;
const POOL_COLOURS = [COLOURS.main, COLOURS.third, COLOURS.second];

function tourTimeFigure({ tourTime }: Measurement): Markup {
  const seconds = Array.from({ length: MODELLED_TOURS }, (_, k) =>
    secondsExceededBy(tourTime, (k + 0.5) / MODELLED_TOURS),
  );
  return panel(
    "Time of a tour",
    svg("The modelled time of a tour", logHistogram(seconds, "seconds of one tour")),
    "As measured up to the 80th percentile, with a Weibull tail above it.",
  );
}

function activityFigure(measurement: Measurement, { pools, tours }: Plan): Markup {
  const sizes = [...new Set([0.3, 0.6, 1].map((share) => pools[Math.round(share * (pools.length - 1))].workers))];
  const curves = sizes.map((workers) => activity(measurement, tours.more, workers, randomStream(0, "activity")));
  const span = extent(curves.flat().map(({ seconds }) => seconds));
  const picture = svg("Busy workers over time", {
    x: { ...logAxis(span), label: "seconds since the start" },
    y: { ...logAxis([1, Math.max(2, ...sizes)]), label: "busy workers", clamp: true, grid: true },
    marks: curves.map((curve, index) => [
      Plot.line([{ ...curve[0], seconds: span[0] }, ...curve], {
        x: "seconds",
        y: "workers",
        stroke: POOL_COLOURS[index],
      }),
      Plot.dot(curve.slice(-1), { x: "seconds", y: "workers", fill: POOL_COLOURS[index] }),
    ]),
  });
  const keys = sizes.map(
    (workers, index) => html`${index > 0 && ", "}${key(POOL_COLOURS[index], formatCount(workers))}`,
  );
  return panel("Workers at work", picture, html`One simulation for each pool: ${keys}. A dot marks its end.`);
}

type Series = { colour: string; bands: { workers: number; band: Band }[] };

function byWorkers(
  description: string,
  label: string,
  series: readonly Series[],
  more: Plot.Markish[] = [],
  reach: number[] = [],
): Markup {
  const all = series.flatMap(({ bands }) => bands);
  const [lower, upper] = extent([...all.flatMap(({ band }) => [band.lower, band.upper]), ...reach]);
  return svg(description, {
    x: { ...logAxis([1, Math.max(2, ...all.map(({ workers }) => workers))]), label: "workers" },
    y: { ...logAxis([lower / 1.1, upper * 1.1]), label, grid: true },
    marks: [
      series.map(({ colour, bands }) =>
        bandMarks(
          bands.map(({ workers, band }) => ({ at: workers, mean: band.mean, interval: [band.lower, band.upper] })),
          colour,
        ),
      ),
      more,
    ],
  });
}

function timeFigure({ pools, lambda, local }: Plan): Markup {
  const series = [
    { colour: COLOURS.main, bands: pools.map(({ workers, seconds }) => ({ workers, band: seconds })) },
    { colour: COLOURS.third, bands: lambda.map(({ workers, seconds }) => ({ workers, band: seconds })) },
  ];
  const here = Plot.ruleY([local.seconds.mean], { stroke: COLOURS.faint, strokeDasharray: "4,3" });
  return panel(
    "Time by workers",
    byWorkers("Running time by workers", "seconds", series, [here], [local.seconds.mean]),
    html`On ${key(COLOURS.main, "a pool of cores")} and on ${key(COLOURS.third, "Lambda")}, with 80% bands. The dashed
      line is the machine that wrote this report.`,
  );
}

function costFigure({ pools, lambda }: Plan): Markup {
  const relative = (colour: string, bands: Series["bands"], least: number): Series => ({
    colour,
    bands: bands.map(({ workers, band: { mean, lower, upper } }) => ({
      workers,
      band: { mean: mean / least, lower: lower / least, upper: upper / least },
    })),
  });
  const [coreSeconds, dollars] = [pools[0].cloudCost.mean, Math.min(...lambda.map((option) => option.dollars.mean))];
  const series = [
    relative(
      COLOURS.second,
      pools.map(({ workers, hpcCost }) => ({ workers, band: hpcCost })),
      coreSeconds,
    ),
    relative(
      COLOURS.main,
      pools.map(({ workers, cloudCost }) => ({ workers, band: cloudCost })),
      coreSeconds,
    ),
    relative(
      COLOURS.third,
      lambda.map(({ workers, dollars: band }) => ({ workers, band })),
      dollars,
    ),
  ];
  return panel(
    "Cost by workers",
    byWorkers("Relative cost by workers", "cost, times the least", series),
    html`The ${key(COLOURS.second, "HPC rule")} pays for every core to the end, the ${key(COLOURS.main, "cloud rule")}
      for busy ones. ${key(COLOURS.third, "Lambda")} is in dollars, with its requests.`,
  );
}

/** The four panels of the paper's plan. */
export function planFigures(measurement: Measurement, plan: Plan): Markup[] {
  return [tourTimeFigure(measurement), activityFigure(measurement, plan), timeFigure(plan), costFigure(plan)];
}
