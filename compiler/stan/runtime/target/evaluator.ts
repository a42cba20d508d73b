import { ModelError } from "../../../../shared/errors.js";
import type { HeldValue } from "../../../../shared/model/target.js";
import { Resized } from "../core/assignment.js";
import { elementName } from "../core/constraints.js";
import { display } from "../core/display.js";
import { frame, Rejection } from "../core/frame.js";
import type { Parameter } from "../core/parameters.js";
import type { Value } from "../core/values.js";
import type { Univariate } from "../distributions/univariate.js";
import type { Doubt, PriorTerms } from "../prior-mass/prior-terms.js";
import { clearStack } from "../reverse/stack.js";
import { FarTails } from "./far-tails.js";
import type { Output } from "./outputs.js";
import { type Finding, startTrace, type Trace } from "./trace.js";

/** What the generator writes for a program and its data. The densities add to `frame.target`. */
export interface BoundProgram {
  parameters: Parameter[];
  /** The parameters, the transformed parameters and the generated quantities. */
  outputs: Output[];
  density(x: Float64Array): void;
  /** The same, and adds the gradient to the second array. */
  gradient?(x: Float64Array, gradient: Float64Array): void;
  noGradientsBecause?: string;
  tracedDensity(x: Float64Array): void;
  countedDensity(x: Float64Array): void;
  /**
   * Notes each parameter (its index, value, bounds, offset and multiplier), then each density whose variate is a
   * parameter (its index in `distributions`, the variate, the two ends of a truncation, and the arguments).
   */
  priors(x: Float64Array, note: (index: number, ...values: Value[]) => void): void;
  /** The program's own densities have no name here. */
  distributions: { name: string; family?: Univariate }[];
  /** Parameters that may have a prior which `priors` does not note, as in `logit(p) ~ normal(0, 1)`. */
  unclear: string[];
  /** What the mass of the prior is worked out from, or why it cannot be. */
  priorTerms: PriorTerms | Doubt;
  /** Whether data stand left of a `~` or a `|`. */
  hasObservations: boolean;
  /** Appends the outputs' values, block by block. */
  generate(x: Float64Array, values: Value[]): void;
}

export interface Traced {
  trace: Trace;
  /** NaN is kept. */
  logJoint: number;
  /** What the program threw, other than a rejection. */
  error?: unknown;
  /** Why the point is impossible, if it is. */
  reason?: Finding & { suspect: boolean };
}

/** Beyond these, a constrained value has rounded onto its bound, or a sum has lost its small terms. */
const WILD_EXPONENT = 30;
const WILD = 1e12;
const MOST_SHOWN = 12;

/** Runs a bound program, and sorts its failures into impossible points and errors. */
export class Evaluator {
  /** For each coordinate. */
  readonly names: string[] = [];
  readonly linear: boolean[] = [];
  readonly bounded: boolean[] = [];
  readonly tails: FarTails;
  private resizedAt?: number;

  constructor(
    readonly program: BoundProgram,
    readonly places: readonly string[],
  ) {
    for (const { name, shape, linear, bounded, structure, at, count } of program.parameters.toSorted(
      (a, b) => a.at - b.at,
    )) {
      for (let i = 0; i < count; i++) {
        this.names[at + i] = structure ? `${name} (coordinate ${i + 1})` : elementName(name, shape.dims, i);
        this.linear[at + i] = linear;
        this.bounded[at + i] = bounded;
      }
    }
    // A declared bound may be infinite, which only a run of the program shows.
    const { elements } = this.traced(new Float64Array(this.names.length).fill(0.5)).trace;
    const withBound: number[] = [];
    for (const { parameter, offset, lower, upper } of elements.filter(({ parameter }) => !parameter.structure)) {
      const [i, bounds] = [parameter.at + offset, [lower, upper].filter(Number.isFinite).length];
      this.linear[i] = bounds === 0;
      this.bounded[i] = bounds === 2;
      if (bounds > 0) withBound.push(i);
    }
    this.tails = new FarTails(withBound);
  }

  /** The log density of the unconstrained coordinates, with every constant. Never NaN or +∞. */
  logJoint(x: Float64Array, gradient?: Float64Array): number {
    const held = this.tails.held(x);
    if (held === x) return this.asWritten(x, gradient);
    // The line goes on with the slope that it has at the limit.
    const continued = this.tails.continued(x, held, (point) =>
      this.asWritten(point, point === held ? gradient : undefined),
    );
    return continued ?? this.asWritten(x, gradient);
  }

