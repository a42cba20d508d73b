import { randomStream } from "../../../shared/math/random.js";
import type { Data } from "../../../shared/model/target.js";
import { frame } from "../../stan/runtime/core/frame.js";
import type { Program } from "../syntax/tree.js";
import type { Graph } from "./sampling.js";
import { tableReader } from "./table.js";
import { Unroller } from "./unroll.js";
import { type Known, readKnown, sizeOf, type Variable } from "./variables.js";

export interface Unrolled {
  graph: Graph;
  /** Those that the model defines, in the order of its text. */
  variables: Variable[];
  /** Whether the `data` block defines a name. */
  isComputed(name: string): boolean;
}

/** Runs the `data` block, whose random numbers are the same in every worker and run, and then unrolls the model. */
export function unrollProgram(program: Program, data: Data): Unrolled {
  frame.random = randomStream(0, "data block");
  const read = tableReader(program, data);
  const first = new Unroller(program, (name) => readKnown(read(name), name));
  first.run(program.data);
  const isComputed = (name: string): boolean => Boolean(first.variables.get(name)?.instances.length);
  const known = (name: string): Known | undefined => {
    if (!isComputed(name)) return readKnown(read(name), name);
    const variable = first.variables.get(name) as Variable;
    const dims = variable.dims as number[];
    const at = (offset: number): number => (first.element(variable, offset) as number) ?? Number.NaN;
    return { dims, values: Float64Array.from({ length: sizeOf(dims) }, (_, offset) => at(offset)) };
  };
  const graph: Graph = { randoms: [], factors: [], intervals: [], totals: [], censoredPriors: new Set() };
  const model = new Unroller(program, known, graph);
  model.run(program.model);
  const variables = [...model.variables.values()].filter(({ instances }) => instances.length > 0);
  variables.sort((a, b) => a.instances[0].relation.line - b.instances[0].relation.line);
  return { graph, variables, isComputed };
}
