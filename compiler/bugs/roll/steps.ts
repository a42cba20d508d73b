// Compiles terms to be worked out one row at a time, with no gradient: draws, quantities, and the neighbours of one node.
import { Rejection } from "../../../shared/model/families/rejection.js";
import { emit } from "../../stan/generate/expressions.js";
import { frame } from "../../stan/runtime/core/frame.js";
import { IndexError } from "../../stan/runtime/core/indexing.js";
import { take } from "../../stan/runtime/core/pool.js";
import type { Expression } from "../../stan/syntax/tree.js";
import { load, newScope } from "../terms/load.js";
import type { Term } from "../terms/term.js";
import { batchesOf, type Row, rollUp } from "./batches.js";
import { expressionOf, Layout, variable } from "./expressions.js";

function gather(store: Float64Array, positions: Int32Array): Float64Array {
  const out = take(positions.length);
  for (let k = 0; k < positions.length; k++) out[k] = store[positions[k] - 1];
  return out;
}

/** Reads the arrays that the layout made, with none of the checks that a program's own indices need. */
function unchecked(leaf: Expression): string {
  if (leaf.kind === "index") {
    const { at } = leaf.indices[0] as { at: Expression };
    const [base, position] = [leaf.base, at].map(unchecked);
    return at.type.kind === "array" ? `gather(${base}, ${position})` : `${base}[${position} - 1]`;
  }
  if (leaf.kind === "call") return leaf.args.map(unchecked).join(" + ");
  return leaf.kind === "variable" ? `$${leaf.name}` : String((leaf as { value: number }).value);
}

/** Whether what generated code threw makes the point impossible, and is no mistake in the program. */
export function isImpossible(error: unknown): boolean {
  return error instanceof Rejection || (error instanceof IndexError && Number.isNaN(error.index));
}

export class Steps {
  /** In an order in which each comes after those that it reads. */
  readonly rows: Row[];
  /** The coordinates, then the values of the rows and some constants. */
  readonly store: Float64Array;
  /** Where each row's value goes, and where each wanted term is found. */
  readonly targets: Int32Array;
  readonly outputs: Int32Array;
  readonly layout: Layout;
  private readonly formulas: ((row: number) => number)[];
  private readonly indices: Int32Array;

  constructor(wanted: Term[], dimension: number) {
    const layout = new Layout(dimension);
    const scope = newScope();
    this.layout = layout;
    this.rows = rollUp(wanted, []);
    this.targets = Int32Array.from(this.rows, ({ node }) => layout.positionOf(node) - 1);
    this.outputs = Int32Array.from(wanted, (term) => layout.positionOf(term) - 1);
    this.indices = Int32Array.from(this.rows, ({ index }) => index + 1);
    const batches = batchesOf(this.rows);
    const sources = batches.map((batch) => {
      const reads: string[] = [];
      const read = (leaf: Expression): Expression =>
        leaf.kind === "number"
          ? leaf
          : variable(`leaf${reads.push(`const $leaf${reads.length + 1} = ${unchecked(leaf)};`)}`, leaf.type);
      const code = emit(expressionOf(batch, layout, read), scope);
      return `($row) => { ${reads.join(" ")} return ${code}; },`;
    });
    this.store = new Float64Array(layout.size);
    for (const [position, value] of layout.constants) this.store[position - 1] = value;
    const given = { ...layout.given, gather, $store: this.store, $x: this.store };
    const formulas = load<Steps["formulas"]>(scope, ["return [", ...sources, "];"], given);
    const formulaOf = new Map(batches.map((batch, k) => [batch, formulas[k]]));
    this.formulas = this.rows.map(({ batch }) => formulaOf.get(batch) as (row: number) => number);
  }

  /** Works out one row. An argument outside its range makes it NaN. Any other fault is thrown, with its line in `frame.place`. */
  run(step: number): void {
    frame.top = 0;
    try {
      this.store[this.targets[step]] = this.formulas[step](this.indices[step]);
    } catch (error) {
      frame.place = this.rows[step].batch.line;
      if (!isImpossible(error)) throw error;
      this.store[this.targets[step]] = Number.NaN;
    }
  }

  runAll(): void {
    for (let step = 0; step < this.targets.length; step++) this.run(step);
  }

  /** Works out every row, and writes the wanted terms. */
  write(out: Float64Array): void {
    const { store, outputs } = this;
    this.runAll();
    for (let k = 0; k < outputs.length; k++) out[k] = store[outputs[k]];
  }
}
