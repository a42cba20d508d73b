import { mean, sum, variance } from "../../math/statistics.js";
import { absolute, columnOf, standardize, times } from "../../math/vectors.js";
import type { Coordinate } from "../../model/target.js";
import type { ComponentShape } from "../../sampler/references/component.js";
import { fitIntegerTable, logMassOfInteger } from "../../sampler/references/integer-table.js";
import { DEPENDENCE, fitConditional } from "./conditional.js";

/** With many coordinates each is regressed on the first few, usually hyperparameters, and on its neighbours. */
const LEADING_PREDECESSORS = 50;
const NEAREST_PREDECESSORS = 30;

/** One component fitted to some points. */
export interface Cluster {
  points: Float64Array[];
  shape: ComponentShape;
  /** The penalized log likelihood of the points, with n·log n for the component's weight. */
  score: number;
  /** By column: the standardized coordinates, and the residuals of those that have predecessors in their fit. */
  standardized: Float64Array[];
  residuals: Float64Array[];
}

/** `fallbackScale` stands in for the spread of a coordinate where the points are too few to tell it. */
export function fitCluster(
  points: Float64Array[],
  coordinates: readonly Coordinate[],
  fallbackScale: Float64Array,
): Cluster {
  const n = points.length;
  const shape: ComponentShape = {
    center: new Float64Array(coordinates.length),
    scale: new Float64Array(coordinates.length),
    tables: [],
    conditionals: [],
  };
  const columns: Float64Array[] = [];
  const standardized: Float64Array[] = [];
  let logLikelihood = 0;
  let parameters = 1;
  coordinates.forEach(({ kind }, k) => {
    const column = columnOf(points, k);
    if (kind === "integer") {
      const table = fitIntegerTable(k, column);
      shape.tables.push(table);
      logLikelihood += sum(column.map((value) => logMassOfInteger(table, value)));
      parameters += table.values.length;
    }
    const center = mean(column);
    const spread = Math.sqrt(variance(column));
    const scale = spread > 1e-15 * Math.abs(center) && spread < Infinity ? spread : fallbackScale[k];
    const u = scale === spread ? standardize(column, center, scale) : new Float64Array(n);
    shape.center[k] = center;
    shape.scale[k] = scale;
    columns.push(u, times(u, u), absolute(u));
    standardized.push(u);
  });

  const residuals: Float64Array[] = [];
  const earlier = shape.tables.map(({ coordinate }) => coordinate);
  coordinates.forEach(({ kind }, k) => {
    if (kind === "integer") return;
    const nearest = Math.max(LEADING_PREDECESSORS, earlier.length - NEAREST_PREDECESSORS);
    const fit = fitConditional(columns, k, [...earlier.slice(0, LEADING_PREDECESSORS), ...earlier.slice(nearest)]);
    const terms = fit.conditional.mean.features.length + fit.conditional.logScale.features.length;
    shape.conditionals.push(fit.conditional);
    if (terms > 0) residuals.push(fit.residuals);
    logLikelihood -= n * (fit.meanLogScale + Math.log(shape.scale[k]));
    parameters += 2 + terms;
    earlier.push(k);
  });
  const score = logLikelihood + n * Math.log(n) - 1.5 * DEPENDENCE * parameters;
  return { points, shape, score, standardized, residuals };
}
