import { fail } from "./frame.js";
import { checkSize, take } from "./pool.js";

/** Stored by rows. */
export class Matrix {
  declare readonly rows: number;
  declare readonly cols: number;
  declare readonly values: Float64Array;

  constructor(rows: number, cols: number, values = take(checkSize(rows) * cols)) {
    this.rows = rows;
    this.cols = cols;
    this.values = values;
  }
}

/** Vectors, row vectors and arrays of numbers are Float64Arrays; other arrays, and tuples, are Arrays. */
export type Value = number | Float64Array | Matrix | Value[];
export type List = Float64Array | Value[];
/** One number for all observations, or one each. */
export type Numbers = number | Float64Array;

export function numberAt(numbers: Numbers, n: number): number {
  return typeof numbers === "number" ? numbers : numbers[n];
}

/** A declared type: the sizes of its arrays, then those of its vector or matrix. */
export interface Shape {
  dims: number[];
  leaf: "int" | "real" | "matrix" | Shape[];
}

export function checkShape(shape: Shape): Shape {
  shape.dims.forEach(checkSize);
  return shape;
}

/** Up to this length, a loop is faster than the call to a typed array's own method. */
export const SHORT = 64;

export function filled(length: number, value: number): Float64Array {
  const out = take(length);
  if (length > SHORT) return out.fill(value);
  for (let i = 0; i < length; i++) out[i] = value;
  return out;
}

export function tabulate(length: number, entry: (i: number) => number): Float64Array {
  const out = take(length);
  for (let i = 0; i < length; i++) out[i] = entry(i);
  return out;
}

export function tabulateMatrix(rows: number, cols: number, entry: (i: number, j: number) => number): Matrix {
  const out = new Matrix(rows, cols);
  for (let i = 0, k = 0; i < rows; i++) for (let j = 0; j < cols; j++) out.values[k++] = entry(i, j);
  return out;
}

export function repeat<Item>(length: number, item: (i: number) => Item): Item[] {
  const out: Item[] = [];
  for (let i = 0; i < length; i++) out.push(item(i));
  return out;
}

export function section(from: Float64Array, start: number, length: number): Float64Array {
  const out = take(length);
  if (length > SHORT) out.set(from.subarray(start, start + length));
  else for (let i = 0; i < length; i++) out[i] = from[start + i];
  return out;
}

/** A value of the shape, whose runs of numbers come from `run` in order. */
export function build(shape: Shape, run: (length: number) => Float64Array, depth = 0): Value {
  const { dims, leaf } = shape;
  const left = dims.length - depth;
  if (left === 0) return Array.isArray(leaf) ? leaf.map((part) => build(part, run)) : run(1)[0];
  const size = checkSize(dims[depth]);
  if (left === 2 && leaf === "matrix") return new Matrix(size, dims[depth + 1], run(size * checkSize(dims[depth + 1])));
  if (left === 1 && !Array.isArray(leaf)) return run(size);
  return repeat(size, () => build(shape, run, depth + 1));
}

function unassigned(length: number): Float64Array {
  return filled(length, Number.NaN);
}

export function declare(shape: Shape): Value {
  return build(shape, unassigned);
}

export function forEachNumber(value: Value, visit: (number: number) => void): void {
  if (typeof value === "number") visit(value);
  else if (Array.isArray(value)) for (const item of value) forEachNumber(item, visit);
  else {
    const numbers = value instanceof Matrix ? value.values : value;
    for (let i = 0; i < numbers.length; i++) visit(numbers[i]);
  }
}

/** Every number of the value, the last index moving fastest. It may be the value's own storage. */
export function flatten(value: Value): Float64Array {
  if (value instanceof Float64Array) return value;
  if (value instanceof Matrix) return value.values;
  let count = 0;
  forEachNumber(value, () => count++);
  const out = take(count);
  count = 0;
  forEachNumber(value, (number) => {
    out[count++] = number;
  });
  return out;
}

function copyWith(value: Value, copyRun: (run: Float64Array) => Float64Array): Value {
  if (typeof value === "number") return value;
  if (value instanceof Float64Array) return copyRun(value);
  if (value instanceof Matrix) return new Matrix(value.rows, value.cols, copyRun(value.values));
  return value.map((item) => copyWith(item, copyRun));
}

export function copy<Kind extends Value>(value: Kind): Kind {
  return copyWith(value, (run) => section(run, 0, run.length)) as Kind;
}

/** A copy outside the pool, which outlives the evaluation. */
export function keep<Kind extends Value>(value: Kind): Kind {
  return copyWith(value, (run) => run.slice()) as Kind;
}

/** The numbers, in the order of `flatten`, in containers like those of the template. */
export function shapedLike(numbers: Float64Array, template: Value): Value {
  let at = 0;
  const next = (length: number): Float64Array => {
    at += length;
    return length === numbers.length ? numbers : section(numbers, at - length, length);
  };
  const like = (part: Value): Value => {
    if (typeof part === "number") return numbers[at++];
    if (part instanceof Matrix) return new Matrix(part.rows, part.cols, next(part.values.length));
    return Array.isArray(part) ? part.map(like) : next(part.length);
  };
  return like(template);
}

export function sameSize(what: string, first: number, second: number): void {
  if (first !== second) fail(`${what} have sizes ${first} and ${second}, which must be equal`);
}

export function sameSides(what: string, a: Matrix, b: Matrix): void {
  if (a.rows !== b.rows || a.cols !== b.cols) {
    fail(`${what} are ${a.rows} × ${a.cols} and ${b.rows} × ${b.cols}, which must be equal`);
  }
}

export function numbers(...items: number[]): Float64Array {
  const out = take(items.length);
  for (let i = 0; i < items.length; i++) out[i] = items[i];
  return out;
}

export function stackRows(rows: Float64Array[]): Matrix {
  const cols = rows[0]?.length ?? 0;
  for (const row of rows) sameSize("the rows of the matrix", cols, row.length);
  return new Matrix(rows.length, cols, flatten(rows));
}

export function asColumn(vector: Float64Array): Matrix {
  return new Matrix(vector.length, 1, vector);
}

export function asRow(vector: Float64Array): Matrix {
  return new Matrix(1, vector.length, vector);
}

/** Applies a function of numbers through containers of one shape; a number stands for each of their elements. */
export function mapNested(apply: (...numbers: number[]) => number, ...args: Value[]): Value {
  const containers = args.filter((arg) => typeof arg !== "number");
  const [first] = containers;
  if (first === undefined) return apply(...(args as number[]));
  if (first instanceof Matrix) {
    const runs = args.map((arg) => (typeof arg === "number" ? arg : flatten(arg)));
    return new Matrix(first.rows, first.cols, mapNested(apply, ...runs) as Float64Array);
  }
  for (const other of containers) sameSize("the arguments", first.length, (other as List).length);
  const at = (i: number): Value =>
    mapNested(apply, ...args.map((arg) => (typeof arg === "number" ? arg : (arg as List)[i])));
  return Array.isArray(first) ? repeat(first.length, at) : tabulate(first.length, at as (i: number) => number);
}
