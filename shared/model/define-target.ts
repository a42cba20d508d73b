import { type InputError, ModelError, type Warning } from "../errors.js";
import { type Random, randomStream } from "../math/random.js";
import { BoundData } from "./bound-data.js";
import { type CoordinateDefinition, layOutCoordinates, requireState } from "./coordinates.js";
import { isList } from "./distributions/faults.js";
import { returnedError, showPoint, thrownError } from "./failure.js";
import { preflight, priorPoints, requireEntries } from "./preflight.js";
import { layOutQuantities, type Quantities, type QuantityLayout } from "./quantities.js";
import {
  type Coordinate,
  type Density,
  type Gradients,
  IMPOSSIBLE_POTENTIAL,
  type Model,
  type Target,
} from "./target.js";

type State = Readonly<Float64Array>;
// biome-ignore lint/suspicious/noConfusingVoidType: a function with no return statement must be accepted.
type Gradient = (x: State, out: Float64Array) => ArrayLike<number> | void;

/** The target ∝ exp(logReference − potential), reached from the reference by tempering the potential. */
export interface TargetDefinition {
  /** One exact draw from the reference. Its length is the dimension. */
  drawReference(random: Random): ArrayLike<number>;
  /** The reference's log density; -Infinity outside its support. */
  logReference(x: State): number;
  /** V, minus the log likelihood; Infinity at an impossible point. */
  potential(x: State): number;
  /**
   * The gradients of `logReference` and of `potential`: both or neither. Each adds into `out`, which starts as zeros, or
   * returns an array. A model with over 20 real coordinates and a `normalized` reference then moves by trajectories.
   */
  logReferenceGradient?: Gradient;
  potentialGradient?: Gradient;
  /** Promises that `logReference` has its constant, which lets a run try a fitted reference. @default false */
  normalized?: boolean;
  /** One entry for each coordinate. @default real coordinates named x[0], x[1], … */
  coordinates?: readonly CoordinateDefinition[];
  /** More values to estimate. `random` serves predictions. */
  quantities?(x: State, random: Random): Quantities;
  /** The change of `potential` if x[index] became `value`, where that is cheaper than the whole. */
  potentialChange?(x: State, index: number, value: number): number;
  /** The same for `logReference`. */
  logReferenceChange?(x: State, index: number, value: number): number;
  /** Replaces the built-in kernels. Moves x in place, leaving exp(logReference − beta × potential) invariant. */
  kernel?(x: Float64Array, beta: number, random: Random): void;
}

const REQUIRED = ["drawReference", "logReference", "potential"];
const OPTIONAL = [
  "normalized",
  "coordinates",
  "quantities",
  "potentialChange",
  "logReferenceChange",
  "kernel",
  "logReferenceGradient",
  "potentialGradient",
];

/** A model from the sampler's own building blocks. If it has data, give a function from the data to the blocks. */
export function defineTarget<Data = unknown>(definition: TargetDefinition | ((data: Data) => TargetDefinition)): Model {
  return {
    kind: "nrst-model",
    bind(data) {
      const bound = new BoundData(data, definition);
      return preflight(bound, () => {
        let blocks: TargetDefinition;
        try {
          blocks = typeof definition === "function" ? definition(bound.values as Data) : definition;
        } catch (error) {
          throw bound.explain(thrownError("set-up", error, ""));
        }
        requireEntries("defineTarget", blocks, REQUIRED, OPTIONAL);
        return new DefinedTarget(blocks, bound);
      });
    },
  };
}

type Change = (x: Float64Array, index: number, value: number) => number;

export class DefinedTarget implements Target {
  readonly prior: Target["prior"];
  readonly warnings: Warning[] = [];
  readonly coordinates: Coordinate[];
  readonly quantityNames: string[];
  readonly hasGradients: boolean;
  readonly potentialChange?: Change;
  readonly logPriorChange?: Change;
  readonly explore?: Target["explore"];
  private readonly integers: number[];
  private readonly layout: QuantityLayout;

  constructor(
    private readonly blocks: TargetDefinition,
    private readonly bound: BoundData,
  ) {
    const random = randomStream(0, "layout");
    this.prior = blocks.normalized === true ? "normalized" : "unnormalized";
    this.hasGradients = blocks.potentialGradient !== undefined;
    if (this.hasGradients !== (blocks.logReferenceGradient !== undefined)) {
      throw new ModelError("defineTarget needs both logReferenceGradient and potentialGradient, or neither.");
    }
    this.coordinates = this.attempt("drawReference", [], () =>
      layOutCoordinates(blocks.drawReference(random), blocks.coordinates),
    );
    this.integers = [...this.coordinates.keys()].filter((k) => this.coordinates[k].kind === "integer");
    if (priorPoints(this).next().done) {
      throw new ModelError("logReference is -Infinity at every draw of drawReference. They must be one distribution.");
    }
    const names = this.coordinates.map(({ name }) => name);
    this.layout = layOutQuantities(names, priorPoints(this), (x) =>
      this.attempt("quantities", x, () => this.derive(x, random)),
    );
    this.quantityNames = this.layout.names;
    if (blocks.potentialChange) this.potentialChange = (x, index, value) => this.changeOfPotential(x, index, value);
    if (blocks.logReferenceChange) this.logPriorChange = (x, index, value) => this.changeOfLogPrior(x, index, value);
    if (blocks.kernel) {
      this.explore = (x, beta, stream) =>
        this.attempt("kernel", x, () => {
          blocks.kernel?.(x, beta, stream);
          requireState(x, this.coordinates);
        });
    }
  }

