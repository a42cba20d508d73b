import { type ModeMoments, mergeByMode } from "./mode-moments.js";
import { type Prefix, prefixOf } from "./prefix.js";

/** The moments of `size` tours from `start`, where size is a power of two that divides start. */
export interface Node {
  start: number;
  size: number;
  /** Only the first `used` entries count; the rest stand for zeros. */
  used: number;
  moments: Float64Array;
  /** For each mode that these tours visited, where the posterior has several. */
  byMode?: ModeMoments[];
}

/**
 * Sums over a range of tours, added pairwise along one fixed binary tree of tour indices. Floating-point addition
 * is not associative, so this is what makes the bits independent of where batches were cut.
 */
export interface Tree {
  /** The largest whole subtrees that cover the range, in order: at most two of each size. */
  nodes: Node[];
  /** Of the subtrees that start at tour 0, which are the running totals at powers of two. */
  prefixes: Prefix[];
}

const SMALLEST_PREFIX = 16;

function addInto(into: Node, { used, moments }: Node): void {
  const sums = into.moments;
  const shared = Math.min(used, into.used);
  for (let i = 0; i < shared; i++) sums[i] += moments[i];
  for (let i = shared; i < used; i++) sums[i] = moments[i];
  into.used = Math.max(into.used, used);
}

/** Takes over the node that follows the tree's range. What falls free goes to the spares, if given. */
export function appendNode({ nodes, prefixes }: Tree, node: Node, spare?: Node[], spareModes?: ModeMoments[]): void {
  let right = node;
  while (nodes.length > 0) {
    const left = nodes[nodes.length - 1];
    if (left.size !== right.size || left.start % (2 * left.size) !== 0) break;
    nodes.pop();
    addInto(left, right);
    if (right.byMode) left.byMode = left.byMode ? mergeByMode(left.byMode, right.byMode, spareModes) : right.byMode;
    left.size *= 2;
    spare?.push(right);
    if (left.start === 0 && left.size >= SMALLEST_PREFIX) {
      prefixes.push(prefixOf(left.size, totalOf([left], left.moments.length)));
    }
    right = left;
  }
  nodes.push(right);
}

/** The moments of consecutive nodes together, as a whole vector of the given length. */
export function totalOf(nodes: Node[], length: number): Float64Array {
  const total: Node = { start: 0, size: 0, used: length, moments: new Float64Array(length) };
  for (const node of nodes) addInto(total, node);
  return total.moments;
}
