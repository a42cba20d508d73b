// Products of a matrix with a vector. The matrix is stored in panels of eight rows, each panel by columns, so that both
// products read it straight through, with four sums under way at once.
import { add, both, DOUBLE, mul, PAIR, sumOfLanes } from "./lanes";

const PANEL_COLUMN: usize = 4 * PAIR;

/** out = A b. Each row is summed from left to right. */
export function times(a: usize, panels: usize, cols: usize, b: usize, out: usize): void {
  let at = a;
  for (let to = out; to < out + panels * PANEL_COLUMN; to += PANEL_COLUMN) {
    let first = both(0);
    let second = both(0);
    let third = both(0);
    let fourth = both(0);
    for (let from = b; from < b + cols * DOUBLE; from += DOUBLE, at += PANEL_COLUMN) {
      const factor = v128.load64_splat(from);
      first = add(first, mul(v128.load(at), factor));
      second = add(second, mul(v128.load(at, PAIR), factor));
      third = add(third, mul(v128.load(at, 2 * PAIR), factor));
      fourth = add(fourth, mul(v128.load(at, 3 * PAIR), factor));
    }
    v128.store(to, first);
    v128.store(to, second, PAIR);
    v128.store(to, third, 2 * PAIR);
    v128.store(to, fourth, 3 * PAIR);
  }
}

/** out = Aᵀ v. It sums in pairs, so `out` needs room for twice its length. */
export function transposedTimes(a: usize, panels: usize, cols: usize, v: usize, out: usize): void {
  const end = out + cols * PAIR;
  for (let to = out; to < end; to += PAIR) v128.store(to, both(0));
  let at = a;
  for (let from = v; from < v + panels * PANEL_COLUMN; from += PANEL_COLUMN) {
    const first = v128.load(from);
    const second = v128.load(from, PAIR);
    const third = v128.load(from, 2 * PAIR);
    const fourth = v128.load(from, 3 * PAIR);
    for (let to = out; to < end; to += PAIR, at += PANEL_COLUMN) {
      const upper = add(mul(v128.load(at), first), mul(v128.load(at, PAIR), second));
      const lower = add(mul(v128.load(at, 2 * PAIR), third), mul(v128.load(at, 3 * PAIR), fourth));
      v128.store(to, add(v128.load(to), add(upper, lower)));
    }
  }
  for (let j: usize = 0; j < cols; j++) store<f64>(out + j * DOUBLE, sumOfLanes(v128.load(out + j * PAIR)));
}
