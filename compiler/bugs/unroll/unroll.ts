// Unrolls a block's loops, and works out each node when it is first needed, so that statements may come in any order.
import { InputError } from "../../../shared/errors.js";
import type { LibraryFunction } from "../library/function.js";
import { FUNCTIONS, LINKS } from "../library/functions.js";
import { describeSize, dimsOf, integersOf, itemsOf, scalarOf, type Value } from "../library/values.js";
import type { Assignment, Program, Relation, Sampling, Statement } from "../syntax/tree.js";
import { isNode, Refusal, refuse, type Term } from "../terms/term.js";
import { Evaluator, type Names } from "./evaluate.js";
import { type Graph, type Left, Sampler } from "./sampling.js";
import { type Counters, type Instance, type Known, Variable } from "./variables.js";

/** Turns of loops and relations, together. */
const MAX_STEPS = 1_000_000;
/** Past this many nodes that wait for each other, the call stack is unwound and the last is taken first. */
const MAX_WAITING = 60;

class Postponed {
  constructor(readonly instance: Instance) {}
}

export class Unroller implements Names {
  line = 0;
  readonly variables = new Map<string, Variable>();
  private readonly instances: Instance[] = [];
  private readonly evaluator = new Evaluator(this);
  private readonly waiting: Instance[] = [];
  private isListing = true;
  private steps = 0;

  /** With no graph, as in the `data` block, random nodes are drawn at once. */
  constructor(
    private readonly program: Program,
    private readonly known: (name: string) => Known | undefined,
    private readonly graph?: Graph,
  ) {}

  run(block: Statement[]): void {
    try {
      // Whole variables come first, since the limit of a loop may be one of them.
      const isWhole = (statement: Statement): boolean => statement.kind !== "for" && !statement.target.indices;
      this.list([...block.filter(isWhole), ...block.filter((statement) => !isWhole(statement))]);
      this.isListing = false;
      for (const variable of this.variables.values()) this.settle(variable);
      for (const instance of this.instances) this.complete(instance);
    } catch (error) {
      throw error instanceof Refusal ? new InputError(`${this.program.places[this.line]}: ${error.message}.`) : error;
    }
  }

  sized(name: string): Variable {
    const variable = this.variable(name);
    const [first] = variable.instances;
    if (!variable.dims && first && this.isWhole(first)) this.demand(first);
    if (variable.dims) return variable;
    return refuse(
      this.isListing
        ? `${name} is not in the data. A size, the limits of a loop and the indices on the left must follow from them. Give a number with --set ${name}=VALUE`
        : `${name} is not in the data, and no statement defines it`,
    );
  }

  element(variable: Variable, offset: number): Term | undefined {
    const instance = variable.sampled[offset] ?? variable.assigned[offset];
    if (instance) this.demand(instance);
    return variable.terms[offset] ?? variable.given(offset);
  }

  private variable(name: string): Variable {
    let variable = this.variables.get(name);
    if (!variable) {
      const sizes = this.program.declarations.find((each) => each.name === name)?.dims ?? [];
      if (sizes.some((size) => size.kind === "reference" && size.name === name)) refuse(`${name} is its own size`);
      const dims = sizes.flatMap((size) => integersOf(this.evaluator.value(size), `the size of ${name}`));
      variable = new Variable(name, this.known(name), dims.length > 0 ? dims : undefined);
      this.variables.set(name, variable);
    }
    return variable;
  }

  private isWhole({ indices }: Instance): boolean {
    return indices.every((index) => index === undefined);
  }

  private list(block: Statement[], counters?: Counters): void {
    for (const statement of block) {
      this.line = statement.line;
      if (statement.kind !== "for") this.listRelation(statement, counters);
      else {
        for (const value of integersOf(this.evaluator.value(statement.over, counters), "a loop's counter")) {
          this.countStep();
          this.list(statement.body, { name: statement.counter, value, outer: counters });
        }
      }
    }
  }

  private countStep(): void {
    if (++this.steps > MAX_STEPS)
      refuse(`the program unrolls to more than ${MAX_STEPS} relations and turns of loops, which is the limit`);
  }

  private listRelation(relation: Relation, counters?: Counters): void {
    this.countStep();
    const { name, indices: written = [] } = relation.target;
    const indices = written.map((index) =>
      index ? integersOf(this.evaluator.value(index, counters), `an index of ${name} on the left`) : undefined,
    );
    const instance: Instance = { relation, counters, variable: this.variable(name), indices, state: "waiting" };
    instance.variable.instances.push(instance);
    this.instances.push(instance);
  }

  /** Sizes a variable by the largest indices on the left, and notes which relation defines each element. */
  private settle(variable: Variable): void {
    const { instances } = variable;
    if (!variable.dims && !instances.every((instance) => this.isWhole(instance))) {
      const dims: number[] = [];
      for (const { indices } of instances) {
        for (const [k, index] of indices.entries())
          dims[k] = (index ?? []).reduce((a, b) => Math.max(a, b), dims[k] ?? 0);
      }
      const open = instances.find(({ indices }) => indices.some((index, k) => !index && dims[k] === 0));
      this.line = (open ?? instances[0]).relation.line;
      if (open) refuse(`the size of ${variable.name} is not known. Write a range such as 1:K for the empty index`);
      variable.resize(dims);
    }
    if (variable.dims) for (const instance of instances) this.claim(instance);
  }

