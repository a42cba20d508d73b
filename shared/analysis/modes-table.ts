import type { ModeEstimate } from "../estimate/modes.js";
import { formatCount, formatEstimate, formatNumber, UNKNOWN } from "../format.js";
import { mean, sum } from "../math/statistics.js";

/** A quantity tells modes apart if this share of its variance lies between them. */
const MIN_SEPARATION = 0.2;
/** Weights that fall short of 1 by less than this are whole, but for rounding. */
const ROUNDING = 1e-12;

/** The modes of a posterior as the terminal and the report show them. */
export interface ModesTable {
  /** The quantities that tell the modes apart. */
  names: string[];
  /** For the heaviest modes: the weight with its error, and each quantity within the mode. */
  rows: { weight: string; cells: { mean: string; sd: string }[] }[];
  /** What the rows leave out, in sentences. */
  omissions: string[];
}

export const MEAN_BETWEEN_MODES = "A mean over all modes may lie between them, where there is no mass.";

/** Every mode counts alike, so that what sets a light one apart is shown too. */
function separationOf(modes: readonly ModeEstimate[], name: string): number {
  const centers = modes.map(({ means }) => means[name]).filter(Number.isFinite);
  const center = mean(centers);
  const between = mean(centers.map((value) => (value - center) ** 2));
  return between / (between + mean(modes.map(({ sds }) => (sds[name] || 0) ** 2))) || 0;
}

function tellingNames(modes: readonly ModeEstimate[], most: number): string[] {
  const scored = Object.keys(modes[0].means).map((name) => ({ name, separation: separationOf(modes, name) }));
  const ranked = scored.toSorted((a, b) => b.separation - a.separation);
  const telling = ranked.filter(({ separation }) => separation >= MIN_SEPARATION);
  const chosen = (telling.length > 0 ? telling : ranked).slice(0, most);
  return scored.filter((entry) => chosen.includes(entry)).map(({ name }) => name);
}

const weightOf = (modes: readonly ModeEstimate[]): number => sum(modes.map(({ weight }) => weight.mean));

/** Undefined where there is one mode with all the weight, or none is listed. */
export function modesTable(
  modes: readonly ModeEstimate[] | undefined,
  most: { rows: number; quantities: number },
): ModesTable | undefined {
  if (!modes) return undefined;
  const unlisted = 1 - weightOf(modes);
  if (modes.length < 2 && unlisted < ROUNDING) return undefined;
  const shown = modes.slice(0, most.rows);
  const hidden = modes.slice(most.rows);
  const names = shown.length > 0 ? tellingNames(shown, most.quantities) : [];
  const rows = shown.map(({ weight, means, sds }) => ({
    weight: `${formatEstimate(weight.mean, weight.mcse)} ± ${formatNumber(weight.mcse, 2)}`,
    cells: names.map((name) => ({
      // A flag's value within its mode is exact, and reads "1", not "1.000".
      mean: sds[name] === 0 ? String(Number(means[name].toPrecision(12))) : formatEstimate(means[name], sds[name]),
      sd: Number.isFinite(sds[name]) ? formatNumber(sds[name], 2) : UNKNOWN,
    })),
  }));
  const omissions = [
    hidden.length > 0 &&
      `result.json lists ${formatCount(hidden.length)} more, with a weight of ${formatNumber(weightOf(hidden), 2)} in all.`,
    unlisted >= ROUNDING &&
      `A weight of ${formatNumber(unlisted, 2)} lies in no listed mode: there are more than the search could list.`,
  ];
  return { names, rows, omissions: omissions.filter((sentence) => sentence !== false) };
}
