import { describeSize } from "../library/values.js";
import type { Relation } from "../syntax/tree.js";
import { MAX_NODES, refuse, type Term } from "../terms/term.js";

/** The values of the loops' counters, the innermost first. */
export interface Counters {
  name: string;
  value: number;
  outer?: Counters;
}

/** A relation at one turn of its loops. */
export interface Instance {
  relation: Relation;
  counters?: Counters;
  variable: Variable;
  /** The positions from 1 on its left, for each dimension. An empty index has none. */
  indices: (number[] | undefined)[];
  state: "waiting" | "active" | "done";
}

/** Numbers that are known beforehand, the first index moving fastest. A missing one is NaN. */
export interface Known {
  dims: number[];
  values: Float64Array;
}

/** The same, with a plain number as an array of one. */
export function readKnown(given: unknown, name: string): Known | undefined {
  if (given === undefined) return undefined;
  const dims: number[] = [];
  for (let part = given; Array.isArray(part); part = part[0]) dims.push(part.length);
  const values = new Float64Array(sizeOf(dims));
  const fill = (part: unknown, depth: number, offset: number, stride: number): void => {
    if (Array.isArray(part) ? part.length !== dims[depth] : depth < dims.length) {
      refuse(`the rows of ${name} in the data differ in length. Fill the short ones with NA`);
    }
    if (Array.isArray(part))
      for (const [i, each] of part.entries()) fill(each, depth + 1, offset + i * stride, stride * part.length);
    else if (typeof part === "number" || typeof part === "boolean") values[offset] = Number(part);
    else if (part === null) values[offset] = Number.NaN;
    else refuse(`${name} must be numbers, but the data have ${JSON.stringify(part).slice(0, 40)}`);
  };
  fill(given, 0, 0, 1);
  return { dims: dims.length > 0 ? dims : [1], values };
}

export function sizeOf(dims: number[]): number {
  return dims.reduce((size, dim) => size * dim, 1);
}

/** A name of the program, and what defines each of its elements. */
export class Variable {
  /** Unset until the relations that define it are all known. */
  dims?: number[];
  readonly instances: Instance[] = [];
  /** By element. One may have both, as when WinBUGS's `zeros[i] <- 0` makes data for `zeros[i] ~ dpois(…)`. */
  readonly assigned: (Instance | undefined)[] = [];
  readonly sampled: (Instance | undefined)[] = [];
  readonly terms: (Term | undefined)[] = [];

  constructor(
    readonly name: string,
    readonly known: Known | undefined,
    declared: number[] | undefined,
  ) {
    const long = (dims: number[]): string => String(dims.filter((dim) => dim !== 1));
    if (known && declared && long(known.dims) !== long(declared)) {
      refuse(`${name} is declared as ${describeSize(declared)}, but the data have ${describeSize(known.dims)}`);
    }
    if (declared ?? known) this.resize(declared ?? (known as Known).dims);
  }

  resize(dims: number[]): void {
    if (sizeOf(dims) > MAX_NODES) refuse(`${this.name} has ${sizeOf(dims)} elements, and the limit is ${MAX_NODES}`);
    this.dims = dims;
  }

  /** The element's value in the data, if it has one. */
  given(offset: number): number | undefined {
    const value = this.known?.values[offset];
    return Number.isNaN(value) ? undefined : value;
  }

  /** Such as `y[2,3]`, or `mu` for one number that the program gives no index. */
  nameAt(offset: number): string {
    const dims = this.dims as number[];
    if (sizeOf(dims) === 1 && !this.instances[0]?.relation.target.indices) return this.name;
    return `${this.name}[${dims.map((dim, k) => (Math.floor(offset / sizeOf(dims.slice(0, k))) % dim) + 1)}]`;
  }

  /** The sizes that a reference with so many indices sees. A vector will do for a matrix of one row or column only if it has one element. */
  dimsFor(count: number): number[] {
    const dims = this.dims as number[];
    if (count === dims.length) return dims;
    if (sizeOf(dims) === 1) return Array(count).fill(1);
    const indices = (n: number): string => `${n} ${n === 1 ? "index" : "indices"}`;
    return refuse(
      `${this.name} has ${indices(count)} here, but is ${describeSize(dims)}, so it takes ${indices(dims.length)}`,
    );
  }

  /** The elements at these positions, and the sizes of that selection. With no indices it is the whole. */
  select(indices: Instance["indices"]): { offsets: number[]; dims: number[] } {
    const whole = indices.length === 0 ? (this.dims as number[]) : this.dimsFor(indices.length);
    let [offsets, stride] = [[0], 1];
    const dims = whole.map((size, k) => {
      const positions = indices[k] ?? Array.from({ length: size }, (_, i) => i + 1);
      const next: number[] = [];
      for (const position of positions) {
        if (position < 1 || position > size) this.refuseIndex(position, k);
        for (const offset of offsets) next.push(offset + (position - 1) * stride);
      }
      [offsets, stride] = [next, stride * size];
      return positions.length;
    });
    return { offsets, dims };
  }

  refuseIndex(position: number, dimension: number): never {
    const which = this.dims?.length === 1 ? "the index" : `index ${dimension + 1}`;
    const range = position < 1 ? "indices count from 1" : `must be from 1 to ${this.dims?.[dimension] ?? 1}`;
    const hint = position === 0 ? ". As in R and JAGS, 1:n-1 starts at 0: write 1:(n-1)" : "";
    return refuse(`${which} of ${this.name} is ${position}, but ${range}${hint}`);
  }
}
