import type { Density, Neighbours } from "../../../shared/model/target.js";
import { IndexError } from "../../stan/runtime/core/indexing.js";
import type { Posterior } from "../graph/posterior.js";
import { Steps } from "../roll/steps.js";
import { isNode, type Term } from "../terms/term.js";

/** Whole densities are better if an integer's neighbours are more than this share of the graph, on average. */
const MAX_SHARE = 0.2;
/** The most steps in all the integers' lists together. */
const MAX_LISTED = 2e7;
/** After a change this large, rounding has eaten the digits of a running sum. */
const LARGE_CHANGE = 1e4;

/** For each integer coordinate, the steps that depend on it, in their order. Undefined if they are too many. */
function dependentSteps({ rows, targets, layout }: Steps, integers: number[]): Int32Array[] | undefined {
  // By position in the store, or for a list by the list itself: what reads it.
  const readers = new Map<number | Term, (number | Term)[]>();
  const note = (read: number | Term, reader: number | Term): boolean =>
    readers.get(read)?.push(reader) === undefined && Boolean(readers.set(read, [reader]));
  const stepAt = new Map([...targets].map((position, step) => [position, step]));
  for (const [step, { batch, index }] of rows.entries()) {
    for (const leaf of batch.columns.map((column) => column[index]).filter(isNode)) {
      if (leaf.op !== "list") note(layout.positionOf(leaf) - 1, targets[step]);
      else if (note(leaf, targets[step]))
        for (const item of leaf.args.filter(isNode)) note(layout.positionOf(item) - 1, leaf);
    }
  }
  const lists: Int32Array[] = [];
  let room = Math.min(MAX_LISTED, MAX_SHARE * rows.length * integers.length);
  for (const k of integers) {
    const reached = new Set(readers.get(k));
    for (const each of reached) for (const reader of readers.get(each) ?? []) reached.add(reader);
    lists[k] = Int32Array.from([...reached].flatMap((each) => stepAt.get(each as number) ?? [])).sort();
    room -= lists[k].length;
    if (room < 0) return undefined;
  }
  return lists;
}

class GraphNeighbours implements Neighbours {
  readonly share: number;
  /** By position in the store: how often it is a term of the log prior, and of the log likelihood. */
  private readonly inPrior: Float64Array;
  private readonly inLikelihood: Float64Array;
  /** The values that the dependent steps had before the last try, and after it those that the try gave. */
  private readonly swapped: Float64Array;
  private readonly current: Density = { logPrior: 0, potential: 0 };
  private readonly tried = { index: 0, value: 0, logPrior: 0, potential: 0 };

  constructor(
    private readonly steps: Steps,
    private readonly dependents: Int32Array[],
    private readonly priorTerms: number,
  ) {
    const lengths = dependents.flatMap((list) => list.length);
    this.share = lengths.reduce((a, b) => a + b) / lengths.length / steps.rows.length;
    this.swapped = new Float64Array(steps.rows.length);
    this.inPrior = new Float64Array(steps.store.length);
    this.inLikelihood = new Float64Array(steps.store.length);
    for (const [k, position] of steps.outputs.entries())
      (k < priorTerms ? this.inPrior : this.inLikelihood)[position]++;
  }

  open(x: Float64Array): void {
    this.steps.store.set(x);
    this.steps.runAll();
    this.addUp();
  }

  evaluate(index: number, value: number, density: Density): void {
    const { steps, swapped, inPrior, inLikelihood, tried } = this;
    const { store, targets } = steps;
    const list = this.dependents[index];
    const present = store[index];
    // The coordinate itself is a term where the program has a bare integer as one.
    let logPrior = this.current.logPrior + inPrior[index] * (value - present);
    let potential = this.current.potential - inLikelihood[index] * (value - present);
    let done = 0;
    store[index] = value;
    try {
      for (; done < list.length; done++) {
        const at = targets[list[done]];
        swapped[done] = store[at];
        steps.run(list[done]);
        if (inPrior[at] > 0) logPrior += inPrior[at] * (store[at] - swapped[done]);
        if (inLikelihood[at] > 0) potential -= inLikelihood[at] * (store[at] - swapped[done]);
      }
    } catch (error) {
      // An impossible value may be an index out of range. A possible one would show in the whole density.
      if (!(error instanceof IndexError)) throw error;
      logPrior = -Infinity;
    }
    store[index] = present;
    for (let k = 0; k < done; k++) {
      const at = targets[list[k]];
      const given = store[at];
      store[at] = swapped[k];
      swapped[k] = given;
    }
    const isPossible = Number.isFinite(logPrior + potential);
    tried.index = index;
    tried.value = value;
    tried.logPrior = density.logPrior = isPossible ? logPrior : -Infinity;
    tried.potential = density.potential = isPossible ? potential : Infinity;
  }

  accept(): void {
    const { current, tried, swapped } = this;
    const { store, targets } = this.steps;
    const list = this.dependents[tried.index];
    store[tried.index] = tried.value;
    for (let k = 0; k < list.length; k++) store[targets[list[k]]] = swapped[k];
    const change = Math.abs(tried.logPrior - current.logPrior) + Math.abs(tried.potential - current.potential);
    current.logPrior = tried.logPrior;
    current.potential = tried.potential;
    if (change > LARGE_CHANGE) this.addUp();
  }

  private addUp(): void {
    const { store, outputs } = this.steps;
    let [logPrior, potential] = [0, 0];
    for (let k = 0; k < this.priorTerms; k++) logPrior += store[outputs[k]];
    for (let k = this.priorTerms; k < outputs.length; k++) potential -= store[outputs[k]];
    this.current.logPrior = logPrior;
    this.current.potential = potential;
  }
}

/** Undefined where a change from an integer's neighbours would save little. */
export function neighboursOf(
  { coordinates, logPrior, logLikelihood }: Posterior,
  integers: number[],
): Neighbours | undefined {
  if (integers.length * MAX_SHARE < 1) return undefined;
  const steps = new Steps([...logPrior, ...logLikelihood], coordinates.length);
  const dependents = dependentSteps(steps, integers);
  return dependents && new GraphNeighbours(steps, dependents, logPrior.length);
}
