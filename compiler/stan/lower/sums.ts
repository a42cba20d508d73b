// Sums of terms, of which the log density is one.
import { VOID } from "../graph/builder.js";
import { enclosing, isLoop, type Node, VARYING } from "../graph/graph.js";
import * as op from "../graph/operations.js";
import { REAL, type Type } from "../syntax/tree.js";
import type { Context } from "./context.js";
import { scalar } from "./scalars.js";
import { write } from "./storage.js";

export interface Sum {
  /** The variables that adding a term writes. */
  writes: Node[];
  /** Whether its terms may be added late, after the loop that works them out. */
  isDeferrable: boolean;
  add(term: Node): void;
  /** Adds minus a logarithm, if that can be done without taking it. Says whether it did. */
  divide?(divisor: Node): boolean;
}

/** Adds a term that a counted loop does not change just once, times the number of turns. */
function hoisting(add: (term: Node) => void, context: Context): Sum["add"] {
  const { graph } = context;
  return (term) => {
    const { counter, parent } = graph.block;
    if (!counter || !parent || term.block === graph.block) add(term);
    else graph.within(parent, () => add(scalar("multiply", [counter.count, term], context)));
  };
}

export function logDensity(context: Context): Sum {
  const { graph, readsTarget } = context;
  if (readsTarget) {
    return { writes: [], isDeferrable: false, add: (term) => graph.add(op.INCREMENT_AT_ONCE, [term], VOID, VARYING) };
  }
  const divide = (divisor: Node): boolean => {
    const loop = enclosing(graph.block).find(isLoop);
    if (!loop || divisor.level < VARYING || !divisor.changesIn.has(loop)) return false;
    graph.add(op.DIVIDE_DENSITY, [divisor], VOID);
    return true;
  };
  return {
    writes: [],
    isDeferrable: true,
    add: hoisting((term) => graph.add(op.INCREMENT, [term], VOID), context),
    divide,
  };
}

/** The sum of the terms that `build` adds, in loops of its own. */
export function sumInLoops(context: Context, build: (sum: Sum) => void, type: Type = REAL): Node {
  const { graph } = context;
  const cell = graph.add(op.CELL, [graph.number(0, type)], type);
  const add = (term: Node): void =>
    write(cell, scalar("add", [graph.add(op.READ, [cell], type), term], context, type), context);
  build({ writes: [cell], isDeferrable: true, add: hoisting(add, context) });
  return graph.add(op.READ, [cell], type);
}

/** The sum of the terms that `build` adds in the present block. Those that change the least are added first. */
export function sumInPlace(context: Context, build: (sum: Sum) => void): Node {
  const terms: Node[] = [];
  build({ writes: [], isDeferrable: false, add: (term) => terms.push(term) });
  const depth = ({ block }: Node): number => enclosing(block).length;
  const sorted = terms.toSorted((a, b) => depth(a) - depth(b) || a.level - b.level);
  return sorted.reduce((total, term) => scalar("add", [total, term], context));
}