  private asWritten(x: Float64Array, gradient?: Float64Array): number {
    frame.top = 0;
    frame.target = 0;
    try {
      if (gradient && this.program.gradient) {
        clearStack();
        this.program.gradient(x, gradient.fill(0));
      } else this.program.density(x);
    } catch (error) {
      if (error instanceof Rejection) return -Infinity;
      if (error instanceof Resized) return this.withResizing(x, gradient);
      throw this.failure(x, error);
    }
    return frame.target < Infinity ? frame.target : this.notANumber(x);
  }

  /** Only the traced density, which is slow, lets a variable change its size. */
  private withResizing(x: Float64Array, gradient?: Float64Array): number {
    this.resizedAt = frame.place;
    gradient?.fill(0);
    const { logJoint, error } = this.traced(x);
    if (error) throw this.failure(x, error);
    return logJoint < Infinity ? logJoint : this.notANumber(x);
  }

  /** Why there are no gradients, if there are none. */
  noGradientsBecause(): string | undefined {
    if (this.resizedAt === undefined) return this.program.noGradientsBecause;
    return `${this.places[this.resizedAt]}: a variable that is declared with size 0 is given a larger value`;
  }

  /** The parameters that the quantities see at a limit. */
  heldValues(x: Float64Array): HeldValue[] {
    const held = this.tails.held(x);
    if (held === x) return [];
    return this.traced(held).trace.elements.flatMap(({ parameter, offset, value }): HeldValue[] => {
      const i = parameter.at + offset;
      if (parameter.structure || held[i] === x[i]) return [];
      return [{ name: this.names[i], limit: Number(value.toPrecision(3)), coordinates: [i], hasExactDensity: true }];
    });
  }

  traced(x: Float64Array): Traced {
    const trace = startTrace();
    trace.rounded = this.linear.some((linear, i) => Math.abs(x[i]) > (linear ? WILD : WILD_EXPONENT));
    frame.top = 0;
    frame.target = 0;
    try {
      this.program.tracedDensity(x);
    } catch (error) {
      if (!(error instanceof Rejection)) return { trace, logJoint: Number.NaN, error };
      const cause = trace.fault ? `, after ${trace.fault.text}` : "";
      const suspect = error.suspect && (trace.fault?.genuine ?? !trace.rounded);
      return { trace, logJoint: -Infinity, reason: { text: error.message + cause, place: frame.place, suspect } };
    }
    const { fault, impossibleAt = frame.place } = trace;
    const finding = frame.target < Infinity || !fault ? { text: "the density is zero", place: impossibleAt } : fault;
    const reason = Number.isFinite(frame.target) ? undefined : { ...finding, suspect: false };
    return { trace, logJoint: frame.target, reason };
  }

  /** Overflow far out in a tail makes a point impossible. Any other NaN is the program's mistake. */
  private notANumber(x: Float64Array): number {
    const value = frame.target;
    const { fault } = this.traced(x).trace;
    if (!fault?.genuine) return -Infinity;
    const advice = "Bound the parameters so that this cannot happen, or call reject() where it does";
    throw this.error(x, fault.place, `the log density is ${value}, because ${fault.text}. ${advice}`);
  }

  failure(x: Float64Array, thrown: unknown): ModelError {
    return this.error(x, frame.place, thrown instanceof Error ? thrown.message : String(thrown));
  }

  error(x: Float64Array, place: number, cause: string): ModelError {
    return new ModelError(
      `${this.places[place]}: ${cause.replace(/\.$/, "")}.\n  The parameters were ${this.describe(x)}.`,
    );
  }

  describe(x: Float64Array): string {
    const { elements } = this.traced(x).trace;
    const shown = this.program.parameters.slice(0, MOST_SHOWN).flatMap((parameter) => {
      const values = elements.filter((element) => element.parameter === parameter).map(({ value }) => value);
      return values.length === 0
        ? []
        : `${parameter.name} = ${display(parameter.shape.dims.length > 0 ? values : values[0])}`;
    });
    return (shown.join(", ") || "not yet read") + (this.program.parameters.length > MOST_SHOWN ? ", …" : "");
  }
}
