import { InputError, type Warning } from "../../../../shared/errors.js";
import { MAX_QUANTITIES } from "../../../../shared/model/target.js";
import { isPartOf } from "../../../../shared/names.js";
import { elementName } from "../core/constraints.js";
import { fail } from "../core/frame.js";
import type { Structure } from "../core/structures.js";
import { flatten, repeat, type Shape, type Value } from "../core/values.js";

export interface Output {
  name: string;
  shape: Shape;
  structure?: Structure;
}

function cells({ dims }: Shape): number {
  return dims.reduce((product, dim) => product * dim, 1);
}

function sizeOf(shape: Shape): number {
  return cells(shape) * (Array.isArray(shape.leaf) ? shape.leaf.reduce((total, part) => total + sizeOf(part), 0) : 1);
}

function totalSize(outputs: Output[]): number {
  return outputs.reduce((total, { shape }) => total + sizeOf(shape), 0);
}

/** The names of a variable's numbers, in the order of `flatten`. */
function namesOf({ name, shape }: Output): string[] {
  const { dims, leaf } = shape;
  const names = repeat(cells(shape), (offset) => elementName(name, dims, offset));
  if (!Array.isArray(leaf)) return names;
  return names.flatMap((each) => leaf.flatMap((part, i) => namesOf({ name: `${each}:${i + 1}`, shape: part })));
}

/** The offsets in Stan's order of columns, where the first index moves fastest. */
function columnOrder(shape: Shape): number[] {
  if (Array.isArray(shape.leaf)) return repeat(sizeOf(shape), (offset) => offset);
  return shape.dims.reduceRight(
    (inner, dim) => inner.flatMap((offset) => repeat(dim, (i) => i * inner.length + offset)),
    [0],
  );
}

/** Which variables are reported, and where each of their numbers goes. */
export class Outputs {
  readonly names: string[] = [];
  /** The positions of the numbers that their type fixes. */
  readonly fixed = new Set<number>();
  readonly warnings: Warning[] = [];
  private readonly orders: number[][];

  /**
   * The first `required` variables are the parameters. Of the others, the largest that `monitor` does not name are left
   * out if need be.
   */
  constructor(outputs: Output[], required: number, monitor?: readonly string[]) {
    const parameters = totalSize(outputs.slice(0, required));
    if (parameters > MAX_QUANTITIES) {
      throw new InputError(`The program has ${parameters} parameters, and the limit is ${MAX_QUANTITIES}.`);
    }
    const dropped: Output[] = [];
    const droppable = outputs
      .slice(required)
      .filter(({ name }) => !monitor?.some((wanted) => isPartOf(wanted, name)))
      .sort((a, b) => sizeOf(a.shape) - sizeOf(b.shape));
    while (droppable.length > 0 && totalSize(outputs) - totalSize(dropped) > MAX_QUANTITIES) {
      dropped.push(droppable.pop() as Output);
    }
    this.orders = outputs.map((output) => {
      if (dropped.includes(output)) return [];
      const [names, order] = [namesOf(output), columnOrder(output.shape)];
      const [rows, cols] = output.shape.dims.slice(-2);
      for (const offset of order) {
        if (output.structure?.fixes?.(Math.floor(offset / cols) % rows, offset % cols))
          this.fixed.add(this.names.length);
        this.names.push(names[offset]);
      }
      return order;
    });
    if (dropped.length === 0 || monitor) return;
    const message =
      `A run estimates at most ${MAX_QUANTITIES} quantities, so ${dropped.map(({ name }) => name).join(", ")} ` +
      "will not be estimated. Nothing else is affected. Choose what to estimate with --monitor.";
    this.warnings.push({ code: "quantities-dropped", message });
  }

  /** Writes the first variables, as many as there are values. The rest become NaN. */
  write(values: Value[], out: Float64Array): void {
    let at = 0;
    values.forEach((value, v) => {
      const order = this.orders[v];
      if (order.length === 0) return;
      const all = flatten(value);
      if (all.length !== order.length) fail("a variable no longer has the size that it was declared with");
      for (let i = 0; i < order.length; i++) out[at++] = all[order[i]];
    });
    out.fill(Number.NaN, at, this.names.length);
  }
}
