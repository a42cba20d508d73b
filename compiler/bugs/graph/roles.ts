// Sorts a graph's random nodes into those that are sampled, summed out, or drawn afterwards.
import { MAX_QUANTITIES } from "../../../shared/model/target.js";
import { variableOf } from "../../../shared/names.js";
import { isRandom, type RandomNode } from "../terms/laws.js";
import { ancestry, building, refuse, type Term } from "../terms/term.js";
import type { Graph } from "../unroll/sampling.js";
import { applyConstraints } from "./constraints.js";
import { sumOut } from "./sum-out.js";

/** Small variables come first, since a fitted reference conditions each coordinate on those before it. */
function bySize(nodes: RandomNode[]): RandomNode[] {
  const variables = new Map<string, RandomNode[]>();
  for (const node of nodes.toSorted((a, b) => a.id - b.id)) {
    const name = variableOf(node.name).split(" ")[0];
    if (!variables.get(name)?.push(node)) variables.set(name, [node]);
  }
  return [...variables.values()].sort((a, b) => a.length - b.length).flat();
}

/** The nodes that the sampler moves, in the order of its coordinates, and the terms of their log likelihood. */
export function sampledPart(graph: Graph): { sampled: RandomNode[]; factors: Term[] } {
  applyConstraints(graph);
  const needed = ancestry(graph.factors).filter(isRandom);
  const isNeeded = new Set(needed);
  for (const node of graph.randoms.filter((each) => each.family === "flat" && !isNeeded.has(each))) {
    building.origin = node.site.origin;
    refuse(`${node.name} has a flat prior and no observed descendant, so it has no posterior`);
  }
  // With nothing observed, the sampler still needs a node to move.
  const { sampled, factors } = sumOut(needed.length > 0 ? needed : graph.randoms.slice(0, 1), graph.factors);
  if (sampled.length > MAX_QUANTITIES)
    refuse(`the program has ${sampled.length} nodes to sample, and the limit is ${MAX_QUANTITIES}`);
  return { sampled: bySize(sampled), factors };
}
