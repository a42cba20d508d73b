import { INT, type Type } from "../syntax/tree.js";
import {
  type Block,
  CONSTANT,
  enclosing,
  isLoop,
  type Level,
  type Node,
  type Operation,
  STATIC,
  VARYING,
} from "./graph.js";

export const VOID: Type = { kind: "void" };
/** What stands for a name, a counter, a loop or a branch, none of which has code of its own. */
const NO_CODE: Operation = { code: () => "" };

/** Builds the graph in the program's order. It shares equal operations, and moves each out of the loops that do not change it. */
export class Builder {
  readonly top: Block = { kind: "top", nodes: [], isStatic: true, writes: new Set() };
  block = this.top;
  place = 0;
  /** How many nodes there are. */
  size = 0;
  /** For each variable, the latest node to write it. */
  readonly lastWrites = new Map<Node, Node>();
  private readonly named = new Map<string, Node>();
  private readonly known = new Map<Block, Map<string, Node>>();
  /** Goes up whenever a variable may have been written. */
  private readonly versions = new Map<Node, number>();
  /** Blocks in which the point may have been rejected already, so that what follows may never be reached. */
  private readonly interrupted = new Set<Block>();
  private readonly sequels = new Map<Block, (() => void)[]>();

  private node(operation: Operation, inputs: Node[], type: Type, block: Block, level: Level): Node {
    const changesIn = this.loopsChanging(inputs, operation);
    return { name: `$${++this.size}`, operation, inputs, type, block, place: this.place, level, changesIn };
  }

  /** A constant that the generated code can name anywhere: a number, or one of the data. */
  name(name: string, type: Type): Node {
    const key = `${name} ${type.kind}`;
    const node = this.named.get(key) ?? {
      ...this.node(NO_CODE, [], type, this.top, CONSTANT),
      name,
      changesIn: new Set(),
    };
    this.named.set(key, node);
    return node;
  }

  number(value: number, type: Type = INT): Node {
    return this.name(value < 0 ? `(${value})` : String(value), type);
  }

  /** The variables whose present content an operation reads. */
  private variablesRead(inputs: Node[], { aliases }: Operation): Node[] {
    return aliases ? [] : inputs.flatMap(({ root }) => root ?? []);
  }

  private loopsChanging(inputs: Node[], operation: Operation): Set<Block> {
    const read = this.variablesRead(inputs, operation);
    const changes = (loop: Block): boolean =>
      !operation.key ||
      inputs.some(({ changesIn }) => changesIn.has(loop)) ||
      read.some((each) => loop.writes.has(each));
    return new Set(enclosing(this.block).filter((block) => isLoop(block) && changes(block)));
  }

  /** Whether an operation would stay inside a loop that does not change it, because an inner loop does. */
  isRepeated(operation: Operation, inputs: Node[]): boolean {
    const changing = this.loopsChanging(inputs, operation);
    return enclosing(this.homeOf(operation, inputs)).some((block) => isLoop(block) && !changing.has(block));
  }

  /** The block just outside the outermost loop that an operation can leave, or else the present one. */
  homeOf(operation: Operation, inputs: Node[]): Block {
    const read = this.variablesRead(inputs, operation);
    const isRisky = operation.mayFail || operation.needsGuard;
    let home = this.block;
    for (let block = home; block.parent && operation.key; block = block.parent) {
      if (inputs.some((input) => input.block === block) || read.some((each) => block.writes.has(each))) break;
      if (isRisky && (block.kind !== "for" || this.interrupted.has(block))) break;
      if (block.kind !== "branch") home = block.parent;
    }
    return home;
  }

  private keyOf(operation: Operation, inputs: Node[]): string {
    const versions = this.variablesRead(inputs, operation).map((each) => this.versions.get(each));
    return `${operation.key}(${inputs.map(({ name }) => name)}) ${versions}`;
  }

  /** Notes that from here on, in this block, the operation gives that node: a read gives what was just written. */
  remember(operation: Operation, inputs: Node[], result: Node, block = this.block): void {
    const known = this.known.get(block) ?? new Map<string, Node>();
    this.known.set(block, known.set(this.keyOf(operation, inputs), result));
  }