  private claim(instance: Instance): void {
    const { variable, relation, indices } = instance;
    this.line = relation.line;
    const owners = relation.kind === "sampling" ? variable.sampled : variable.assigned;
    for (const offset of variable.select(indices).offsets) {
      if (owners[offset] && owners[offset] !== instance) this.refuseSecond(instance, owners[offset], offset);
      if (relation.kind === "assignment" && variable.given(offset) !== undefined) {
        refuse(`${variable.nameAt(offset)} is defined here, but the data give it a value too. Remove one of the two`);
      }
      owners[offset] = instance;
    }
  }

  private refuseSecond({ variable, relation }: Instance, other: Instance, offset: number): never {
    const where = other.relation === relation ? "in two turns of a loop" : `here and in line ${other.relation.line}`;
    return refuse(`${variable.nameAt(offset)} is defined twice, ${where}`);
  }

  private complete(first: Instance): void {
    for (const stack = [first]; stack.length > 0; ) {
      const instance = stack[stack.length - 1];
      try {
        if (instance.state === "active") instance.state = "waiting";
        this.demand(instance);
        stack.pop();
      } catch (error) {
        if (!(error instanceof Postponed)) throw error;
        for (const each of this.waiting.splice(0).slice(1)) each.state = "waiting";
        stack.push(error.instance);
      }
    }
  }

  private demand(instance: Instance): void {
    if (instance.state === "done") return;
    if (instance.state === "active") this.refuseCycle(instance);
    if (this.waiting.length >= MAX_WAITING && !this.isListing) throw new Postponed(instance);
    const { line } = this;
    const { relation } = instance;
    instance.state = "active";
    this.waiting.push(instance);
    this.line = relation.line;
    const value = relation.kind === "assignment" ? this.assign(instance, relation) : this.sample(instance, relation);
    const { offsets } = instance.variable.select(instance.indices);
    for (const [k, item] of itemsOf(value).entries()) instance.variable.terms[offsets[k]] = item;
    this.line = line;
    this.waiting.pop();
    instance.state = "done";
  }

  private refuseCycle(instance: Instance): never {
    const names = [...this.waiting.slice(Math.max(0, this.waiting.indexOf(instance))), instance].map(nameOf);
    const shown = names.length > 8 ? [...names.slice(0, 4), "…", ...names.slice(-3)] : names;
    return refuse(`the graph has a cycle, in which each node depends on the next: ${shown.join(" → ")}`);
  }

  /** The elements on the left, which must be as many as the right side gives. */
  private fit(instance: Instance, dims: number[]): number[] {
    const { variable, indices } = instance;
    if (!variable.dims) {
      const { line } = this;
      variable.resize(dims.length > 0 ? dims : [1]);
      this.settle(variable);
      this.line = line;
    }
    const left = variable.select(indices);
    if (String(left.dims.filter((dim) => dim !== 1)) === String(dims)) return left.offsets;
    return refuse(`the left side is ${describeSize(left.dims)}, but the right side is ${describeSize(dims)}`);
  }

  private assign(instance: Instance, relation: Assignment): Value {
    let value = this.evaluator.value(relation.value, instance.counters);
    this.evaluator.enter(relation);
    if (relation.link) value = (FUNCTIONS.get(LINKS.get(relation.link) as string) as LibraryFunction).apply([value]);
    this.fit(instance, dimsOf(value));
    return value;
  }

  private sample(instance: Instance, relation: Sampling): Value {
    const { variable, counters } = instance;
    const args = relation.args.map((arg) => this.evaluator.value(arg, counters));
    const [lower = -Infinity, upper = Infinity] = [relation.limits?.lower, relation.limits?.upper].map((end) =>
      end ? scalarOf(this.evaluator.value(end, counters), "a limit") : undefined,
    );
    let offsets: number[] = [];
    const left: Left = {
      get name() {
        return nameOf(instance);
      },
      nameAt: (element) => variable.nameAt(offsets[element]),
      given: (element) => (variable.terms[offsets[element]] as number) ?? variable.given(offsets[element]),
      isData: variable.known !== undefined,
    };
    const sampler = new Sampler(relation, args, left, this.graph);
    offsets = this.fit(instance, sampler.dims());
    for (const offset of offsets) {
      const assigned = variable.assigned[offset];
      if (!assigned) continue;
      // As in WinBUGS, a transformation of the data may be observed, if that tells of some random node.
      this.demand(assigned);
      const isData = !isNode(variable.terms[offset] as Term) && args.flatMap(itemsOf).some(isNode);
      if (!isData) this.refuseSecond(instance, assigned, offset);
    }
    this.evaluator.enter(relation);
    return sampler.define([lower, upper]);
  }
}

/** Such as `beta[2,1:3]`. */
function nameOf({ variable, indices }: Instance): string {
  const shown = indices.map((index = []) => (index.length > 1 ? `${index[0]}:${index.at(-1)}` : index.join()));
  return indices.length > 0 ? `${variable.name}[${shown}]` : variable.name;
}
