import { sum } from "../../math/statistics.js";
import { dot } from "../../math/vectors.js";
import type { ComponentShape } from "../../sampler/references/component.js";
import type { IntegerTable } from "../../sampler/references/integer-table.js";
import { type AnyComponent, componentOf, isConditional } from "../../sampler/references/mixture.js";

/** An integer counts as at least this wide, so that no valley parts neighbouring values. */
const MIN_INTEGER_SD = 0.5;

/** Holds an integer coordinate to `lower` ≤ value < `upper`. */
export interface Range {
  coordinate: number;
  lower: number;
  upper: number;
}

/** The values that an integer was seen to take within some ranges, and their share of all that it took. */
interface Seen {
  coordinate: number;
  values: number[];
  share: number;
  mean: number;
  sd: number;
}

function seenWithin({ coordinate, values: all, cumulative }: IntegerTable, ranges: readonly Range[]): Seen {
  const own = ranges.filter((range) => range.coordinate === coordinate);
  const kept = [...all.keys()].filter((i) => own.every(({ lower, upper }) => lower <= all[i] && all[i] < upper));
  const total = (term: (value: number) => number): number =>
    sum(kept.map((i) => (cumulative[i] - (i > 0 ? cumulative[i - 1] : 0)) * term(all[i])));
  const share = total(() => 1);
  const mean = total((value) => value) / share;
  const sd = Math.max(MIN_INTEGER_SD, Math.sqrt(total((value) => (value - mean) ** 2) / share));
  return { coordinate, values: kept.map((i) => all[i]), share, mean, sd };
}

/** The real coordinates follow an integer only as far as it was seen to go. */
function held({ values }: Seen, value: number): number {
  return Math.min(values[values.length - 1], Math.max(values[0], value));
}

/**
 * A component of a mixture, or the part of it within some ranges, as a normal in its standard coordinates z. Integers
 * are taken as real numbers, and come last in z. The heavy tails are left out, since they are no part of the posterior.
 */
export class Hill {
  readonly integers: Seen[];
  /** Its share of the posterior. */
  readonly share: number;
  readonly top: Float64Array;
  /**
   * The log of its share over its mean width: the height of its profile along a typical line. The density itself would
   * not do, since in many dimensions it makes a peak of any narrow part, such as the neck of a funnel.
   */
  readonly height: number;
  private readonly component: AnyComponent;
  private readonly knownDeviations: Float64Array | undefined;
  private readonly reals: Float64Array;
  private readonly point: Float64Array;

  constructor(shape: ComponentShape, share: number, ranges: readonly Range[] = []) {
    this.component = componentOf(shape);
    this.knownDeviations = isConditional(shape) ? shape.scale : undefined;
    this.reals = new Float64Array(this.component.size);
    this.point = new Float64Array(shape.center.length);
    this.integers = shape.tables.map((table) => seenWithin(table, ranges));
    this.share = this.integers.reduce((product, seen) => product * seen.share, share);
    this.top = shape.center.slice();
    this.place(new Float64Array(this.top.length), this.top);
    const logWidths = [
      this.component.logJacobian,
      ...shape.conditionals.map(({ coordinate, logScale }) => Math.log(shape.scale[coordinate]) + logScale.intercept),
      ...this.integers.map(({ sd }) => Math.log(sd)),
    ];
    this.height = Math.log(this.share) - sum(logWidths) / this.top.length;
  }

  /** Writes the point that z stands for into x. */
  place(z: Float64Array, x: Float64Array): void {
    const { integers, reals } = this;
    for (let j = 0; j < reals.length; j++) reals[j] = z[j];
    const integerAt = ({ mean, sd }: Seen, i: number): number => mean + sd * z[reals.length + i];
    for (let i = 0; i < integers.length; i++) x[integers[i].coordinate] = held(integers[i], integerAt(integers[i], i));
    this.component.place(reals, x);
    for (let i = 0; i < integers.length; i++) x[integers[i].coordinate] = integerAt(integers[i], i);
  }

  /** Writes x's standard coordinates into z, and returns their sum of squares. */
  standardize(x: Float64Array, z: Float64Array): number {
    const { integers, reals, point } = this;
    point.set(x);
    for (let i = 0; i < integers.length; i++) {
      const { coordinate, mean, sd } = integers[i];
      z[reals.length + i] = (x[coordinate] - mean) / sd;
      point[coordinate] = held(integers[i], x[coordinate]);
    }
    this.component.logDensity(point, reals);
    z.set(reals);
    return dot(z, z);
  }

  /** Roughly the standard deviation of each coordinate, from a step each way along every standard axis. */
  deviations(): Float64Array {
    if (this.knownDeviations) return this.knownDeviations;
    const { top } = this;
    const [z, x, squares] = [0, 1, 2].map(() => new Float64Array(top.length));
    for (let j = 0; j < z.length; j++) {
      for (const step of [-1, 1]) {
        z[j] = step;
        this.place(z, x);
        for (let k = 0; k < x.length; k++) squares[k] += (x[k] - top[k]) ** 2 / 2;
      }
      z[j] = 0;
    }
    return squares.map(Math.sqrt);
  }
}
