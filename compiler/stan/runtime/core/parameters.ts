import { spread } from "./constraints.js";
import { display } from "./display.js";
import { frame, reject } from "./frame.js";
import { take } from "./pool.js";
import type { Structure } from "./structures.js";
import { asColumn, build, Matrix, type Shape, section, type Value } from "./values.js";

export interface DeclaredParameter {
  name: string;
  shape: Shape;
  /** Whether a coordinate is the parameter itself, up to an offset and a multiplier. */
  linear: boolean;
  /** It has both bounds, so its coordinates are logits. */
  bounded: boolean;
  structure?: Structure;
}

export interface Parameter extends DeclaredParameter {
  /** How many numbers the value has. */
  size: number;
  /** Its coordinates are x[at] … x[at + count − 1]. */
  at: number;
  count: number;
  /** The sides of each structured vector or matrix. */
  rows: number;
  cols: number;
}

/** Scalars come first in x: the fitted reference conditions each coordinate on those before it. */
export function layOut(declared: DeclaredParameter[]): Parameter[] {
  const parameters = declared.map(({ name, shape, linear, bounded, structure }): Parameter => {
    const size = shape.dims.reduce((product, dim) => product * dim, 1);
    const [rows, cols] = shape.leaf === "matrix" ? shape.dims.slice(-2) : [shape.dims.at(-1) ?? 1, 1];
    const count = structure && size > 0 ? (size / (rows * cols)) * structure.free(rows, cols) : size;
    return { name, shape, linear, bounded, structure, size, at: 0, count, rows, cols };
  });
  let at = 0;
  for (const parameter of parameters.toSorted((a, b) => Number(a.count > 1) - Number(b.count > 1))) {
    parameter.at = at;
    at += parameter.count;
  }
  return parameters;
}

export function above(u: number, lower: number): number {
  if (lower === -Infinity) return u;
  frame.target += u;
  return lower + Math.exp(u);
}

export function between(u: number, lower: number, upper: number): number {
  if (upper === Infinity) return above(u, lower);
  if (lower === -Infinity) return -above(-u, -upper);
  if (!(upper > lower)) reject(`the lower bound ${lower} is not below the upper bound ${upper}`, lower !== upper);
  const odds = Math.exp(-Math.abs(u));
  const stretch = (upper - lower) / (1 + odds);
  frame.target += Math.log(stretch / (1 + odds)) - Math.abs(u);
  return u > 0 ? upper - stretch * odds : lower + stretch * odds;
}

export function shifted(u: number, offset: number, multiplier: number): number {
  if (!(multiplier > 0)) reject(`a multiplier is ${multiplier}, but must be positive`, multiplier < 0);
  frame.target += Math.log(multiplier);
  return offset + multiplier * u;
}

export function reshape(numbers: Float64Array, shape: Shape): Value {
  return shape.dims.length === 1 ? numbers : cutUp(numbers, shape);
}

function cutUp(numbers: Float64Array, shape: Shape): Value {
  let at = 0;
  return build(shape, (length) => {
    at += length;
    return section(numbers, at - length, length);
  });
}

export function readFree(x: Float64Array, { at, count, shape }: Parameter): Value {
  return reshape(section(x, at, count), shape);
}

/** `transform` is `between` or `shifted`, with its two arguments. */
export function readEach(
  x: Float64Array,
  { at, count, shape }: Parameter,
  transform: typeof between,
  a: Value,
  b: Value,
): Value {
  const first = spread(a, count);
  const second = spread(b, count);
  const out = take(count);
  for (let i = 0; i < count; i++) {
    out[i] = transform(
      x[at + i],
      typeof first === "number" ? first : first[i],
      typeof second === "number" ? second : second[i],
    );
  }
  return reshape(out, shape);
}

export function readStructured(x: Float64Array, parameter: Parameter, structure: Structure): Value {
  const { shape, rows, cols } = parameter;
  let at = parameter.at;
  return build(shape, (length) => {
    if (length === 0) return take(0);
    const free = structure.free(rows, cols);
    at += free;
    return structure.constrain(section(x, at - free, free), rows, cols);
  });
}

export function checkStructure(name: string, value: Value, structure: Structure, type: string): void {
  if (Array.isArray(value)) {
    for (const [i, item] of value.entries()) checkStructure(`${name}[${i + 1}]`, item, structure, type);
  } else if (!structure.holds(value instanceof Matrix ? value : asColumn(value as Float64Array))) {
    reject(`${name} is ${display(value)}, which is not a valid ${type}`);
  }
}
