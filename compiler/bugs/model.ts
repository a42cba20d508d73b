// What the bundle of a BUGS program holds. Which nodes are observed, and how many there are, is known only with the data,
// so the program is unrolled and compiled when they are bound.
import { InputError } from "../../shared/errors.js";
import type { Data, Model, Target } from "../../shared/model/target.js";
import { groupsOfEffects, standardize } from "./graph/effects.js";
import { Posterior } from "./graph/posterior.js";
import { sampledPart } from "./graph/roles.js";
import type { Program } from "./syntax/tree.js";
import { chooseOutputs } from "./target/outputs.js";
import { mayBePooled } from "./target/pooling.js";
import { BugsTarget } from "./target/target.js";
import { warningsOf } from "./target/warnings.js";
import { building, Refusal, withNodes } from "./terms/term.js";
import { unrollProgram } from "./unroll/program.js";

function bind(program: Program, data: Data, monitor?: readonly string[]): Target {
  const unrolled = unrollProgram(program, data);
  const { graph, variables } = unrolled;
  if (graph.randoms.length === 0) {
    throw new InputError(
      `${program.name} has no unobserved \`~\` node, so there is no posterior to sample. Do the data hold initial values?`,
    );
  }
  const { sampled, factors } = sampledPart(graph);
  const outputs = chooseOutputs(variables, graph.factors, monitor);
  const groups = groupsOfEffects(sampled);
  const standardized = new Map(groups.flat().map((effect) => [effect, standardize(effect)]));
  const compile = (): Target => {
    const posterior = new Posterior(
      sampled.map((node) => standardized.get(node)?.standard ?? node),
      factors,
    );
    return new BugsTarget(program, posterior, outputs, [
      ...warningsOf(program, unrolled, posterior),
      ...outputs.warnings,
    ]);
  };
  const first = compile();
  if (groups.length === 0) return first;
  // Effects that the data tell well apart are easier to move as they are written.
  const positions = new Map(sampled.map((node, position) => [node, position]));
  const indices = groups.map((group) => group.map((effect) => positions.get(effect) as number));
  const arePooled = mayBePooled(first, indices, factors.length);
  for (const effect of groups.filter((_, k) => !arePooled[k]).flat()) {
    standardized.get(effect)?.undo();
    standardized.delete(effect);
  }
  return arePooled.includes(false) ? compile() : first;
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
