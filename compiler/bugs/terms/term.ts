// An unrolled program is a graph of terms, each of them one number. Equal operations on equal terms are one node.

/** A part of the program's text that makes nodes. */
export interface Origin {
  line: number;
  sites: Map<string, Site>;
}

/** One operation of one origin. Its nodes differ only by the turn of the loops, so they can be rolled into a loop again. */
export interface Site {
  origin: Origin;
  /** How many operations of the same origin lie below it. */
  depth: number;
}

export interface Node {
  id: number;
  /** One of Stan's functions of numbers, or an operation of roll/expressions.ts. */
  op: string;
  args: Term[];
  site: Site;
}

export type Term = number | Node;

/** A mistake in the program or its data. Whoever catches it knows the line. */
export class Refusal extends Error {}

export function refuse(message: string): never {
  throw new Refusal(message);
}

/** Each worker unrolls the program when it starts. This many nodes take it some seconds and about 500 MB. */
export const MAX_NODES = 2_000_000;
/** A chain of operations that is longer than this is a recurrence, whose links share a site. */
const MAX_DEPTH = 12;

export function newOrigin(line: number): Origin {
  return { line, sites: new Map() };
}

/** The state of the one graph being built. */
export const building = { origin: newOrigin(0), nextId: 0, count: 0, known: new Map<string, Node>() };

/** Runs something that makes nodes, and then forgets them, so that only what it returns is kept. */
export function withNodes<Result>(build: () => Result): Result {
  building.count = 0;
  try {
    return build();
  } finally {
    building.known = new Map();
  }
}

export function isNode(term: Term): term is Node {
  return typeof term !== "number";
}

export function isCall(term: Term, op: string): term is Node {
  return isNode(term) && term.op === op;
}

/** A node that equals no other, as a random one must. */
export function freshNode(op: string, args: Term[]): Node {
  if (++building.count > MAX_NODES) {
    refuse(`with these data the program has more than ${MAX_NODES} operations, which is the limit`);
  }
  const { origin } = building;
  let depth = 0;
  for (const arg of args) if (isNode(arg) && arg.site.origin === origin) depth = Math.max(depth, arg.site.depth + 1);
  depth = Math.min(depth, MAX_DEPTH);
  let site = origin.sites.get(op + depth);
  if (!site) {
    site = { origin, depth };
    origin.sites.set(op + depth, site);
  }
  return { id: building.nextId++, op, args, site };
}

export function sharedNode(op: string, args: Term[]): Node {
  let key = op;
  for (const arg of args) key += isNode(arg) ? `#${arg.id}` : ` ${arg}`;
  let node = building.known.get(key);
  if (!node) {
    node = freshNode(op, args);
    building.known.set(key, node);
  }
  return node;
}

/** The nodes that these terms depend on, each after its arguments. It leaves out those that `enters` refuses. */
export function ancestry(roots: Iterable<Term>, enters: (node: Node) => boolean = () => true): Node[] {
  const order: Node[] = [];
  const seen = new Set<Node>();
  const path: Node[] = [];
  const next: number[] = [];
  const visit = (term: Term): void => {
    if (!isNode(term) || seen.has(term) || !enters(term)) return;
    seen.add(term);
    path.push(term);
    next.push(0);
  };
  for (const root of roots) {
    visit(root);
    while (path.length > 0) {
      const top = path.length - 1;
      if (next[top] < path[top].args.length) visit(path[top].args[next[top]++]);
      else {
        order.push(path.pop() as Node);
        next.pop();
      }
    }
  }
  return order;
}

export function dependsOn(terms: Term[], node: Node): boolean {
  return ancestry(terms).includes(node);
}
