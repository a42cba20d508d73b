// Writes a batch as an expression of the typed tree that Stan programs are read into.
import {
  call,
  type Declaration,
  type Expression,
  INT,
  literal,
  REAL,
  type Type,
  VECTOR,
} from "../../stan/syntax/tree.js";
import { hookOf } from "../terms/draws.js";
import { familyOf } from "../terms/laws.js";
import { isNode, type Node, type Term } from "../terms/term.js";
import { type Batch, type Form, isCoordinate } from "./batches.js";

const arrayOf = (element: Type): Type => ({ kind: "array", element });
export const INTEGERS = arrayOf(INT);

export const variable = (name: string, type: Type): Expression => ({ kind: "variable", name, type });
export const integer = (value: number): Expression => ({ kind: "number", value, type: INT });
export function element(base: Expression, at: Expression, type: Type = REAL): Expression {
  return { kind: "index", base, indices: [{ at }], type };
}

/** The coordinates; the stored numbers; and the row of the batch, from 1. */
export const X = variable("x", VECTOR);
export const STORE = variable("store", VECTOR);
export const ROW = variable("row", INT);

export function declaration(name: string, type: Type, length?: number): Declaration {
  const dims = length === undefined ? [] : [integer(length)];
  return { kind: "declaration", place: 0, name, type, sizes: { dims, leaf: "real" }, constraint: {} };
}

/** Where the numbers are. The store begins with the coordinates, and holds some constants too. */
export class Layout {
  /** The values that generated code refers to, by their names in JavaScript. */
  readonly given: Record<string, unknown> = {};
  readonly data: Declaration[] = [];
  /** By their positions in the store. */
  readonly constants = new Map<number, number>();
  /** Whether a coordinate is read from the store. */
  storesCoordinates = false;
  size: number;
  private readonly positions = new Map<Term, number>();
  private readonly tables = new Map<string, Expression>();

  constructor(readonly dimension: number) {
    this.size = dimension;
  }

  /** A term's position in the store, from 1. */
  positionOf(term: Term): number {
    if (isCoordinate(term)) {
      this.storesCoordinates = true;
      return ((term as Node).args[0] as number) + 1;
    }
    let position = this.positions.get(term);
    if (position === undefined) {
      position = ++this.size;
      this.positions.set(term, position);
      if (!isNode(term)) this.constants.set(position, term);
    }
    return position;
  }

  /** Names an array. Equal ones get the same name, so that the compiler sees equal expressions. */
  table(values: Float64Array | Int32Array | unknown[], type: Type): Expression {
    const key = Array.isArray(values) ? String(this.data.length) : `${type.kind} ${values.join()}`;
    let table = this.tables.get(key);
    if (!table) {
      const name = `table${this.data.length}`;
      this.given[`$${name}`] = values;
      this.data.push(declaration(name, type));
      table = variable(name, type);
      this.tables.set(key, table);
    }
    return table;
  }

  /** The present row's among these whole numbers. */
  integers(values: number[]): Expression {
    const [first] = values;
    if (values.every((value) => value === first)) return integer(first);
    if (values.every((value, k) => value === first + k))
      return first === 1 ? ROW : call("add", [ROW, integer(first - 1)], INT);
    return element(this.table(Int32Array.from(values), INTEGERS), ROW, INT);
  }

  /** The present row's among these terms. */
  number(column: Term[]): Expression {
    if (!column.some(isNode)) {
      const values = Float64Array.from(column as number[]);
      return values.every((value) => value === values[0])
        ? literal(values[0])
        : element(this.table(values, VECTOR), ROW);
    }
    if (column.every(isCoordinate))
      return element(X, this.integers(column.map((term) => ((term as Node).args[0] as number) + 1)));
    return element(STORE, this.integers(column.map((term) => this.positionOf(term))));
  }

  /** The present row's among these lists: its numbers, or the one at a position. */
  list(column: Node[], at?: Expression): Expression {
    const lists = [...new Set(column)];
    const isKnown = lists.every(({ args }) => !args.some(isNode));
    const type = isKnown ? VECTOR : INTEGERS;
    const arrays = new Map(
      lists.map((each) => [
        each,
        isKnown
          ? Float64Array.from(each.args as number[])
          : Int32Array.from(each.args, (item) => this.positionOf(item)),
      ]),
    );
    const own =
      lists.length === 1
        ? this.table(arrays.get(lists[0]) as Int32Array, type)
        : element(
            this.table(
              column.map((each) => arrays.get(each)),
              arrayOf(type),
            ),
            ROW,
            type,
          );
    if (isKnown) return at ? element(own, at) : own;
    return at ? element(STORE, element(own, at, INT)) : element(STORE, own, VECTOR);
  }

  hook(op: string, args: Expression[]): Expression {
    const name = op.replace(":", "_");
    this.given[name] ??= hookOf(op);
    return { ...call(name, args, REAL), hook: true };
  }
}

/** A density that is −∞ where an argument is outside its range, and does not reject the whole point. */
function guarded(density: string, args: Expression[]): Expression {
  const family = density.replace(/_lp.f$/, "");
  const atMost = (a: Expression, b: Expression): Expression => call("logical_lte", [a, b], INT);
  const tests = Object.values(familyOf(family)?.domains ?? {}).flatMap(({ min, max }, k) => [
    atMost(literal(min), args[k]),
    ...(max < Infinity ? [atMost(args[k], literal(max))] : []),
  ]);
  if (/^(beta_)?binomial/.test(family)) tests.push(atMost(args[0], args[1]));
  if (family === "uniform") tests.push(call("logical_lt", [args[1], args[2]], INT));
  const condition = tests.reduce((all, test) => call("multiply", [all, test], INT));
  return { kind: "conditional", condition, yes: call(density, args, REAL), no: literal(-Infinity), type: REAL };
}

/** The value of a batch's present row. `read` may stand something else in for a leaf. */
export function expressionOf({ form, columns }: Batch, layout: Layout, read = (leaf: Expression) => leaf): Expression {
  const write = (part: Form): Expression => {
    if (typeof part === "number") {
      const [first] = columns[part];
      return read(
        isNode(first) && first.op === "list" ? layout.list(columns[part] as Node[]) : layout.number(columns[part]),
      );
    }
    const { op } = part;
    const position = (): Expression => call("plus", [write(part.args[1])], INT);
    if (op === "pick") return layout.list(columns[part.args[0] as number] as Node[], position());
    if (op === "ranked") return element(call("sort_asc", [write(part.args[0])], VECTOR), position());
    const args = part.args.map(write);
    if (op === "choose") return { kind: "conditional", condition: args[0], yes: args[1], no: args[2], type: REAL };
    const [kind, name] = op.split(":");
    if (kind === "guarded") return guarded(name, args);
    if (kind === "draw" || kind === "quantile") return layout.hook(op, args);
    return call(name ?? op, args, op.startsWith("logical_") ? INT : REAL);
  };
  return write(form);
}
