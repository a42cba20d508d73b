import { availableParallelism } from "node:os";
import type { OpenedRun } from "../shared/analysis/opened-run.js";
import { adviceText, needText } from "../shared/analysis/plan-advice.js";
import { referenceOf } from "../shared/analysis/reference-name.js";
import { planOf } from "../shared/analysis/run-plan.js";
import { runningEstimates } from "../shared/estimate/views.js";
import { formatPercent } from "../shared/format.js";
import { DEFAULT_CLOUD } from "../shared/planner/platforms.js";
import { settingsOf } from "../shared/run/job.js";
import { dataMarkup } from "./data-section.js";
import { estimatesTable } from "./estimates-table.js";
import { html } from "./html.js";
import { modeNames } from "./modes-section.js";
import { planFigures } from "./plan-figures.js";
import { figureSections, type Sampled } from "./posterior/sections.js";
import { featuredQuantities, namedQuantities, type Quantity, quantitiesOf } from "./quantities.js";
import {
  barrierFigure,
  evidencePathFigure,
  indexProcessFigure,
  rejectionFigure,
  runningFigure,
  tourCostFigure,
} from "./sampler-figures.js";
import { gallery, type Section } from "./section.js";

const RUNNING_FIGURES = 6;
/** Running estimates are shown from about this many effective tours on. */
const FIRST_EFFECTIVE_TOURS = 10;

function samplerSection({ tuning, sums, estimates, manifest }: OpenedRun): Section[] {
  if (!tuning) return [];
  const reference = referenceOf(manifest.model.name, tuning);
  const levels = tuning.schedule.betas.length - 1;
  // With one level there is no path to follow, and the key figures say all that these would.
  const ofTours = sums?.end ? [rejectionFigure(sums), indexProcessFigure(sums, levels), tourCostFigure(sums)] : [];
  const ofLevels = levels > 1 ? [barrierFigure(tuning, reference), ...ofTours] : [];
  const path = estimates?.evidencePath && sums?.arrivals ? [evidencePathFigure(estimates.evidencePath, reference)] : [];
  return gallery(
    "sampler",
    "The sampler",
    "A tour starts with a fresh draw from the reference, climbs the levels towards the posterior, and ends when it is back.",
    [...ofLevels, ...path],
  );
}

function runningSection({ sums, tuning, job, estimates }: Sampled, featured: Quantity[]): Section[] {
  const estimated = featured.filter(({ estimate }) => Number.isFinite(estimate.mcse));
  const figures = estimated.slice(0, RUNNING_FIGURES).map(({ name, index }) => {
    const stages = runningEstimates(sums, tuning, settingsOf(job), index).map((stage) => ({
      ...stage,
      at: stage.tours,
    }));
    return runningFigure(name, stages, FIRST_EFFECTIVE_TOURS / estimates.tours.effectiveness);
  });
  const note = `Posterior means with their ${formatPercent(job.confidence)} Monte Carlo bands. A band should narrow about the final value; one that jumps or widens has met a rare, heavy tour.`;
  return gallery("running", "As tours accumulate", note, figures);
}

function planSection(run: OpenedRun): Section[] {
  const planned = planOf(run, {}, { localWorkers: availableParallelism(), cloud: DEFAULT_CLOUD });
  if (!planned || planned.plan.tours.more === 0) return [];
  const { plan, measurement } = planned;
  const doubts = plan.warnings.filter(({ code }) => !run.warnings.some((own) => own.code === code));
  const note = html`${needText(plan)} ${adviceText(plan)} ${doubts.map(({ message }) => `${message} `)}These are
    simulations; <code>nrst plan</code> takes another precision, a deadline or a budget.`;
  return gallery("plan", "Going further", note, planFigures(measurement, plan));
}

/** Whatever the run has come far enough to show. `names` chooses the quantities that are drawn. */
export function sectionsOf(run: OpenedRun, names?: readonly string[]): Section[] {
  const { estimates, tuning, sums, job, progress } = run;
  if (!estimates || !tuning || !sums?.arrivals) return samplerSection(run);
  const sampled = { ...run, estimates, tuning, sums };
  const quantities = quantitiesOf(tuning.quantityNames, sums, estimates);
  const featured = names ? namedQuantities(quantities, names) : featuredQuantities(quantities, modeNames(estimates));
  return [
    { id: "estimates", title: "Estimates", body: estimatesTable(quantities, job.confidence, progress.data) },
    ...figureSections(sampled, quantities, featured, names !== undefined),
    ...(progress.data ? [{ id: "data", title: "Data", body: dataMarkup(progress.data) }] : []),
    ...samplerSection(run),
    ...runningSection(sampled, featured),
    ...planSection(run),
  ];
}
