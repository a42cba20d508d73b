// Prints reverse-mode differentiation as straight code, with no tape of operations. A block that is self-contained is
// reversed as soon as it ends. Any other is reversed later, by a copy of its loops that runs backwards: that copy
// works out cheap values again, and reads the others from a stack.
import { invoke } from "../generate/scope.js";
import { isScalar } from "../syntax/tree.js";
import {
  markPlace,
  nodesOf,
  type Printing,
  printBranch,
  printControl,
  printLoop,
  printStep,
  turnsOf,
} from "./forward.js";
import { type Block, isLoop, type Node, type Reversal } from "./graph.js";
import { adjointOf, namesIn } from "./names.js";

/** Thrown where the log density depends on parameters through a function whose derivative is not known. */
export class NoDerivative extends Error {
  constructor(readonly node: Node) {
    super(node.operation.lacks);
  }
}

interface Sweeps {
  forward: string[];
  /** One entry a statement, however many lines it has. */
  backward: string[];
}

/** A name that the backward sweep reads from the stack. */
interface Saved {
  name: string;
  isNumber: boolean;
}

class BlockPrinter {
  private readonly forward: string[][] = [];
  private readonly backward: string[] = [];
  /** What a later backward sweep must define before it starts. */
  private readonly restored: string[][] = [];
  private readonly saved: Saved[] = [];
  /** The names that the nodes printed so far, which are the later ones, use going backwards and going forwards. */
  private readonly needed = new Set<string>();
  private readonly usedForwards = new Set<string>();

  constructor(
    private readonly block: Block,
    private readonly isImmediate: boolean,
    private readonly printing: Printing,
  ) {}

  print(): Sweeps {
    for (const node of nodesOf(this.block, this.printing).reverse()) {
      const lines = node.bodies ? this.control(node, node.bodies) : this.step(node);
      for (const name of namesIn(lines)) this.usedForwards.add(name);
      this.forward.unshift(lines);
    }
    if (this.isImmediate) return { forward: [...this.forward.flat(), ...this.backward], backward: [] };
    const { forward, backward } = this.stackTraffic();
    return {
      forward: [...this.forward.flat(), ...forward],
      backward: [...backward, ...this.restored.flat(), ...this.backward],
    };
  }

  private need(lines: string[]): string[] {
    for (const name of namesIn(lines)) this.needed.add(name);
    return lines;
  }

  private keep(name: string, isNumber: boolean): void {
    if (this.needed.has(name)) this.saved.push({ name, isNumber });
  }

  private control(node: Node, bodies: Block[]): string[] {
    const { printing } = this;
    const isImmediate = this.isImmediate && bodies.every((body) => printing.analysis.isSelfContained(body));
    const sweeps = bodies.map((body) => new BlockPrinter(body, isImmediate, printing).print());
    const [forwards, backwards] = [sweeps.map(({ forward }) => forward), sweeps.map(({ backward }) => backward)];
    const hasBackward = backwards.flat().length > 0;
    if (hasBackward) {
      const lines = isLoop(bodies[0]) ? this.reversedLoop(node, bodies[0], backwards[0]) : printBranch(node, backwards);
      this.backward.push(...this.need([`{\n${lines.join("\n")}\n}`]));
      this.keep(turnsOf(node), true);
    }
    return printControl(node, forwards, !hasBackward, printing);
  }

  private reversedLoop(node: Node, body: Block, lines: string[]): string[] {
    const [index, from, to] = body.counter
      ? [body.counter.index.name, body.counter.from.name, body.counter.to.name]
      : ["turn", "1", turnsOf(node)];
    return printLoop(body, `for (let ${index} = ${to}; ${index} >= ${from}; ${index}--)`, lines, true, this.printing);
  }

  private reversalOf(node: Node, values: string[]): Reversal {
    const { analysis, scope } = this.printing;
    const adjoints = node.inputs.map((input) => (analysis.active.has(input) ? adjointOf(input) : undefined));
    const prepared = `${node.name}_${node.inputs.length}`;
    return {
      seed: adjointOf(node),
      result: node.name,
      values,
      adjoints,
      prepared,
      scope: { ...scope, place: node.place },
    };
  }