  private recall(operation: Operation, inputs: Node[]): Node | undefined {
    const key = this.keyOf(operation, inputs);
    return enclosing(this.block)
      .map((block) => this.known.get(block)?.get(key))
      .find(Boolean);
  }

  /** `least` is the level of an operation that depends on more than its inputs. */
  add(operation: Operation, inputs: Node[], type: Type, least: Level = CONSTANT): Node {
    const earlier = operation.key ? this.recall(operation, inputs) : undefined;
    if (earlier) return earlier;
    const home = this.homeOf(operation, inputs);
    const level = operation.declares ? VARYING : (Math.max(least, ...inputs.map((input) => input.level)) as Level);
    const node = this.node(operation, inputs, type, home, level);
    node.root = operation.declares ? node : operation.aliases ? inputs[0].root : undefined;
    node.isSpeculative = enclosing(this.block).length > enclosing(home).length + Number(this.block.kind === "for");
    home.nodes.push(node);
    if (operation.key) this.remember(operation, inputs, node, home);
    if (operation.writes) {
      this.touch(inputs[0].root as Node);
      this.lastWrites.set(inputs[0].root as Node, node);
    }
    return node;
  }

  isWrittenSince(variable: Node, node: Node): boolean {
    const write = this.lastWrites.get(variable);
    return write !== undefined && Number(write.name.slice(1)) > Number(node.name.slice(1));
  }

  private touch(variable: Node): void {
    this.versions.set(variable, (this.versions.get(variable) ?? 0) + 1);
  }

  noteRejection(): void {
    for (const block of enclosing(this.block)) this.interrupted.add(block);
  }

  /** Builds in another block. In one around the present block, that is just before the loop or branch under way. */
  within<Result>(block: Block, build: () => Result): Result {
    const present = this.block;
    this.block = block;
    const result = build();
    this.block = present;
    return result;
  }

  private open(kind: Block["kind"], control: Node[], writes: Node[]): Block {
    const isStatic = this.block.isStatic && control.every(({ level }) => level < VARYING);
    const block: Block = { kind, parent: this.block, nodes: [], isStatic, writes: new Set(writes) };
    if (isLoop(block)) for (const variable of writes) this.touch(variable);
    return block;
  }

  private close(control: Node[], bodies: Block[]): void {
    const owner = this.add(NO_CODE, control, VOID);
    owner.bodies = bodies;
    for (const body of bodies) body.owner = owner;
  }

  /** `writes` are the variables that the bodies may write, here and in the loops below. */
  branch(condition: Node, writes: Node[], ...builds: (() => void)[]): void {
    const bodies = builds.map((build) => {
      const body = this.open("branch", [condition], writes);
      this.within(body, build);
      return body;
    });
    this.close([condition], bodies);
  }

  /** A loop from `from` to `to`, which is entered if `hasTurns` is not 0. */
  count(
    hasTurns: Node,
    limits: Omit<NonNullable<Block["counter"]>, "index">,
    writes: Node[],
    build: (index: Node) => void,
  ): void {
    const control = [limits.from, limits.to];
    const guard = this.open("guard", [hasTurns], writes);
    this.within(guard, () => {
      const body = this.open("for", control, writes);
      const index = {
        ...this.node(NO_CODE, [], INT, body, body.isStatic ? STATIC : VARYING),
        changesIn: new Set([body]),
      };
      body.counter = { ...limits, index };
      this.within(body, () => build(index));
      this.close(control, [body]);
      for (const sequel of this.sequels.get(body) ?? []) sequel();
    });
    this.close([hasTurns], [guard]);
  }

  /** Has something built just after the counted loop whose body is the present block. */
  afterLoop(sequel: () => void): void {
    const { place } = this;
    const atItsPlace = (): void => {
      this.place = place;
      sequel();
    };
    this.sequels.set(this.block, [...(this.sequels.get(this.block) ?? []), atItsPlace]);
  }

  /** A loop that goes on while the variable `flag` is not 0. */
  repeat(flag: Node, writes: Node[], build: () => void): void {
    const body = this.open("while", [flag], [flag, ...writes]);
    this.within(body, build);
    this.close([flag], [body]);
  }
}
