// Sums discrete nodes out of the likelihood where that is cheap: the labels of a mixture, the states of a hidden Markov
// chain, a change point. This is variable elimination, children first. Each such node is then drawn afterwards from its
// law given the rest, so the posterior and the evidence stay as they were.
import { upTo } from "../library/values.js";
import { apply, list, redo, reduce, sum } from "../terms/arithmetic.js";
import { densityTerms, fixedSupportOf, isDiscrete, isRandom, lawOf, type RandomNode } from "../terms/laws.js";
import { ancestry, building, isNode, MAX_NODES, type Node, Refusal, sharedNode, type Term } from "../terms/term.js";

/** The most combinations of values of the discrete nodes that one term may depend on. */
const MAX_COMBINATIONS = 256;
/** The most nodes that summing may add to the graph. */
const MAX_ADDED = MAX_NODES / 5;

function valueCount(node: RandomNode): number {
  const law = lawOf(node);
  if (!isDiscrete(law)) return Infinity;
  const [least, most] = fixedSupportOf(law);
  return most - least + 1;
}

/** A node's operation once a discrete node has a value. An impossible term must spoil that value alone, not the point. */
function redoWithValue(node: Node, args: Term[]): Term {
  const { op } = node;
  if (op === "multiply" && args.some((arg, k) => arg === 0 && isNode(node.args[k]))) return 0;
  const density = /^(?:guarded:)?(\w+_lp.f)$/.exec(op)?.[1];
  if (!density) return redo(node, args);
  return args.some(isNode) ? sharedNode(`guarded:${density}`, args) : apply(density, ...args);
}

class Elimination {
  /** The nodes that may yet be summed out, with their numbers of values. */
  private readonly counts = new Map<RandomNode, number>();
  /** For each node seen, those that it depends on directly, or undefined if they are too many. */
  private readonly scopes = new Map<Node, RandomNode[] | undefined>();
  private readonly kept = new Set<RandomNode>();
  /** The factors that depend on each, by their positions. */
  private readonly buckets = new Map<RandomNode, number[]>();
  private readonly limit = Math.min(MAX_NODES / 2, building.count + MAX_ADDED);
  readonly factors: (Term | undefined)[] = [];

  constructor(sampled: RandomNode[], factors: Term[]) {
    for (const node of sampled) if (valueCount(node) <= MAX_COMBINATIONS) this.counts.set(node, valueCount(node));
    for (const factor of factors) this.add(factor);
  }

  /** Sums a node out if it can. If not, its parents must stay too, for its prior depends on them. */
  take(node: RandomNode): boolean {
    if (this.counts.has(node) && !this.kept.has(node) && this.sumOut(node)) return true;
    for (const arg of node.args) for (const parent of this.scopeOf(arg) ?? []) this.kept.add(parent);
    return false;
  }

  private joined(scopes: (RandomNode[] | undefined)[]): RandomNode[] | undefined {
    const parts = scopes.filter((scope) => scope?.length !== 0);
    if (parts.length <= 1) return parts.length === 0 ? NONE : parts[0];
    const all = [...new Set(parts.flatMap((scope) => scope ?? []))];
    const combinations = all.reduce((product, node) => product * (this.counts.get(node) as number), 1);
    return combinations <= MAX_COMBINATIONS && !parts.includes(undefined) ? all : undefined;
  }

  private scopeOf(term: Term): RandomNode[] | undefined {
    const known = (each: Term): RandomNode[] | undefined => {
      if (isRandom(each as Term)) return this.counts.has(each as RandomNode) ? [each as RandomNode] : NONE;
      return isNode(each) ? this.scopes.get(each) : NONE;
    };
    for (const node of ancestry([term], (each) => each.op !== "random" && !this.scopes.has(each))) {
      const parts = node.args.map(known);
      const scope = this.joined(parts);
      if (!scope) for (const each of parts.flat()) if (each) this.kept.add(each);
      this.scopes.set(node, scope);
    }
    return known(term);
  }

  private add(factor: Term): void {
    const position = this.factors.push(factor) - 1;
    for (const node of this.scopeOf(factor) ?? []) {
      if (!this.buckets.get(node)?.push(position)) this.buckets.set(node, [position]);
    }
  }

  private sumOut(node: RandomNode): boolean {
    const law = lawOf(node);
    const positions = (this.buckets.get(node) ?? []).filter((position) => this.factors[position] !== undefined);
    building.origin = node.site.origin;
    const terms = [...densityTerms(law, node), ...positions.map((position) => this.factors[position] as Term)];
    if (!this.joined(terms.map((term) => this.scopeOf(term)))) return false;
    const dependents = ancestry(terms, (each) => this.scopes.get(each)?.includes(node) === true);
    const count = this.counts.get(node) as number;
    if (building.count + count * dependents.length > this.limit) return false;
    const [least, most] = fixedSupportOf(law);
    let logWeights: Term[];
    try {
      logWeights = upTo(count).map((k) => this.logWeight(node, least + k, terms, dependents));
    } catch (error) {
      // An index is out of range at some value, which matters only if that value is ever drawn.
      if (error instanceof Refusal) return false;
      throw error;
    }
    for (const position of positions) this.factors[position] = undefined;
    this.add(reduce("log_sum_exp", logWeights));
    Object.assign(node, { family: "conditional", args: [least, most, list(logWeights)] });
    return true;
  }

  private logWeight(node: RandomNode, value: number, terms: Term[], dependents: Node[]): Term {
    const replaced = new Map<Term, Term>([[node, value]]);
    const now = (term: Term): Term => replaced.get(term) ?? term;
    for (const each of dependents) {
      building.origin = each.site.origin;
      replaced.set(each, redoWithValue(each, each.args.map(now)));
    }
    building.origin = node.site.origin;
    const total = sum(terms.map(now));
    return Number.isNaN(total) ? -Infinity : total;
  }
}

const NONE: RandomNode[] = [];

/** `sampled` is in ancestral order. At least one node is left, since the sampler needs one. */
export function sumOut(sampled: RandomNode[], factors: Term[]): { sampled: RandomNode[]; factors: Term[] } {
  if (sampled.every((node) => valueCount(node) > MAX_COMBINATIONS)) return { sampled, factors };
  const elimination = new Elimination(sampled, factors);
  const left: RandomNode[] = [];
  for (const node of sampled.toReversed()) {
    if ((node === sampled[0] && left.length === 0) || !elimination.take(node)) left.push(node);
  }
  return { sampled: left.reverse(), factors: elimination.factors.filter((factor) => factor !== undefined) };
}
