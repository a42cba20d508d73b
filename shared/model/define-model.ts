import { type InputError, ModelError, type Warning } from "../errors.js";
import { type Random, randomStream } from "../math/random.js";
import { BoundData } from "./bound-data.js";
import { type CustomSite, customIn, customPriorWarnings, type WithCustomSites } from "./custom-sites.js";
import { withoutMathRandom } from "./determinism.js";
import { lastZero, show } from "./distributions/faults.js";
import { returnedError, showPoint, thrownError } from "./failure.js";
import { heldValues } from "./held-values.js";
import { preflight, priorPoints, requireEntries } from "./preflight.js";
import { type Draw, PriorProgram } from "./prior-program.js";
import { layOutQuantities, type Quantities, type QuantityLayout } from "./quantities.js";
import { type Coordinate, type Density, type HeldValue, MAX_QUANTITIES, type Model } from "./target.js";

export interface ModelDefinition<Parameters, Data> {
  /** Draws every parameter, and returns whatever the other functions need. */
  prior(draw: Draw, data: Data): Parameters;
  /** The log likelihood, with its constants if the evidence matters; -Infinity at an impossible point. */
  logLikelihood(parameters: Parameters, data: Data): number;
  /** More values to estimate. `random` serves predictions. */
  quantities?(parameters: Parameters, data: Data, random: Random): Quantities;
}

/** A model from its prior and its likelihood. */
export function defineModel<Parameters, Data = unknown>(definition: ModelDefinition<Parameters, Data>): Model {
  return {
    kind: "nrst-model",
    bind(data) {
      requireEntries("defineModel", definition, ["prior", "logLikelihood"], ["quantities"]);
      const bound = new BoundData(data, definition);
      const target = preflight(bound, () => new ModelTarget(definition, bound));
      target.warnings.push(...withoutMathRandom(() => customPriorWarnings(target)));
      return target;
    },
  };
}

/** The state's layout is learnt from one draw of the prior. A draw may overflow, so up to this many are tried. */
const LAYOUT_TRIES = 200;

export class ModelTarget<Parameters, Data> implements WithCustomSites {
  readonly prior = "normalized";
  readonly warnings: Warning[] = [];
  readonly coordinates: Coordinate[];
  readonly quantityNames: string[];
  readonly fixedQuantities: ReadonlySet<number>;
  private readonly data: Data;
  private readonly program: PriorProgram<Parameters, Data>;
  private readonly layout: QuantityLayout;
  /** What the prior last returned. */
  private parameters = undefined as Parameters;

  constructor(
    private readonly definition: ModelDefinition<Parameters, Data>,
    private readonly bound: BoundData,
  ) {
    this.data = bound.values as Data;
    this.program = new PriorProgram(definition, this.data);
    this.layOut();
    const parameterNames = this.program.valueNames();
    this.coordinates = this.program.sites.flatMap((site) => site.coordinates);
    const isFixed = this.program.sites.flatMap((site) => site.isFixed);
    this.fixedQuantities = new Set([...isFixed.keys()].filter((q) => isFixed[q]));
    const random = randomStream(0, "quantity names");
    this.layout = layOutQuantities(parameterNames, priorPoints(this), (x) => this.derive(x, random));
    this.quantityNames = this.layout.names;
  }

  /** Learns the sites from the first draw that the prior allows. */
  private layOut(): void {
    const random = randomStream(0, "layout");
    const x = new Float64Array(MAX_QUANTITIES);
    let fault: Error | undefined;
    const onImpossible = (name: string): void => {
      fault = new Error(show(name));
    };
    for (let i = 0; i < LAYOUT_TRIES; i++) {
      this.program.sites.length = 0;
      try {
        this.program.run(x, { random, layOut: true, onImpossible });
      } catch (error) {
        this.priorFailed(error, x);
      }
      if (Number.isFinite(this.program.logDensity)) return;
    }
    throw new ModelError(
      `None of ${LAYOUT_TRIES} draws from the prior was usable; the last failed at ${fault?.message}. ` +
        "A prior needs finite bounds and parameters, a scale above 0, and some probability between the bounds of a truncation.",
      { cause: fault },
    );
  }

