// The reverse steps of the symmetric eigenproblem (Giles 2008, section 3.1) and of singular values.
import { asColumn, type Matrix, tabulateMatrix } from "../core/values.js";
import { diag_post_multiply, multiply, transpose } from "../library/matrices.js";
import * as spectra from "../library/spectra.js";
import { addInto, zerosLike } from "./adjoints.js";

type Decomposition = [vectors: Matrix, values: Float64Array];

export function eigendecompose_sym(
  [dVectors, dValues]: Decomposition,
  _args: unknown,
  [da]: Matrix[],
  [vectors, values]: Decomposition,
): void {
  const n = values.length;
  const turned = transpose(vectors);
  const along = multiply(turned, dVectors).values;
  const inner = tabulateMatrix(n, n, (i, j) => {
    if (i === j) return dValues[i];
    // The vectors of a repeated value are arbitrary, so nothing can depend on turning one into another.
    return values[i] === values[j] ? 0 : (along[i * n + j] - along[j * n + i]) / (2 * (values[j] - values[i]));
  });
  addInto(da, multiply(vectors, multiply(inner, turned)));
}

export function eigenvectors_sym(seed: Matrix, [a]: Matrix[], adjoints: Matrix[]): void {
  const parts = spectra.eigendecompose_sym(a);
  eigendecompose_sym([seed, zerosLike(parts[1]) as Float64Array], [a], adjoints, parts);
}

export function eigenvalues_sym(seed: Float64Array, [a]: Matrix[], [da]: Matrix[]): void {
  const vectors = spectra.eigenvectors_sym(a);
  addInto(da, multiply(diag_post_multiply(vectors, asColumn(seed)), transpose(vectors)));
}

export function singular_values(seed: Float64Array, [a]: Matrix[], [da]: Matrix[]): void {
  const [left, , right] = spectra.svd(a);
  addInto(da, multiply(diag_post_multiply(left, asColumn(seed)), transpose(right)));
}
