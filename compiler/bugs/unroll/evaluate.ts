import type { LibraryFunction } from "../library/function.js";
import { FUNCTIONS } from "../library/functions.js";
import { grid, integersOf, isGrid, itemsOf, upTo, type Value } from "../library/values.js";
import { type Call, type Expression, partsOf, type Reference } from "../syntax/tree.js";
import { list, pick } from "../terms/arithmetic.js";
import { rangeOf } from "../terms/range.js";
import { building, isNode, newOrigin, type Origin, refuse, type Term } from "../terms/term.js";
import { type Counters, sizeOf, type Variable } from "./variables.js";

/** Where the values of names come from. */
export interface Names {
  /** The line being unrolled. */
  line: number;
  /** The variable, with its sizes settled. */
  sized(name: string): Variable;
  /** An element's term, unless nothing gives it one. */
  element(variable: Variable, offset: number): Term | undefined;
}

function counterValue(name: string, counters?: Counters): number | undefined {
  for (let each = counters; each; each = each.outer) if (each.name === name) return each.value;
  return undefined;
}

/** Turns expressions into terms. */
export class Evaluator {
  private readonly origins = new Map<object, Origin>();
  /** For a part of an expression: the names in it, and its last value with the counters that it depends on. */
  private readonly latest = new Map<Expression, { names: string[]; key?: string; value?: Value }>();

  constructor(private readonly names: Names) {}

  /** Has the nodes that are made from now on belong to this part of the text. */
  enter(part: object): void {
    building.origin = this.origins.get(part) ?? newOrigin(this.names.line);
    this.origins.set(part, building.origin);
  }

  value(expression: Expression, counters?: Counters): Value {
    if (expression.kind === "number") return expression.value;
    if (expression.kind === "reference") {
      const counter = counterValue(expression.name, counters);
      if (counter !== undefined)
        return expression.indices ? refuse(`the counter ${expression.name} takes no index`) : counter;
    }
    // So that `mean(x[])` inside a loop is not worked out at every turn.
    let latest = this.latest.get(expression);
    if (!latest) {
      const names = partsOf(expression).flatMap((part) => (part.kind === "reference" ? part.name : []));
      latest = { names: [...new Set(names)].filter((name) => counterValue(name, counters) !== undefined) };
      this.latest.set(expression, latest);
    }
    const isRepeated = counters && !latest.names.includes(counters.name);
    const key = isRepeated ? String(latest.names.map((name) => counterValue(name, counters))) : undefined;
    if (isRepeated && latest.key === key) return latest.value as Value;
    const value = expression.kind === "call" ? this.call(expression, counters) : this.read(expression, counters);
    [latest.key, latest.value] = [key, value];
    return value;
  }

  private call(expression: Call, counters?: Counters): Value {
    const { name, args } = expression;
    const [first] = args;
    // A size does not depend on the values, which may be missing or not yet defined.
    if ((name === "length" || name === "dim") && first.kind === "reference" && !counterValue(first.name, counters)) {
      const indices = (first.indices ?? []).map((index) => (index ? itemsOf(this.value(index, counters)) : undefined));
      const { dims } = this.names
        .sized(first.name)
        .select(indices.map((index) => index?.map((at) => (isNode(at) ? 1 : at))));
      const kept = dims.filter((_, k) => indices[k]?.length !== 1);
      return name === "length" || kept.length === 0 ? sizeOf(dims) : grid(kept);
    }
    const values = args.map((arg) => this.value(arg, counters));
    this.enter(expression);
    return (FUNCTIONS.get(name) as LibraryFunction).apply(values);
  }

  private read(reference: Reference, counters?: Counters): Value {
    const variable = this.names.sized(reference.name);
    const values = (reference.indices ?? []).map((index) => (index ? this.value(index, counters) : undefined));
    const isRandom = (value?: Value): value is Term => value !== undefined && !isGrid(value) && isNode(value);
    const fixed = values.map((value) =>
      value === undefined ? undefined : isRandom(value) ? [1] : integersOf(value, `an index of ${variable.name}`),
    );
    const { offsets, dims } = variable.select(fixed);
    const random = upTo(values.length).filter((k) => isRandom(values[k]));
    if (random.length === 0)
      return grid(
        offsets.map((offset) => this.defined(variable, offset)),
        dims,
      );
    // An index that is random picks among the elements along its dimension, of which those that it may reach must be defined.
    const sizes = variable.dimsFor(values.length);
    const among = (offset: number, [k, ...others]: number[]): Term => {
      if (k === undefined) return this.defined(variable, offset);
      const [least, most] = rangeOf(values[k] as Term);
      const stride = sizeOf(sizes.slice(0, k));
      const options = upTo(sizes[k]).map((i) =>
        i + 1 < least || i + 1 > most ? Number.NaN : among(offset + i * stride, others),
      );
      this.enter(reference);
      return pick(list(options), values[k] as Term);
    };
    return grid(
      offsets.map((offset) => among(offset, random)),
      dims,
    );
  }

  private defined(variable: Variable, offset: number): Term {
    const term = this.names.element(variable, offset);
    if (term !== undefined) return term;
    const name = variable.nameAt(offset);
    if (!variable.known) return refuse(`${name} is used, but no statement defines it`);
    return refuse(
      `${name} is missing in the data, and has no distribution from which to impute it. ` +
        "Give it one, fill it in, or leave out its row with --missing drop",
    );
  }
}
