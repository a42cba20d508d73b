// What the bundle of a BUGS program holds. Which nodes are observed, and how many there are, is known only with the data,
// so the program is unrolled and compiled when they are bound.
import { InputError } from "../../shared/errors.js";
import type { Data, Model, Target } from "../../shared/model/target.js";
import { variableOf } from "../../shared/names.js";
import { Posterior } from "./graph/posterior.js";
import type { Program } from "./syntax/tree.js";
import { chooseOutputs } from "./target/outputs.js";
import { BugsTarget } from "./target/target.js";
import { warningsOf } from "./target/warnings.js";
import type { RandomNode } from "./terms/laws.js";
import { building, Refusal, withNodes } from "./terms/term.js";
import { unrollProgram } from "./unroll/program.js";

/** Small variables come first among the coordinates, since a fitted reference conditions each on those before it. */
function rankBySize(randoms: RandomNode[]): (node: RandomNode) => number {
  const variable = ({ name }: RandomNode): string => variableOf(name).split(" ")[0];
  const sizes = new Map<string, number>();
  for (const node of randoms) sizes.set(variable(node), (sizes.get(variable(node)) ?? 0) + 1);
  const ranks = new Map([...sizes].sort((a, b) => a[1] - b[1]).map(([name], rank) => [name, rank]));
  return (node) => ranks.get(variable(node)) as number;
}

function bind(program: Program, data: Data, monitor?: readonly string[]): Target {
  const unrolled = unrollProgram(program, data);
  const { graph, variables } = unrolled;
  if (graph.randoms.length === 0) {
    throw new InputError(
      `${program.name} has no unobserved \`~\` node, so there is no posterior to sample. Do the data hold initial values?`,
    );
  }
  const posterior = new Posterior(graph, rankBySize(graph.randoms));
  const outputs = chooseOutputs(variables, graph.factors, monitor);
  return new BugsTarget(program, posterior, outputs, [
    ...warningsOf(program, unrolled, posterior),
    ...outputs.warnings,
  ]);
}

export function bugsModel(program: Program): Model {
  return {
    kind: "nrst-model",
    bind(data, monitor) {
      try {
        return withNodes(() => bind(program, data, monitor));
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        throw new InputError(`${program.places[building.origin.line] ?? program.name}: ${error.message}.`);
      }
    },
  };
}
