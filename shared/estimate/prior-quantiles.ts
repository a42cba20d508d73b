// The prior of the leading parameters, kept by a run so that its report can draw it without running the model.

import { randomStream } from "../math/random.js";
import { sorted } from "../math/statistics.js";
import { standInParameters, type Target } from "../model/target.js";
import { leadingQuantities, variableOf } from "../names.js";

export interface PriorQuantiles {
  name: string;
  /** At `PRIOR_LEVELS`. */
  quantiles: Float64Array;
}

const STEPS = 64;
/** From the least draw to the greatest, closer together in the tails. They are part of the stored format. */
export const PRIOR_LEVELS = Array.from({ length: STEPS + 1 }, (_, k) => (1 - Math.cos((Math.PI * k) / STEPS)) / 2);

/** Twice as many as a report draws unasked. They take 17 kB of progress.json, which every worker reads. */
const MOST_PARAMETERS = 24;
/**
 * Drawing goes on while it is short of the draws and of the time in any row. The first row gives a density to about 10%
 * and is the least that is kept; the last gives about 3%. The clock may decide, since no result rests on these draws.
 */
const EFFORT = [
  { draws: 500, ms: 1000 },
  { draws: 2000, ms: 400 },
  { draws: 5000, ms: 50 },
];
/** If more draws than this fail, the rest are no fair sample. */
const MOST_FAILED = 0.02;

/** Derived quantities are left out: they may depend on the data, as a drawn class label does. */
function leadingParameters({ coordinates, quantityNames }: Target): number[] {
  const variables = new Set(coordinates.flatMap(({ name }) => [variableOf(name), name.split(/[[ ]/)[0]]));
  const positions = [...quantityNames.keys()].filter((q) => variables.has(variableOf(quantityNames[q])));
  const names = positions.map((q) => quantityNames[q]);
  return leadingQuantities(names, MOST_PARAMETERS).map((k) => positions[k]);
}

/** Empty where any parameter has no prior to draw from, since those that depend on it then have none either. */
export function priorQuantiles(target: Target, seed: number): PriorQuantiles[] {
  if (standInParameters(target).length > 0) return [];
  const positions = leadingParameters(target);
  const random = randomStream(seed, "prior quantiles");
  const x = new Float64Array(target.coordinates.length);
  const out = new Float64Array(target.quantityNames.length);
  const columns = positions.map((): number[] => []);
  const start = performance.now();
  let draws = 0;
  const goesOn = (): boolean => EFFORT.some((row) => draws < row.draws && performance.now() - start < row.ms);
  for (; positions.length > 0 && goesOn(); draws++) {
    out.fill(Number.NaN);
    try {
      if (target.drawStart) target.drawStart(random, x);
      else target.drawPrior(random, x);
      target.quantities(x, random, out);
    } catch {
      // A model's quantities need not work where the posterior never goes.
    }
    for (const [k, q] of positions.entries()) if (!Number.isNaN(out[q])) columns[k].push(out[q]);
  }
  return positions.flatMap((q, k) => {
    const values = sorted(columns[k]);
    if (draws < EFFORT[0].draws || values.length < (1 - MOST_FAILED) * draws) return [];
    const quantiles = Float64Array.from(PRIOR_LEVELS, (level) => values[Math.round(level * (values.length - 1))]);
    return [{ name: target.quantityNames[q], quantiles }];
  });
}
