import type { Random } from "../../math/random.js";
import { countAtMost } from "../../math/statistics.js";

/** The law of an integer coordinate: the frequencies seen, and a share for a rounded Cauchy that covers the rest. */
export interface IntegerTable {
  coordinate: number;
  /** The values seen, ascending, with the cumulative share and the whole log mass of each. */
  values: Float64Array;
  cumulative: Float64Array;
  logMasses: Float64Array;
  center: number;
  spread: number;
  unseenShare: number;
}

function cauchyMass(center: number, spread: number, value: number): number {
  const offset = value - center;
  // atan(a) − atan(b) in one call, which keeps its digits far out.
  return Math.atan2(spread, spread * spread + offset * offset - 0.25) / Math.PI;
}

export function fitIntegerTable(coordinate: number, column: Float64Array): IntegerTable {
  const sorted = column.slice().sort();
  const n = sorted.length;
  const values = Float64Array.from(new Set(sorted));
  const cumulative = values.map((value) => countAtMost(sorted, value) / n);
  const center = sorted[n >> 1];
  const spread = Math.max(1, (sorted[(3 * n) >> 2] - sorted[n >> 2]) / 2);
  // Many distinct values among few draws mean that much of the mass is yet unseen.
  const unseenShare = Math.min(0.9, 0.01 + (2 * values.length) / n);
  const logMasses = values.map((value, i) => {
    const seen = cumulative[i] - (i > 0 ? cumulative[i - 1] : 0);
    return Math.log((1 - unseenShare) * seen + unseenShare * cauchyMass(center, spread, value));
  });
  return { coordinate, values, cumulative, logMasses, center, spread, unseenShare };
}

export function logMassOfInteger(table: IntegerTable, value: number): number {
  const at = countAtMost(table.values, value) - 1;
  if (at >= 0 && table.values[at] === value) return table.logMasses[at];
  return Math.log(table.unseenShare * cauchyMass(table.center, table.spread, value));
}

export function drawInteger(table: IntegerTable, random: Random): number {
  if (random.uniform() >= table.unseenShare) return table.values[countAtMost(table.cumulative, random.uniform())];
  return Math.floor(table.center + table.spread * Math.tan(Math.PI * (random.uniform() - 0.5)) + 0.5);
}
