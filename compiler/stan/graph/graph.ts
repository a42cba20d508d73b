// The intermediate form of a log density: operations in single-assignment form, inside structured loops and branches.
// Its value, its gradient and the count of its work are all printed from it. It holds nothing of any source language.
import type { Scope } from "../generate/scope.js";
import type { Type } from "../syntax/tree.js";

/** The same at every evaluation and at every turn of a loop. */
export const CONSTANT = 0;
/** Follows from the data and from loop counters, so that every evaluation sees the same sequence of values. */
export const STATIC = 1;
export const VARYING = 2;
export type Level = typeof CONSTANT | typeof STATIC | typeof VARYING;

/** The names that an operation's reverse step may use. */
export interface Reversal {
  /** The adjoint of the result: the derivative of the log density with respect to it. */
  seed: string;
  result: string;
  /** The inputs as they were when the operation ran. */
  values: string[];
  /** The adjoints of the inputs that depend on parameters. */
  adjoints: (string | undefined)[];
  /** What `prepare` made. */
  prepared: string;
  scope: Scope;
}

export interface Operation {
  /** Equal keys and inputs give equal results. An operation with no key is never shared, or moved out of a loop. */
  key?: string;
  /** An expression, or a statement if the type is void. `prepared` is given when the reverse step will follow. */
  code(inputs: string[], scope: Scope, prepared?: string): string;
  /** Statements that add the seed's share to the inputs' adjoints. */
  reverse?(reversal: Reversal): string[];
  /** Statements that define the result and take the reverse step at once, for a seed that is known beforehand. */
  atOnce?(reversal: Reversal): string[];
  /** An array that the operation fills for its reverse step. */
  prepare?(inputs: string[], scope: Scope): string;
  /** A statement that forgets what the operation has kept, since the work on the data may fail and be started again. */
  reset?(scope: Scope): string;
  /** The result's adjoint, if the caller supplies it. */
  adjoint?: string;
  /** The name of a function whose derivative is not known. */
  lacks?: string;
  /** Roughly its nanoseconds. */
  work?: number;

  /** Makes storage that is written later. */
  declares?: true;
  /** Writes into its first input. */
  writes?: true;
  /** Its result is a part of its first input's storage, and the same code picks that part of the adjoint. */
  aliases?: true;
  /** Adds to the log density. */
  accumulates?: true;
  /** Is run for its effect. */
  hasEffect?: true;
  /** May reject the point or fail, so it runs even if nothing uses its result. */
  mayFail?: true;
  /** Must not run where the program would not have reached it. */
  needsGuard?: true;
  /** Takes arrays from the pool, although its result may be a number. */
  allocates?: boolean;
  /** Is quicker to work out again than to keep. */
  isCheap?: true;
}

export interface Node {
  /** In JavaScript. The adjoint's name has a `d` in front. */
  readonly name: string;
  readonly operation: Operation;
  readonly inputs: Node[];
  readonly type: Type;
  readonly block: Block;
  readonly place: number;
  readonly level: Level;
  /** The loops whose turns may change it. */
  readonly changesIn: ReadonlySet<Block>;
  /** The variable whose storage it is, or is a part of. */
  root?: Node;
  /** Set on a variable that will not be written again. */
  isFinal?: boolean;
  /** A container's sizes, where they are known without looking at it. */
  dims?: Node[];
  /** Where a copy's numbers also lie, from some position on. Reading them there may spare the copy. */
  original?: [storage: Node, first: Node];
  /** Set if it was moved out of a branch that may not be taken. */
  isSpeculative?: boolean;
  /** A branch has two, and a loop one. */
  bodies?: Block[];
}

export interface Counter {
  index: Node;
  from: Node;
  to: Node;
  /** The number of turns. */
  count: Node;
}

export interface Block {
  /** A `guard` is the branch around a counted loop that is taken if the loop has a turn. */
  readonly kind: "top" | "branch" | "guard" | "for" | "while";
  readonly parent?: Block;
  readonly nodes: Node[];
  /** Whether the data alone decide when it runs. */
  readonly isStatic: boolean;
  /** The variables declared outside it that it may write. */
  readonly writes: ReadonlySet<Node>;
  counter?: Counter;
  /** The branch or loop whose body it is. */
  owner?: Node;
}

export function isLoop({ kind }: Block): boolean {
  return kind === "for" || kind === "while";
}

/** The block and those around it, from the inside out. */
export function enclosing(block: Block | undefined): Block[] {
  return block ? [block, ...enclosing(block.parent)] : [];
}

/** The nodes of a block and of those inside it, in the order of the program. */
export function everyNode({ nodes }: Block): Node[] {
  return nodes.flatMap((node) => [node, ...(node.bodies ?? []).flatMap(everyNode)]);
}

export function hasReals(type: Type): boolean {
  if (type.kind === "array") return hasReals(type.element);
  if (type.kind === "tuple") return type.parts.some(hasReals);
  return type.kind !== "int" && type.kind !== "void" && type.kind !== "function";
}
