// Normal or t nodes that share a random scale. Where the data allow that scale to be near 0, the posterior is a funnel
// whose neck a sampler seldom enters, unless it moves the standardized effects (Papaspiliopoulos et al. 2007).
import { times } from "../terms/arithmetic.js";
import { isRandom, isTruncated, law, lawOf, type RandomNode, randomNode } from "../terms/laws.js";
import { ancestry, building, isNode, type Term } from "../terms/term.js";

/** Whether some follow others of their own statement, as in a random walk. Standardizing would tie them all together. */
function areChained(effects: RandomNode[]): boolean {
  const origins = new Set(effects.map(({ site }) => site.origin));
  const args = effects.flatMap((node) => node.args);
  const inputs = [...args, ...ancestry(args, (node) => node.op !== "random").flatMap((node) => node.args)];
  return inputs.some((input) => isRandom(input) && origins.has(input.site.origin));
}

/** The effects among these nodes, by their scale. */
export function groupsOfEffects(sampled: RandomNode[]): RandomNode[][] {
  const groups = new Map<Term, RandomNode[]>();
  for (const node of sampled) {
    const scale = node.args[node.args.length - 1];
    if (!/^(normal|student_t)$/.test(node.family) || !isNode(scale) || isTruncated(lawOf(node))) continue;
    if (!groups.get(scale)?.push(node)) groups.set(scale, [node]);
  }
  return [...groups.values()].filter((group) => group.length > 1 && !areChained(group));
}

export interface Standardized {
  /** What is sampled in the effect's place. */
  standard: RandomNode;
  undo(): void;
}

/** Turns an effect into its location plus its scale times a new node. */
export function standardize(effect: RandomNode): Standardized {
  const { op, args, name, family } = effect;
  const { params } = lawOf(effect);
  const [location, scale] = params.slice(-2);
  building.origin = effect.site.origin;
  const standard = randomNode(`${name} (standardized)`, law(family, ...params.slice(0, -2), 0, 1));
  Object.assign(effect, { op: "add", args: [location, times(scale, standard)] });
  return { standard, undo: () => Object.assign(effect, { op, args }) };
}
