/** Exact answers for models that are linear and normal once two scales are given, by quadrature over those two. */
import type { Data } from "../../shared/model/target.js";

/** The model at given scales, with all else integrated out. */
export interface Conditional {
  /** The joint density of the data and the two scales. */
  logDensity: number;
  /** Numbers of which every posterior mean at these scales is a linear function. */
  summary(): number[];
}

export interface LinearGivenScales {
  program: string;
  data: Data;
  /** One for each part of the posterior, such as each sign of a parameter whose size is a scale. */
  branches: ((first: number, second: number) => Conditional)[];
  /** The means by name that follow from a summary. */
  meansOf(summary: number[]): Record<string, number>;
}

export const LOG_TWO_PI = Math.log(2 * Math.PI);

export const logNormal = (x: number, mean: number, variance: number): number =>
  -0.5 * (LOG_TWO_PI + Math.log(variance) + (x - mean) ** 2 / variance);

export const logHalfNormal = (x: number, sd: number): number => Math.LN2 + logNormal(x, 0, sd * sd);

/** Data as a person would have recorded them. */
export const recorded = (value: number): number => Number(value.toFixed(3)) + 0;

/** `name[1]`, `name[2]`, … with these values. */
export function entries(name: string, values: ArrayLike<number>): Record<string, number> {
  return Object.fromEntries(Array.from(values, (value, i) => [`${name}[${i + 1}]`, value]));
}

type Range = [lower: number, upper: number];

/** Of each scale: ten sds of the widest prior. */
const WIDEST: Range = [0, 20];
/** Points this many nats below the highest add nothing. */
const NEGLIGIBLE = 25;
const NARROWINGS = 3;

/**
 * The midpoint rule, on a grid in the two scales that is narrowed to where the mass lies. The density is smooth and even
 * in each scale, so the rule converges fast even where there is mass at zero.
 */
export function integrate(
  { branches, meansOf }: LinearGivenScales,
  points = 64,
): { logEvidence: number; means: Record<string, number> } {
  let box = [WIDEST, WIDEST];
  for (let pass = 0; ; pass++) {
    const steps = box.map(([lower, upper]) => (upper - lower) / points);
    const [across, up] = box.map(([lower], k) =>
      Array.from({ length: points }, (_, i) => lower + (i + 0.5) * steps[k]),
    );
    const grid = across.flatMap((u) =>
      up.flatMap((v) =>
        branches.map((given) => {
          const at = (): Conditional => given(u, v);
          return { place: [u, v], at, height: at().logDensity };
        }),
      ),
    );
    const top = grid.reduce((most, { height }) => Math.max(most, height), -Infinity);
    const kept = grid.filter(({ height }) => height > top - NEGLIGIBLE);
    if (pass < NARROWINGS) {
      box = steps.map((step, k): Range => {
        const places = kept.map(({ place }) => place[k]).sort((a, b) => a - b);
        return [Math.max(WIDEST[0], places[0] - 2 * step), places[places.length - 1] + 2 * step];
      });
      continue;
    }
    const mass = kept.reduce((total, { height }) => total + Math.exp(height - top), 0);
    const mean: number[] = [];
    for (const { at, height } of kept) {
      const weight = Math.exp(height - top) / mass;
      at()
        .summary()
        .forEach((value, i) => {
          mean[i] = (mean[i] ?? 0) + weight * value;
        });
    }
    return { logEvidence: top + Math.log(mass * steps[0] * steps[1]), means: meansOf(mean) };
  }
}