  get impossibleBecause(): string | undefined {
    const [x] = priorPoints(this);
    lastZero.family = "";
    if (this.potential(x) < Infinity || lastZero.family === "") return undefined;
    return `At one of them, ${lastZero.family}(…) had a density of zero at ${lastZero.x}`;
  }

  drawPrior(random: Random, x: Float64Array): void {
    try {
      this.program.run(x, { random });
    } catch (error) {
      this.priorFailed(error, x);
    }
  }

  evaluate(x: Float64Array, density: Density): void {
    density.logPrior = this.logPrior(x);
    density.potential = density.logPrior > -Infinity ? this.potential(x) : Infinity;
  }

  logPrior(x: Float64Array): number {
    try {
      this.parameters = this.program.run(x);
    } catch (error) {
      this.priorFailed(error, x);
    }
    const logDensity = this.program.logDensity;
    return logDensity < Infinity ? logDensity : -Infinity;
  }

  heldValues(x: Float64Array): HeldValue[] {
    const values: number[] = [];
    try {
      this.program.run(x, { values });
    } catch (error) {
      this.priorFailed(error, x);
    }
    return heldValues(this.program.sites, values);
  }

  overflowingParameter(x: Float64Array): string | undefined {
    let first: string | undefined;
    const onImpossible = (name: string): void => {
      first = name;
    };
    try {
      this.program.run(x, { onImpossible });
    } catch (error) {
      this.priorFailed(error, x);
    }
    return first;
  }

  customSites(x: Float64Array): CustomSite[] {
    const sites: CustomSite[] = [];
    this.inPrior(x, () =>
      this.program.run(x, {
        onDraw(name, distribution) {
          const custom = customIn(distribution);
          if (custom) sites.push({ name, custom });
        },
      }),
    );
    return sites;
  }

  inPrior<T>(x: Float64Array, action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw this.failure("prior", error, x);
    }
  }

  /** Uses the parameters that `logPrior` has just worked out for the same x. */
  potential(x: Float64Array): number {
    let logLikelihood: number;
    try {
      // `call` stops V8 from inlining the user's loop into this try block, where it would allocate on every row.
      logLikelihood = this.definition.logLikelihood.call(this.definition, this.parameters, this.data);
    } catch (error) {
      throw this.failure("logLikelihood", error, x);
    }
    if (typeof logLikelihood === "number" && logLikelihood < Infinity) return 0 - logLikelihood;
    throw this.badLikelihood(logLikelihood, x);
  }

  quantities(x: Float64Array, random: Random, out: Float64Array): void {
    const values: number[] = [];
    const derived = this.derive(x, random, values);
    out.set(values);
    try {
      this.layout.write(derived, out);
    } catch (error) {
      throw this.failure("quantities", error, x);
    }
  }

  private derive(x: Float64Array, random: Random, values?: number[]): unknown {
    try {
      const parameters = this.program.run(x, { values });
      return this.definition.quantities ? this.definition.quantities(parameters, this.data, random) : {};
    } catch (error) {
      throw this.failure("quantities", error, x);
    }
  }

  /** After an impossible draw the prior runs on with stand-in values, and what it then throws is no fault. */
  private priorFailed(error: unknown, x: Float64Array): void {
    if (Number.isFinite(this.program.logDensity)) throw this.failure("prior", error, x);
  }

  private failure(part: string, error: unknown, x: Float64Array): InputError {
    return this.bound.explain(thrownError(part, error, this.showPoint(x)));
  }

  private badLikelihood(returned: unknown, x: Float64Array): InputError {
    const call = (parameters: Parameters): number => this.definition.logLikelihood(parameters, this.data);
    return this.bound.explain(returnedError("logLikelihood", returned, this.showPoint(x), call, this.program.run(x)));
  }

  showPoint(x: Float64Array): string {
    const values: number[] = [];
    try {
      this.program.run(x, { values });
    } catch {
      // The prior is what failed: show the parameters that it had drawn by then.
    }
    const names = this.program.sites.flatMap((site) => site.valueNames);
    return showPoint(names, values);
  }
}
