// An adjoint has the shape of its value, and holds the derivatives of the log density with respect to its numbers.
import { entryOffsets, type Index, offsets } from "../core/indexing.js";
import { filled, flatten, forEachNumber, type List, Matrix, shapedLike, tabulate, type Value } from "../core/values.js";

/**
 * The reverse step of a library function adds the seed's share to each adjoint that is given. That of a number comes as
 * an array of one.
 */
export type Adjoints = (Value | undefined)[];

export function zerosLike(value: Value): Value {
  if (value instanceof Float64Array) return filled(value.length, 0);
  if (value instanceof Matrix) return new Matrix(value.rows, value.cols, filled(value.values.length, 0));
  return typeof value === "number" ? 0 : value.map(zerosLike);
}

export function addScaled(into: Float64Array, factor: number, terms: Float64Array): void {
  for (let i = 0; i < terms.length; i++) into[i] += factor * terms[i];
}

/** A seed of 0 adds 0, here and below, even where a partial derivative is infinite. */
export function addProducts(into: Float64Array, seeds: Float64Array, factors: Float64Array): void {
  for (let i = 0; i < seeds.length; i++) if (seeds[i] !== 0) into[i] += seeds[i] * factors[i];
}

export function addQuotients(into: Float64Array, seeds: Float64Array, divisors: Float64Array): void {
  for (let i = 0; i < seeds.length; i++) if (seeds[i] !== 0) into[i] += seeds[i] / divisors[i];
}

/** Adds a container of the same shape. A number stands for one of zeros. */
export function addInto(into: Value | undefined, terms: Value): void {
  if (into === undefined || typeof terms === "number") return;
  if (!Array.isArray(into)) addScaled(flatten(into), 1, flatten(terms));
  else {
    for (const [i, term] of (terms as Value[]).entries()) {
      if (typeof term === "number") into[i] = (into[i] as number) + term;
      else addInto(into[i], term);
    }
  }
}

/** Adds numbers that come in the order of `flatten`. */
export function addFlat(into: Value | undefined, terms: Float64Array): void {
  if (into !== undefined) addInto(into, shapedLike(terms, into));
}

/** The numbers of a container and of what was picked from it, or the number that was. */
type Visit = (whole: Float64Array | number[], at: number, part: Float64Array | number[] | undefined, k: number) => void;

/** Visits each number that the indices pick, from the last to the first. */
function pairUp(container: Value, indices: Index[], part: Value | undefined, visit: Visit): void {
  const [index = {}, ...rest] = indices;
  if (!Array.isArray(container)) {
    const whole = flatten(container);
    const chosen =
      container instanceof Matrix ? entryOffsets(container, index, rest[0]).values : offsets(index, whole.length);
    const numbers = part === undefined ? part : flatten(part);
    for (let k = chosen.length - 1; k >= 0; k--) visit(whole, chosen[k], numbers, k);
  } else if (typeof index === "number") pairUp(container[index - 1], rest, part, visit);
  else {
    const chosen = offsets(index, container.length);
    for (let k = chosen.length - 1; k >= 0; k--) {
      const inner = container[chosen[k]];
      // Either may be a number: a part of a tuple, or the one element that the further indices pick.
      if (typeof inner === "number") visit(container as number[], chosen[k], part as number[] | undefined, k);
      else if (!(part instanceof Float64Array)) pairUp(inner, rest, (part as List | undefined)?.[k], visit);
      else pairUp(inner, rest, 0, (whole, at) => visit(whole, at, part, k));
    }
  }
}

/** Reverses `container[indices]`. */
export function addSelected(adjoint: Value, indices: Index[], seed: Value): void {
  pairUp(adjoint, indices, seed, (whole, at, part, k) => {
    whole[at] += (part as Float64Array)[k];
  });
}

/** Reverses `container[indices] = value`: what was overwritten has no effect from there on. */
export function takeSelected(adjoint: Value, indices: Index[], valueAdjoint: Value | undefined): void {
  pairUp(adjoint, indices, valueAdjoint, (whole, at, part, k) => {
    if (part) part[k] += whole[at];
    whole[at] = 0;
  });
}

/**
 * Reverses a function that only moves numbers about, by running it on labels to see where each went. `isSetting` marks
 * the arguments that say how to move them.
 */
export function addRearranged(
  seed: Value,
  args: Value[],
  adjoints: Adjoints,
  rearrange: (...args: Value[]) => Value,
  isSetting: boolean[],
): void {
  let count = 0;
  const labels = args.map((arg, i) =>
    isSetting[i]
      ? arg
      : shapedLike(
          tabulate(flatten(arg).length, () => ++count),
          arg,
        ),
  );
  // Label 0 takes the seeds of any zeros that the function fills in.
  const sums = filled(count + 1, 0);
  const seeds = flatten(seed);
  let k = 0;
  forEachNumber(rearrange(...labels), (label) => {
    sums[label] += seeds[k++];
  });
  for (const [i, adjoint] of adjoints.entries()) {
    if (adjoint === undefined) continue;
    const own = flatten(labels[i]);
    addFlat(
      adjoint,
      tabulate(own.length, (j) => sums[own[j]]),
    );
  }
}
