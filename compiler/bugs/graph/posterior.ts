// Writes the prior and the likelihood as terms of the sampler's coordinates.
import type { Coordinate } from "../../../shared/model/target.js";
import { isNeverSimplified, redo } from "../terms/arithmetic.js";
import { isRandom, type Law, lawOf, type RandomNode } from "../terms/laws.js";
import { ancestry, building, freshNode, isNode, type Node, type Term } from "../terms/term.js";
import { chartOf, coordinateOf, drawOf, isImproper, mildDrawOf, standInCorrection } from "./coordinates.js";

/** The terms with each random node replaced. `replace` gets the node's law in the new terms. */
function replacingRandoms(terms: Term[], replace: (node: RandomNode, law: Law) => Term): Term[] {
  const replaced = new Map<Term, Term>();
  const now = (term: Term): Term => (isNode(term) ? (replaced.get(term) as Term) : term);
  for (const node of ancestry(terms)) {
    const args = node.args.map(now);
    building.origin = node.site.origin;
    if (isRandom(node)) replaced.set(node, replace(node, lawOf(node, args)));
    else if (args.every((arg, k) => arg === node.args[k])) replaced.set(node, node);
    // Nodes that differed still differ, so most need no looking up.
    else
      replaced.set(node, isNeverSimplified(node.op) && args.some(isNode) ? freshNode(node.op, args) : redo(node, args));
  }
  return terms.map(now);
}

export class Posterior {
  readonly coordinates: Coordinate[] = [];
  readonly logPrior: Term[] = [];
  readonly logLikelihood: Term[];
  /** The names of the nodes whose prior is improper. */
  readonly improper: string[] = [];
  private readonly positions = new Map<Node, number>();

  /** `sampled` is in the order of the coordinates. */
  constructor(
    private readonly sampled: RandomNode[],
    factors: Term[],
  ) {
    for (const [position, node] of this.sampled.entries()) this.positions.set(node, position);
    const corrections: Term[] = [];
    const terms = replacingRandoms([...this.sampled, ...factors], (node, law) => {
      const u = this.coordinate(node);
      const chart = chartOf(law);
      this.coordinates[this.positions.get(node) as number] = coordinateOf(node.name, law);
      this.logPrior.push(...chart.logPrior(u));
      if (isImproper(law)) {
        this.improper.push(node.name);
        corrections.push(standInCorrection(law, u));
      }
      return chart.value(u);
    });
    this.logLikelihood = [...terms.slice(sampled.length), ...corrections];
  }

  /** A draw of each coordinate from the prior, or a mild start. */
  draws(isMild = false): Term[] {
    const draws: Term[] = [];
    replacingRandoms(this.sampled, (node, law) => {
      const chart = chartOf(law);
      const u = isMild ? mildDrawOf(law) : chart.draw();
      draws[this.positions.get(node) as number] = u;
      return chart.value(u);
    });
    return draws;
  }

  /** Terms of the graph, given the coordinates. The nodes that are not sampled are drawn. */
  valuesOf(terms: Term[]): Term[] {
    return replacingRandoms(terms, (node, law) =>
      this.positions.has(node) ? chartOf(law).value(this.coordinate(node)) : drawOf(law),
    );
  }

  /** Its one argument is its position in x. */
  private coordinate(node: RandomNode): Node {
    return freshNode("coordinate", [this.positions.get(node) as number]);
  }
}
