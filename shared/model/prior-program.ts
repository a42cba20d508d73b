import type { Random } from "../math/random.js";
import {
  type Distribution,
  doubles,
  drawCoordinate,
  type LogDensityAccumulator,
  Multivariate,
  rowsOf,
  type Univariate,
} from "./distributions/distribution.js";
import { show } from "./distributions/faults.js";
import { changedDraws, misuse, nextSite, requireDistribution, requireSameKind, type Site } from "./sites.js";

/** Declares a parameter with its prior, and gives its value. With a length, it gives that many independent ones. */
export interface Draw {
  <Value>(name: string, distribution: Distribution<Value>): Value;
  <Value>(name: string, distribution: Distribution<Value>, length: number): Value[];
}

type Value = number | number[] | number[][] | number[][][];

/** Extra work for one run of the prior. The sampler's evaluations ask for none, and take a faster path. */
interface RunOptions {
  /** Draws each coordinate before reading it. */
  random?: Random;
  /** Receives the parameters' values, before the user's code can change them. */
  values?: number[];
  /** Adds sites as they are met. */
  layOut?: boolean;
  /** Told of the first draw that makes the point impossible. */
  onImpossible?: (name: string) => void;
  /** Told of every draw. */
  onDraw?: (name: string, distribution: Univariate | Multivariate) => void;
}

/** The array to hand out again, or a new one if the user's code has changed its length. */
function intact(array: number[], length: number): number[] {
  return array.length === length ? array : doubles(length);
}

/**
 * The user's `prior`, run as a function of the sampler's state: `draw` reads the next coordinates and adds up their
 * log density. It is one function for every kind of run, so that the compiler can inline it into the user's code.
 */
export class PriorProgram<Parameters, Data> implements LogDensityAccumulator {
  readonly sites: Site[] = [];
  logDensity = Number.NaN;
  private next = 0;
  private x: Float64Array = new Float64Array(0);
  private options: RunOptions | undefined = undefined;
  private readonly draw: Draw = PriorProgram.drawOf(this);

  constructor(
    private readonly definition: { prior(draw: Draw, data: Data): Parameters },
    private readonly data: Data,
  ) {}

  /** Runs the prior at x. Its log density is left in `logDensity`. */
  run(x: Float64Array, options?: RunOptions): Parameters {
    this.x = x;
    this.options = options;
    this.next = 0;
    this.logDensity = 0;
    const parameters = this.definition.prior(this.draw, this.data);
    if (this.next !== this.sites.length) throw changedDraws(this.sites[this.next]);
    return parameters;
  }

  private static drawOf(program: PriorProgram<unknown, unknown>): Draw {
    return function draw(name: string, distribution: Univariate, length?: number): Value {
      if (program.options !== undefined) {
        // biome-ignore lint/complexity/noArguments: tells an undefined length from none, with no rest array to allocate
        return program.drawWithOptions(program.options, name, distribution, length, arguments.length);
      }
      const site = program.enter(name, length);
      return site.scalar
        ? distribution.constrain(program.x[site.offset], program)
        : program.readArray(site, distribution);
    } as Draw;
  }

  private enter(name: string, length: number | undefined): Site {
    const site = this.sites[this.next++];
    if (site === undefined || site.name !== name || site.length !== length) throw changedDraws(site, name, length);
    return site;
  }

  private readArray(site: Site, given: Univariate | Multivariate): Value {
    if (site.size !== undefined) return this.readMultivariate(site, site.size, given as Multivariate);
    const distribution = given as Univariate;
    if (site.numbers.length !== site.length) site.numbers = doubles(site.coordinates.length);
    const { numbers, offset } = site;
    if (distribution.constrainEach !== undefined) distribution.constrainEach(this.x, offset, numbers, this);
    else for (let i = 0; i < numbers.length; i++) numbers[i] = distribution.constrain(this.x[offset + i], this);
    return numbers;
  }

  private readMultivariate(site: Site, size: number, distribution: Multivariate): Value {
    if (distribution.size !== size) requireSameKind(site, distribution);
    const { side } = distribution;
    if (site.length === undefined) {
      site.numbers = intact(site.numbers, size);
      distribution.constrain(this.x, site.offset, site.numbers, this);
      return side === undefined ? site.numbers : rowsOf(site.numbers, side);
    }
    // A new outer array, in case the user's code has reordered or repeated the rows of the last.
    const rows = site.rows.map((row, i) => {
      site.rows[i] = intact(row, size);
      distribution.constrain(this.x, site.offset + i * distribution.dimension, site.rows[i], this);
      return site.rows[i];
    });
    return side === undefined ? rows : rows.map((entries) => rowsOf(entries, side));
  }

  private drawWithOptions(
    options: RunOptions,
    name: string,
    given: unknown,
    length: number | undefined,
    arity: number,
  ): Value {
    if (options.layOut) this.sites.push(nextSite(this.sites, name, given, length, arity));
    const site = this.enter(name, length);
    const distribution = requireDistribution(name, given);
    options.onDraw?.(name, distribution);
    if (options.random) this.sample(site, distribution, options.random);
    const possible = Number.isFinite(this.logDensity);
    const value = site.scalar
      ? (distribution as Univariate).constrain(this.x[site.offset], this)
      : this.readArray(site, distribution);
    if (possible && !Number.isFinite(this.logDensity)) options.onImpossible?.(name);
    if (options.values) append(options.values, value);
    return value;
  }

  private sample(site: Site, distribution: Univariate | Multivariate, random: Random): void {
    requireSameKind(site, distribution);
    const end = site.offset + site.coordinates.length;
    if (distribution instanceof Multivariate) {
      for (let i = site.offset; i < end; i += distribution.dimension)
        this.x.set(distribution.sampleCoordinates(random), i);
      return;
    }
    for (let i = site.offset; i < end; i++) {
      const coordinate = drawCoordinate(distribution, random);
      // A degenerate distribution, such as one with an infinite mean and sd, may give NaN.
      this.x[i] = Number.isNaN(coordinate) ? Infinity : coordinate;
    }
  }

  /** The names of the parameters' numbers. Refuses a prior that draws none, or one name twice. */
  valueNames(): string[] {
    if (this.sites.every((site) => site.coordinates.length === 0)) {
      throw misuse('The prior draws no parameter. Declare each with draw, as in draw("mu", normal(0, 1)).');
    }
    const names = this.sites.flatMap((site) => site.valueNames);
    const twice = firstRepeated(this.sites.map((site) => site.name)) ?? firstRepeated(names);
    if (twice !== undefined) {
      throw misuse(
        `The prior draws ${show(twice)} twice. Give each draw its own name, or draw an array with a length.`,
      );
    }
    return names;
  }
}

function append(values: number[], value: Value): void {
  if (typeof value === "number") values.push(value);
  else for (const element of value) append(values, element);
}

export function firstRepeated(names: readonly string[]): string | undefined {
  const seen = new Set<string>();
  return names.find((name) => seen.size === seen.add(name).size);
}