  drawPrior(random: Random, x: Float64Array): void {
    this.attempt("drawReference", [], () => {
      const draw = this.blocks.drawReference(random);
      requireState(draw, this.coordinates);
      x.set(draw);
    });
  }

  evaluate(x: Float64Array, density: Density, gradients?: Gradients): void {
    density.logPrior = this.logPrior(x);
    density.potential = density.logPrior > -Infinity ? this.potential(x) : Infinity;
    if (gradients === undefined || !(density.potential < IMPOSSIBLE_POTENTIAL)) return;
    this.gradient("logReferenceGradient", x, gradients.logPrior);
    this.gradient("potentialGradient", x, gradients.potential);
  }

  logPrior(x: Float64Array): number {
    let logDensity: number;
    try {
      logDensity = this.blocks.logReference(x);
    } catch (error) {
      throw this.failure("logReference", error, x);
    }
    if (typeof logDensity === "number" && logDensity < Infinity) return logDensity;
    throw this.badNumber("logReference", logDensity, x);
  }

  potential(x: Float64Array): number {
    let potential: number;
    try {
      // Through `call`, so that the user's loop is compiled outside this try block, as in defineModel.
      potential = this.blocks.potential.call(this.blocks, x);
    } catch (error) {
      throw this.failure("potential", error, x);
    }
    if (typeof potential === "number" && potential > -Infinity) return potential;
    throw this.badNumber("potential", potential, x);
  }

  quantities(x: Float64Array, random: Random, out: Float64Array): void {
    out.set(x);
    this.attempt("quantities", x, () => this.layout.write(this.derive(x, random), out));
  }

  private gradient(part: "logReferenceGradient" | "potentialGradient", x: Float64Array, out: Float64Array): void {
    let returned: unknown;
    out.fill(0);
    try {
      returned = this.blocks[part]?.call(this.blocks, x, out);
    } catch (error) {
      throw this.failure(part, error, x);
    }
    if (isList(returned) && returned !== out) {
      if (returned.length !== out.length) {
        throw new ModelError(`${part} returned ${returned.length} numbers, but there are ${out.length} coordinates.`);
      }
      out.set(returned as ArrayLike<number>);
    }
    for (const k of this.integers) out[k] = 0;
  }

  private changeOfPotential(x: Float64Array, index: number, value: number): number {
    let change: unknown;
    try {
      change = this.blocks.potentialChange?.(x, index, value);
    } catch (error) {
      throw this.failure("potentialChange", error, x);
    }
    if (typeof change === "number" && change > -Infinity) return change;
    throw this.badNumber("potentialChange", change, x, index, value);
  }

  private changeOfLogPrior(x: Float64Array, index: number, value: number): number {
    let change: unknown;
    try {
      change = this.blocks.logReferenceChange?.(x, index, value);
    } catch (error) {
      throw this.failure("logReferenceChange", error, x);
    }
    if (typeof change === "number" && change < Infinity) return change;
    throw this.badNumber("logReferenceChange", change, x, index, value);
  }

  private derive(x: Float64Array, random: Random): unknown {
    return this.blocks.quantities ? this.blocks.quantities(x, random) : {};
  }

  private attempt<T>(part: string, x: ArrayLike<number>, action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw this.failure(part, error, x);
    }
  }

  private failure(part: string, error: unknown, x: ArrayLike<number>): InputError {
    return this.bound.explain(thrownError(part, error, this.showPoint(x)));
  }

  private badNumber(
    part: "logReference" | "potential" | "potentialChange" | "logReferenceChange",
    returned: unknown,
    x: Float64Array,
    index = -1,
    value = 0,
  ): InputError {
    const move = index < 0 ? "" : `; moving ${this.coordinates[index].name} to ${value}`;
    const call = (state: State): unknown => this.blocks[part]?.(state, index, value);
    return this.bound.explain(returnedError(part, returned, this.showPoint(x) + move, call, x));
  }

  private showPoint(x: ArrayLike<number>): string {
    return x.length === 0
      ? ""
      : showPoint(
          this.coordinates.map(({ name }) => name),
          x,
        );
  }
}
