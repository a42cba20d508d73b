import { ModelError } from "../../../shared/errors.js";
import { type Random, randomStream } from "../../../shared/math/random.js";
import type { Coordinate, Density, Gradients, Target } from "../../../shared/model/target.js";
import { frame } from "../../stan/runtime/core/frame.js";
import { IndexError } from "../../stan/runtime/core/indexing.js";
import { clearStack } from "../../stan/runtime/reverse/stack.js";
import { count } from "../../stan/runtime/target/work.js";
import type { Posterior } from "../graph/posterior.js";
import { type CompiledSum, compileSum } from "../roll/density.js";
import { isImpossible, Steps } from "../roll/steps.js";
import type { Program } from "../syntax/tree.js";
import { isNode, withNodes } from "../terms/term.js";
import { neighboursOf } from "./neighbours.js";
import type { Outputs } from "./outputs.js";

/** The mild draws among which to find a possible point. */
const PROBES = 50;
/** The operations in the calls themselves. */
const FIXED_COST = 60;

function once<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= withNodes(make));
}

/** A program with its data, as the sampler sees it. */
export class BugsTarget implements Target {
  readonly coordinates: Coordinate[];
  readonly quantityNames: string[];
  readonly fixedQuantities: Set<number>;
  readonly prior: Target["prior"];
  readonly language = "BUGS";
  readonly hasGradients: boolean;
  readonly noGradientsBecause?: string;
  readonly drawStart?: Target["drawStart"];
  readonly startsFromStandIn?: string[];
  readonly neighbours?: Target["neighbours"];
  private readonly sums: { prior: CompiledSum; likelihood: CompiledSum };
  private readonly integers: number[];
  // A worker may never need these.
  private readonly draws: () => Steps;
  private readonly mildDraws: () => Steps;
  private readonly values: () => Steps;
  private readonly probed = once(() => this.probe());

  constructor(
    private readonly program: Program,
    private readonly posterior: Posterior,
    outputs: Outputs,
    readonly warnings: Target["warnings"],
  ) {
    const { coordinates, improper } = posterior;
    const dimension = coordinates.length;
    this.coordinates = coordinates;
    this.integers = [...coordinates.keys()].filter((k) => coordinates[k].kind === "integer");
    this.quantityNames = outputs.names;
    this.fixedQuantities = new Set([...outputs.terms.keys()].filter((k) => !isNode(outputs.terms[k])));
    this.prior = improper.length > 0 ? "stand-in" : "normalized";
    if (improper.length > 0) {
      this.drawStart = (random, x) => this.drawPrior(random, x);
      this.startsFromStandIn = improper;
    }
    const [prior, likelihood] = [posterior.logPrior, posterior.logLikelihood].map((terms) =>
      compileSum(terms, dimension, program.places),
    );
    this.sums = { prior, likelihood };
    this.noGradientsBecause = prior.noGradientsBecause ?? likelihood.noGradientsBecause;
    this.hasGradients = this.noGradientsBecause === undefined;
    this.neighbours = neighboursOf(posterior, this.integers);
    this.draws = once(() => new Steps(posterior.draws(), dimension));
    this.mildDraws = once(() => new Steps(posterior.draws(true), dimension));
    this.values = once(() => new Steps(posterior.valuesOf(outputs.terms), dimension));
  }

  get cost(): number {
    return this.probed().cost;
  }

  get impossibleBecause(): string | undefined {
    return this.probed().impossibleBecause;
  }

  drawPrior(random: Random, x: Float64Array): void {
    this.write(this.draws(), random, x);
  }

  drawMild(random: Random, x: Float64Array): void {
    this.write(this.mildDraws(), random, x);
  }

  quantities(x: Float64Array, random: Random, out: Float64Array): void {
    const steps = this.values();
    steps.store.set(x);
    this.write(steps, random, out);
  }

  logPrior(x: Float64Array, gradient?: Float64Array): number {
    for (let k = 0; k < x.length; k++) if (!Number.isFinite(x[k])) return -Infinity;
    return this.total(this.sums.prior, x, gradient);
  }

  evaluate(x: Float64Array, density: Density, gradients?: Gradients): void {
    density.logPrior = this.logPrior(x, gradients?.logPrior);
    density.potential =
      density.logPrior > -Infinity ? 0 - this.total(this.sums.likelihood, x, gradients?.potential) : Infinity;
    if (!gradients) return;
    const { logPrior, potential } = gradients;
    for (let k = 0; k < x.length; k++) potential[k] = 0 - potential[k];
    for (const k of this.integers) logPrior[k] = potential[k] = 0;
  }

  /** An argument outside its range, or an overflow, makes a point impossible. */
  private total(sum: CompiledSum, x: Float64Array, gradient?: Float64Array): number {
    frame.top = 0;
    frame.target = 0;
    try {
      if (gradient && sum.gradient) {
        clearStack();
        sum.gradient(x, gradient.fill(0));
      } else sum.density(x);
    } catch (error) {
      if (isImpossible(error)) return -Infinity;
      // An impossible value of an integer may be an index out of range. A possible one would show in the prior's draws.
      if (error instanceof IndexError && sum === this.sums.prior && this.integers.length > 0) return -Infinity;
      throw this.failure(error);
    }
    return frame.target < Infinity ? frame.target : -Infinity;
  }

  private write(steps: Steps, random: Random, out: Float64Array): void {
    frame.random = random;
    try {
      steps.write(out);
    } catch (error) {
      throw this.failure(error);
    }
  }

  private failure(error: unknown): ModelError {
    return new ModelError(`${this.program.places[frame.place] ?? this.program.name}: ${(error as Error).message}.`);
  }

  /** Counts the operations at a possible point or, if it finds none, says which statement is in the way. */
  private probe(): { cost: number; impossibleBecause?: string } {
    const { logPrior, logLikelihood } = this.posterior;
    const x = new Float64Array(this.coordinates.length);
    const random = randomStream(0, "probe");
    const density = { logPrior: 0, potential: 0 };
    for (let tries = 0; tries < PROBES; tries++) {
      this.drawMild(random, x);
      this.evaluate(x, density);
      if (density.potential === Infinity) continue;
      count.operations = FIXED_COST;
      for (const sum of Object.values(this.sums)) sum.countedDensity(x);
      return { cost: Math.round(count.operations) };
    }
    const terms = [...logPrior, ...logLikelihood];
    const steps = new Steps(terms, x.length);
    const values = new Float64Array(terms.length);
    steps.store.set(x);
    this.write(steps, random, values);
    const term = terms[values.findIndex((value) => !Number.isFinite(value))] ?? 0;
    const place = isNode(term) ? this.program.places[term.site.origin.line] : this.program.name;
    return {
      cost: FIXED_COST * terms.length,
      impossibleBecause: `${place}: the density is zero, or an argument is outside its range`,
    };
  }
}
