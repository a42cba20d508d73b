import { ModelError } from "../errors.js";
import { isList, show } from "./distributions/faults.js";
import { firstRepeated } from "./prior-program.js";

type Quantity = number | boolean | ArrayLike<number> | readonly Quantity[] | { readonly [name: string]: Quantity };

/** Values to estimate, by name. A boolean's mean is its probability; each element of an array is estimated. */
export type Quantities = { readonly [name: string]: Quantity };

/** The shape of a quantity: the name of a number, or the shapes of an array's or an object's parts. */
type Shape = string | Shape[] | Map<string, Shape>;

const DEEPEST = 8;
/** All are worked out at every visit, though a run estimates only those that it monitors. */
const MOST_NUMBERS = 200_000;

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !isList(value) && !(value instanceof Promise);
}

/** The names and shapes that a model's `quantities` gave once, and must give every time. */
export class QuantityLayout {
  /** The parameters' names, then the quantities'. */
  readonly names: string[];
  private readonly shape: Shape;
  private readonly first: number;

  constructor(parameterNames: readonly string[], example: unknown) {
    if (!isRecord(example)) {
      throw new ModelError(
        `quantities returned ${show(example)}, but must return an object, as in ({ total: a + b }).`,
      );
    }
    this.names = [...parameterNames];
    this.first = parameterNames.length;
    this.shape = this.shapeOf(example, "", 0);
    const twice = firstRepeated(this.names);
    if (twice !== undefined) {
      throw new ModelError(
        `The quantity ${show(twice)} has the name of a parameter or of another quantity. ` +
          "Rename it, or leave it out: every parameter is estimated anyway.",
      );
    }
  }

  private shapeOf(value: unknown, name: string, depth: number): Shape {
    if (depth > DEEPEST) throw new ModelError(`The quantity ${show(name)} is nested more than ${DEEPEST} deep.`);
    if (isList(value)) return Array.from(value, (element, i) => this.shapeOf(element, `${name}[${i}]`, depth + 1));
    if (isRecord(value)) {
      const prefix = depth === 0 ? "" : `${name}.`;
      return new Map(Object.keys(value).map((key) => [key, this.shapeOf(value[key], prefix + key, depth + 1)]));
    }
    if (this.names.push(name) > MOST_NUMBERS) {
      throw new ModelError(
        `With ${show(name)} the model reports more than ${MOST_NUMBERS} numbers. Return fewer quantities.`,
      );
    }
    return name;
  }

  /** Writes the quantities after the parameters' places in `out`. */
  write(quantities: unknown, out: Float64Array): void {
    this.writePart(this.shape, quantities, out, this.first);
  }

  private writePart(shape: Shape, value: unknown, out: Float64Array, start: number): number {
    if (typeof shape === "string") {
      if (typeof value !== "boolean" && (typeof value !== "number" || Number.isNaN(value))) {
        throw new RangeError(`the quantity ${show(shape)} is ${show(value)}, but must be a number or a boolean`);
      }
      out[start] = Number(value);
      return start + 1;
    }
    let next = start;
    if (Array.isArray(shape)) {
      if (!isList(value) || value.length !== shape.length) throw this.changed(start, value);
      for (let i = 0; i < shape.length; i++) next = this.writePart(shape[i], value[i], out, next);
    } else {
      if (!isRecord(value) || Object.keys(value).length !== shape.size) throw this.changed(start, value);
      for (const [key, part] of shape) next = this.writePart(part, value[key], out, next);
    }
    return next;
  }

  private changed(start: number, value: unknown): Error {
    const now = isRecord(value) ? `the names ${show(Object.keys(value))}` : show(value);
    const place = start < this.names.length ? ` where it had ${show(this.names[start])}` : "";
    return new RangeError(`the quantities must keep their names and lengths, but changed shape: now ${now}${place}`);
  }
}

/** Learns the layout at the first point where `derive` works: it need not work where the posterior never goes. */
export function layOutQuantities(
  parameterNames: readonly string[],
  points: Iterable<Float64Array>,
  derive: (x: Float64Array) => unknown,
): QuantityLayout {
  let failure: unknown = new ModelError("The prior gives too few usable draws to start from. Narrow it.");
  for (const x of points) {
    let example: unknown;
    try {
      example = derive(x);
    } catch (error) {
      failure = error;
      continue;
    }
    return new QuantityLayout(parameterNames, example);
  }
  throw failure;
}
