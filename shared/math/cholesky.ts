/**
 * The lower Cholesky factor of a symmetric matrix stored by rows, after its diagonal is raised by the share `jitter`.
 * Undefined if that is not positive definite.
 */
export function cholesky(entries: Float64Array, size: number, jitter: number): Float64Array | undefined {
  const lower = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = entries[i * size + j] * (i === j ? 1 + jitter : 1);
      for (let k = 0; k < j; k++) rest -= lower[i * size + k] * lower[j * size + k];
      if (i === j && !(rest > 0)) return undefined;
      lower[i * size + j] = i === j ? Math.sqrt(rest) : rest / lower[j * size + j];
    }
  }
  return lower;
}