  private step(node: Node): string[] {
    const { analysis, scope } = this.printing;
    const { name, operation, inputs } = node;
    const hasSeed = this.needed.has(adjointOf(node)) || this.usedForwards.has(adjointOf(node));
    const isReversed = analysis.active.has(node) && (hasSeed || operation.writes || operation.accumulates);
    if (isReversed && operation.lacks) throw new NoDerivative(node);
    const names = inputs.map((input) => input.name);
    const overwritten = inputs.map((input) => analysis.isOverwritten(input, node));
    if (isReversed && operation.atOnce && this.isImmediate && analysis.isTerm(node) && !overwritten.includes(true)) {
      const lines = operation.atOnce({ ...this.reversalOf(node, names), seed: "1" });
      return [...markPlace(node), ...lines, ...this.declareAdjoint(node)];
    }
    const reversal = this.reversalOf(
      node,
      names.map((each, i) => (overwritten[i] && !isScalar(inputs[i].type) ? `${name}_${i}` : each)),
    );
    const lines = (isReversed && operation.reverse?.(reversal)) || [];
    // Where its branch was not taken its value may be NaN, and 0 times that would spread.
    const isGuarded = node.isSpeculative && isScalar(node.type) && lines.length > 0;
    this.backward.push(...this.need(isGuarded ? [`if (${reversal.seed} !== 0) { ${lines.join(" ")} }`] : lines));
    const extras = reversal.values.flatMap((each, i) =>
      each === names[i] ? [] : [[each, invoke(scope, "values.copy", names[i])]],
    );
    if (operation.prepare) extras.push([reversal.prepared, operation.prepare(names, scope)]);
    const made = extras.filter(([extra]) => this.needed.has(extra));
    for (const [extra] of made) this.keep(extra, false);
    const declared = this.declareAdjoint(node);
    if (!this.isImmediate) this.restore(node, declared, !operation.aliases && overwritten.includes(true));
    return [
      ...made.map(([extra, code]) => `const ${extra} = ${code};`),
      ...printStep(node, this.printing, this.needed.has(reversal.prepared) ? reversal.prepared : undefined),
      ...(this.isImmediate ? declared : []),
    ];
  }

  /** The statement that declares the node's adjoint, unless its first term can. */
  private declareAdjoint(node: Node): string[] {
    const { operation, inputs, type } = node;
    const { scope } = this.printing;
    const adjoint = adjointOf(node);
    if (!this.needed.has(adjoint) && !this.usedForwards.has(adjoint)) return [];
    if (operation.adjoint) return [`const ${adjoint} = ${operation.adjoint};`];
    if (operation.aliases) {
      return [
        `const ${adjoint} = ${operation.code(inputs.map((input) => input.name).with(0, adjointOf(inputs[0])), scope)};`,
      ];
    }
    if (!isScalar(type)) return [`let ${adjoint} = ${invoke(scope, "adjoints.zerosLike", node.name)};`];
    const first = this.backward.findIndex((line) => line.includes(adjoint) && namesIn([line]).has(adjoint));
    if (this.usedForwards.has(adjoint) || !this.backward[first].startsWith(`${adjoint} += `))
      return [`let ${adjoint} = 0;`];
    this.backward[first] = `let ${adjoint} = ${this.backward[first].slice(adjoint.length + " += ".length)}`;
    return [];
  }

  private restore(node: Node, declared: string[], isStale: boolean): void {
    this.need(declared);
    const isRedone = this.needed.has(node.name) && node.operation.isCheap && !isStale;
    if (!isRedone) this.keep(node.name, isScalar(node.type));
    this.restored.unshift([...(isRedone ? this.need(printStep(node, this.printing)) : []), ...declared]);
  }

  private stackTraffic(): Sweeps {
    const [numbers, others] = [true, false].map((kind) => this.saved.filter(({ isNumber }) => isNumber === kind));
    if (this.saved.length === 0) return { forward: [], backward: [] };
    const stack = this.printing.scope.module.use("stack.stack");
    const forward = others.map(({ name }) => `${stack}.containers.push(${name});`);
    const backward = others.toReversed().map(({ name }) => `const ${name} = ${stack}.containers.pop();`);
    if (numbers.length === 0) return { forward, backward };
    forward.push(
      `const at = ${stack}.grow(${numbers.length});`,
      ...numbers.map(({ name }, k) => `${stack}.numbers[at + ${k}] = ${name};`),
    );
    backward.push(
      `const at = (${stack}.size -= ${numbers.length});`,
      ...numbers.map(({ name }, k) => `const ${name} = ${stack}.numbers[at + ${k}];`),
    );
    return { forward, backward };
  }
}

/** Statements that run the graph and then reverse it. */
export function printWithReverse(top: Block, printing: Printing): string[] {
  return new BlockPrinter(top, true, printing).print().forward;
}
