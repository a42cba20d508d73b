// The sections that draw the posterior: pairs, marginals and arrays.

import type { OpenedRun } from "../../shared/analysis/opened-run.js";
import type { Estimates } from "../../shared/estimate/estimates.js";
import type { TourSums } from "../../shared/estimate/sums.js";
import { marginal, posteriorDraws } from "../../shared/estimate/views.js";
import { formatCount } from "../../shared/format.js";
import type { Tuning } from "../../shared/tuning/tuning.js";
import { panel } from "../figure.js";
import { html, type Markup } from "../html.js";
import type { Quantity } from "../quantities.js";
import { gallery, type Section } from "../section.js";
import { forestFigures } from "./forest.js";
import { marginalFigure } from "./marginal-figure.js";
import { pairsMarkup, type Shown } from "./pairs-section.js";
import { viewOf } from "./view.js";

/** A run some of whose tours have reached the posterior. */
export interface Sampled extends OpenedRun {
  estimates: Estimates;
  tuning: Tuning;
  sums: TourSums;
}

function priorNote({ progress, manifest }: Sampled, drawn: number): string {
  if (drawn === 0)
    return progress.prior?.length === 0 ? " No prior is drawn: the run could not draw from the whole of it." : "";
  const source = /\.stan$/i.test(manifest.model.name)
    ? " It is read from the parameters' own distribution statements and bounds; any other term counts as likelihood."
    : "";
  return ` A dashed line is a parameter's prior on the same scale: where it follows the bars, the data said little.${source}`;
}

function marginalsSection(
  run: Sampled,
  featured: readonly Quantity[],
  shown: readonly Shown[],
  count: number,
): Section[] {
  const priors = new Map(run.progress.prior?.map(({ name, quantiles }) => [name, quantiles]));
  const figures = featured.map(({ name }) => {
    const view = shown.find((each) => each.name === name)?.view;
    return view ? marginalFigure(view, priors.get(name)) : panel(name, undefined, "It had no finite value.");
  });
  const pieces = shown.flatMap(({ view }) => view.pieces);
  const notes: (Markup | string | false)[] = [
    "The posterior of each quantity alone.",
    priorNote(run, shown.filter(({ name }) => priors.has(name)).length),
    pieces.length > shown.length &&
      " Each piece of a broken axis gives its share of the posterior; a pale one is drawn taller, by the factor shown.",
    pieces.some(({ isSketch }) => isSketch) &&
      " Orange bars are a mode with too few draws, sketched from its mean and sd.",
    featured.length < count &&
      html` These are ${featured.length} of ${formatCount(count)} quantities; choose others with <code>nrst report RUN --quantities NAME…</code>`,
  ];
  return gallery("marginals", "Marginals", html`${notes}`, figures);
}

/** `areNamed` says that the user chose the `featured` quantities. */
export function figureSections(
  run: Sampled,
  quantities: readonly Quantity[],
  featured: readonly Quantity[],
  areNamed: boolean,
): Section[] {
  const { sums, estimates, tuning, progress } = run;
  const draws = posteriorDraws(sums);
  const { modes = [] } = estimates;
  const shown = featured
    .filter(({ histogram }) => histogram.bins.length > 0)
    .map((quantity) => {
      const { name, index, histogram } = quantity;
      const within = modes
        .map(({ weight, means, sds }) => ({ weight: weight.mean, mean: means[name], sd: sds[name] }))
        .filter(({ mean }) => modes.length > 1 && Number.isFinite(mean));
      const values = draws.map((draw) => draw[index]);
      return { ...quantity, view: viewOf(name, histogram, values, within, marginal(sums, index)) };
    });
  const pairs = pairsMarkup(shown, areNamed, { draws, names: tuning.quantityNames, modes });
  return [
    ...(pairs ? [{ id: "pairs", title: "Pairs", body: pairs }] : []),
    ...marginalsSection(run, featured, shown, quantities.length),
    ...gallery(
      "arrays",
      "Arrays",
      "The posterior median of each entry, within its central 50% and 90% intervals.",
      forestFigures(quantities, areNamed ? featured : undefined, progress.data),
    ),
  ];
}
