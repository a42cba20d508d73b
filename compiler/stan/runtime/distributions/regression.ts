// The normal density of data about a linear function of data, at a cost that does not grow with their number:
// if [X y] = Q R, then |X b − y| = |R (b, −1)|.
import { HALF_LOG_TWO_PI } from "../../../../shared/math/special.js";
import { asColumn, filled, flatten, Matrix, sameSize, type Value } from "../core/values.js";
import { dot_self, size } from "../library/reductions.js";
import { addTransposedTimes, times } from "./products.js";
import { FINITE, outside, POSITIVE } from "./univariate.js";

/** Past this many operations, the factoring would hold up the first evaluation. */
const MOST_WORK = 1e9;

/** The number of observations, the width of each block of columns, and R or the columns themselves. */
type Design = [number, Float64Array, Matrix];

/** Takes in one row after another by Givens rotations, which keep their digits where X'X would not. */
function triangularize({ rows, cols, values }: Matrix): Matrix {
  const r = filled(cols * cols, 0);
  for (let at = 0; at < rows * cols; at += cols) {
    for (let j = 0; j < cols; j++) {
      if (values[at + j] === 0) continue;
      const length = Math.hypot(r[j * cols + j], values[at + j]);
      const cos = r[j * cols + j] / length;
      const sin = values[at + j] / length;
      for (let k = j; k < cols; k++) {
        const above = r[j * cols + k];
        r[j * cols + k] = cos * above + sin * values[at + k];
        values[at + k] = cos * values[at + k] - sin * above;
      }
    }
  }
  return new Matrix(cols, cols, r);
}

/** A number stands for a constant column. */
export function design(y: Float64Array, ...predictors: (number | Float64Array | Matrix)[]): Design {
  const blocks = [y, ...predictors].map((block) =>
    block instanceof Matrix ? block : asColumn(typeof block === "number" ? filled(y.length, block) : block),
  );
  const widths = Float64Array.from(blocks, ({ cols }) => cols);
  const joined = new Matrix(
    y.length,
    widths.reduce((total, width) => total + width),
  );
  let first = 0;
  for (const { rows, cols, values } of blocks) {
    sameSize("two containers", y.length, rows);
    for (let i = 0; i < rows; i++)
      for (let j = 0; j < cols; j++) joined.values[i * joined.cols + first + j] = values[i * cols + j];
    first += cols;
  }
  const worthwhile = joined.rows > joined.cols && joined.rows * joined.cols ** 2 < MOST_WORK;
  return [y.length, widths, worthwhile ? triangularize(joined) : joined];
}

/** `coefficients` has −1 for y, then an entry for each predictor. Adds `weight` times the derivatives to the adjoints given. */
export function logDensity(
  [count, widths, columns]: Design,
  coefficients: Value[],
  sigma: number,
  weight = 0,
  dCoefficients?: (Float64Array | undefined)[],
  dSigma?: Float64Array,
): number {
  if (count === 0) return 0;
  if (!(sigma > 0 && sigma < Infinity)) outside("normal: sigma", sigma, POSITIVE.text, false);
  const all = filled(columns.cols, 0);
  for (let block = 0, at = 0; block < widths.length; at += widths[block++]) {
    const each = coefficients[block];
    sameSize("the columns and their coefficients", widths[block], size(each));
    if (typeof each === "number") all[at] = each;
    else all.set(flatten(each), at);
  }
  const residuals = times(columns, all);
  for (let i = 0; i < residuals.length; i++) residuals[i] /= sigma;
  const squares = dot_self(residuals);
  if (Number.isNaN(squares)) outside("normal: the variate less mu", squares, FINITE.text, false);
  if (dSigma) dSigma[0] += (weight * (squares - count)) / sigma;
  if (dCoefficients) {
    const slopes = filled(columns.cols, 0);
    addTransposedTimes(columns, residuals, slopes);
    for (let block = 0, at = 0; block < widths.length; at += widths[block++]) {
      const adjoint = dCoefficients[block];
      for (let k = 0; adjoint && k < adjoint.length; k++) adjoint[k] -= (weight * slopes[at + k]) / sigma;
    }
  }
  return -0.5 * squares - count * (Math.log(sigma) + HALF_LOG_TWO_PI);
}
