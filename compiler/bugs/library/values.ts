import { refuse, type Term } from "../terms/term.js";

/** An array of two or more terms. As in R, the first index moves fastest. No dimension has length 1. */
export interface Grid {
  dims: number[];
  items: Term[];
}

export type Value = Term | Grid;

export function isGrid(value: Value): value is Grid {
  return typeof value !== "number" && "items" in value;
}

export function grid(items: Term[], dims = [items.length]): Value {
  return items.length === 1 ? items[0] : { dims: dims.filter((dim) => dim !== 1), items };
}

export function itemsOf(value: Value): Term[] {
  return isGrid(value) ? value.items : [value];
}

export function dimsOf(value: Value): number[] {
  return isGrid(value) ? value.dims : [];
}

/** Such as "one number" or "3 × 2 numbers". */
export function describeSize(dims: number[]): string {
  return dims.every((dim) => dim === 1) ? "one number" : `${dims.join(" × ")} numbers`;
}

export function scalarOf(value: Value, what: string): Term {
  return isGrid(value) ? refuse(`${what} must be one number, but is ${describeSize(value.dims)}`) : value;
}

/** Whole numbers that follow from the data. */
export function integersOf(value: Value, what: string): number[] {
  return itemsOf(value).map((item) => {
    if (typeof item !== "number") return refuse(`${what} must follow from the data, but depends on a random node`);
    return Number.isInteger(item) ? item : refuse(`${what} must be a whole number, but is ${item}`);
  });
}

export function vectorOf(value: Value, length: number, what: string): Term[] {
  const items = itemsOf(value);
  if (items.length === length && dimsOf(value).length <= 1) return items;
  return refuse(`${what} must be a vector of length ${length}, but is ${describeSize(dimsOf(value))}`);
}

/** Applies a function of numbers to each element. One number goes with every element of an array. */
export function mapValues(args: Value[], each: (...items: Term[]) => Term): Value {
  const first = args.find(isGrid);
  if (!first) return each(...(args as Term[]));
  const other = args.find((arg) => isGrid(arg) && String(arg.dims) !== String(first.dims));
  if (other) refuse(`${describeSize(first.dims)} cannot be combined with ${describeSize(dimsOf(other))}`);
  const items = first.items.map((_, i) => each(...args.map((arg) => (isGrid(arg) ? arg.items[i] : arg))));
  return { dims: first.dims, items };
}

export function upTo(count: number): number[] {
  return Array.from({ length: count }, (_, i) => i);
}
