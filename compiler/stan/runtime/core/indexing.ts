import { assign, Resized, resizing, SIDES } from "./assignment.js";
import { take } from "./pool.js";
import { type List, Matrix, repeat, sameSides, sameSize, section, type Value } from "./values.js";

/** One position, a list of them, or a range whose ends default to the container's. All count from 1. */
export type Index = number | Float64Array | { from?: number; to?: number };

export class IndexError extends Error {
  constructor(
    readonly index: number,
    size: number,
  ) {
    super(
      Number.isNaN(index)
        ? "an index is an int that was never assigned"
        : `index ${index} is out of range: the size is ${size}`,
    );
  }
}

export function outOfRange(index: number, size: number): never {
  throw new IndexError(index, size);
}

/** The position counted from 0. */
function offset(index: number, size: number): number {
  return index >= 1 && index <= size ? index - 1 : outOfRange(index, size);
}

function missing(list: List, index: number): never {
  return outOfRange(index, list.length);
}

/** Apart from `item` so that each sees one kind of array, and stays fast. */
export function element(vector: Float64Array, index: number): number {
  return vector[index - 1] ?? missing(vector, index);
}

export function item(array: Value[], index: number): Value {
  return array[index - 1] ?? missing(array, index);
}

export function setElement(vector: Float64Array, index: number, value: number): void {
  if (vector[index - 1] === undefined) missing(vector, index);
  vector[index - 1] = value;
}

function entryOffset({ rows, cols }: Matrix, row: number, col: number): number {
  return offset(row, rows) * cols + offset(col, cols);
}

export function entry(matrix: Matrix, row: number, col: number): number {
  return matrix.values[entryOffset(matrix, row, col)];
}

export function setEntry(matrix: Matrix, row: number, col: number, value: number): void {
  matrix.values[entryOffset(matrix, row, col)] = value;
}

export function matrixRow(matrix: Matrix, row: number): Float64Array {
  return section(matrix.values, offset(row, matrix.rows) * matrix.cols, matrix.cols);
}

export function offsets(index: Index, size: number): Float64Array {
  if (index instanceof Float64Array) {
    const out = take(index.length);
    for (let i = 0; i < out.length; i++) out[i] = offset(index[i], size);
    return out;
  }
  const { from = 1, to = size } = typeof index === "number" ? { from: index, to: index } : index;
  if (to < from) return take(0);
  const first = offset(from, size);
  const out = take(offset(to, size) - first + 1);
  for (let i = 0; i < out.length; i++) out[i] = first + i;
  return out;
}

/** The offsets of a matrix's chosen entries, in a matrix of their own. */
export function entryOffsets(matrix: Matrix, rowIndex: Index, colIndex: Index = {}): Matrix {
  const rows = offsets(rowIndex, matrix.rows);
  const cols = offsets(colIndex, matrix.cols);
  const out = new Matrix(rows.length, cols.length);
  for (let i = 0, k = 0; i < rows.length; i++) {
    for (let j = 0; j < cols.length; j++) out.values[k++] = rows[i] * matrix.cols + cols[j];
  }
  return out;
}

/** Overwrites each offset with the number found there. */
function gather(vector: Float64Array, chosen: Float64Array): Float64Array {
  for (let i = 0; i < chosen.length; i++) chosen[i] = vector[chosen[i]];
  return chosen;
}

function scatter(vector: Float64Array, chosen: Float64Array, value: Value): void {
  if (typeof value === "number") {
    vector[chosen[0]] = value;
    return;
  }
  const numbers = value instanceof Matrix ? value.values : (value as Float64Array);
  sameSize(SIDES, chosen.length, numbers.length);
  for (let i = 0; i < chosen.length; i++) vector[chosen[i]] = numbers[i];
}

/** `container[indices]`. Each single index drops a dimension. */
export function select(container: Value, indices: Index[], depth = 0): Value {
  if (depth === indices.length || typeof container === "number") return container;
  const index = indices[depth];
  if (container instanceof Matrix) {
    const chosen = entryOffsets(container, index, indices[depth + 1]);
    const numbers = gather(container.values, chosen.values);
    const singles = Number(typeof index === "number") + Number(typeof indices[depth + 1] === "number");
    return singles === 0 ? chosen : singles === 1 ? numbers : numbers[0];
  }
  if (typeof index === "number") return select(container[offset(index, container.length)], indices, depth + 1);
  const chosen = offsets(index, container.length);
  if (container instanceof Float64Array) return gather(container, chosen);
  return repeat(chosen.length, (i) => select(container[chosen[i]], indices, depth + 1));
}

/** `container[indices] = value`. Returns the container, or what replaces it if there are no indices. */
export function put(container: Value, indices: Index[], value: Value, depth = 0): Value {
  if (depth === indices.length || typeof container === "number") return assign(container, value);
  const index = indices[depth];
  if (container instanceof Matrix) {
    const chosen = entryOffsets(container, index, indices[depth + 1]);
    if (value instanceof Matrix) sameSides(SIDES, chosen, value);
    scatter(container.values, chosen.values, value);
  } else if (container instanceof Float64Array) {
    scatter(container, offsets(index, container.length), value);
  } else if (typeof index === "number") {
    container[index - 1] = put(item(container, index), indices, value, depth + 1);
  } else {
    const chosen = offsets(index, container.length);
    sameSize(SIDES, chosen.length, (value as List).length);
    chosen.forEach((at, i) => {
      container[at] = put(container[at], indices, (value as List)[i], depth + 1);
    });
  }
  return container;
}

/** `put` for code that has taken the container's sizes for granted. */
export function putInPlace(container: Value, indices: Index[], value: Value): void {
  const before = resizing.count;
  put(container, indices, value);
  if (resizing.count !== before) throw new Resized();
}
