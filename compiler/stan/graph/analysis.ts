// What the printer needs to know of a graph: which nodes matter, which depend on parameters, and when to reverse each.
import { isScalar } from "../syntax/tree.js";
import { type Block, enclosing, everyNode, hasReals, isLoop, type Node, STATIC, VARYING } from "./graph.js";

function isRequired({ operation }: Node): boolean {
  return Boolean(operation.hasEffect || operation.mayFail || operation.accumulates);
}

/** Whether it does the same at every evaluation. */
function isStatic({ level, block }: Node): boolean {
  return level < VARYING && block.isStatic;
}

/** Whether to list its values once, and have each evaluation read them back. */
function isWorthListing(node: Node): boolean {
  return (
    isStatic(node) &&
    node.level === STATIC &&
    isScalar(node.type) &&
    Boolean(node.operation.key) &&
    !node.operation.isCheap
  );
}

export class Analysis {
  /** The nodes that each evaluation runs. */
  readonly live: Set<Node>;
  /** Those of them that are read from a list. */
  readonly listed: Node[];
  /** The nodes that run once: checks and terms of the data alone, and what fills the lists. */
  readonly preparatory: Set<Node>;
  /** The nodes that depend on parameters. */
  readonly active: Set<Node>;
  private readonly order = new Map<Node, number>();
  private readonly writers = new Map<Node, Node[]>();
  private readonly users = new Map<Node, Node[]>();
  private readonly lastWrites = new Map<Node, number>();

  constructor(top: Block, coordinates: Node) {
    const nodes = everyNode(top);
    const note = (lists: Map<Node, Node[]>, key: Node, node: Node): void =>
      void (lists.get(key)?.push(node) ?? lists.set(key, [node]));
    for (const [position, node] of nodes.entries()) {
      this.order.set(node, position);
      if (node.operation.writes) note(this.writers, node.inputs[0].root as Node, node);
    }
    const required = nodes.filter(isRequired);
    this.live = this.neededBy([coordinates, ...required.filter((node) => !isStatic(node))], isWorthListing);
    const live = nodes.filter((node) => this.live.has(node));
    for (const node of live) for (const input of node.inputs) note(this.users, input, node);
    this.listed = live.filter(isWorthListing);
    this.preparatory = this.neededBy([...required.filter(isStatic), ...this.listed], () => false);
    this.active = dependents(coordinates, live);
    for (const [variable, writers] of this.writers) {
      this.lastWrites.set(variable, Math.max(...writers.map((writer) => this.lastTurnOf(writer, variable))));
    }
  }

  private neededBy(roots: Node[], isGiven: (node: Node) => boolean): Set<Node> {
    const needed = new Set(roots);
    for (const node of needed) {
      const inputs = isGiven(node) ? [] : node.inputs;
      for (const each of [...inputs, ...(this.writers.get(node) ?? []), node.block.owner]) if (each) needed.add(each);
    }
    return needed;
  }

  /** The last position in the program that a write may follow, since loops bring it round again. */
  private lastTurnOf(writer: Node, variable: Node): number {
    const blocks = enclosing(writer.block);
    const loop = blocks.slice(0, blocks.indexOf(variable.block)).findLast(isLoop);
    return this.order.get((loop && everyNode(loop).at(-1)) ?? writer) as number;
  }

  /** Whether the storage of `value` may be written after `reader` has read it. */
  isOverwritten(value: Node, reader: Node): boolean {
    const last = value.root && this.lastWrites.get(value.root);
    return last !== undefined && last >= (this.order.get(reader) as number);
  }

  /**
   * Whether the block can be reversed as soon as it ends, with nothing kept for later. It can if parameters affect the
   * rest of the program only through the terms that it adds, and the variables that it reads will not change.
   */
  isSelfContained(block: Block): boolean {
    const isOuter = (value: Node): boolean =>
      value.root !== undefined && this.active.has(value.root) && !enclosing(value.root.block).includes(block);
    return !everyNode(block).some(
      (node) => this.live.has(node) && node.inputs.some((input) => isOuter(input) && this.isOverwritten(input, node)),
    );
  }

  /** Whether the node's only use is as a term of the log density, so that its seed is 1. */
  isTerm(node: Node): boolean {
    const [user, other] = this.users.get(node) ?? [];
    return !other && user?.operation.accumulates === true && user.type.kind === "void" && user.block === node.block;
  }
}

/** A variable depends on parameters throughout if anything that does is ever written into it. */
function dependents(coordinates: Node, nodes: Node[]): Set<Node> {
  const active = new Set([coordinates]);
  for (let before = 0; active.size > before; ) {
    before = active.size;
    for (const node of nodes) {
      if (node.bodies || !node.inputs.some((input) => active.has(input))) continue;
      const { writes, accumulates } = node.operation;
      if (writes) active.add(node.inputs[0].root as Node);
      if (writes || accumulates || hasReals(node.type)) active.add(node);
    }
  }
  return active;
}
