import { randomStream } from "../../../../shared/math/random.js";
import { type Draw, defineModel, normal } from "../../../../shared/model/index.js";
import type { Data, Target } from "../../../../shared/model/target.js";

export type Loose = Record<string, never>;

export const flat = (prior: (draw: Draw) => unknown) => defineModel({ prior, logLikelihood: () => 0 }).bind({});
export const oneNormal = (draw: Draw) => draw("x", normal(0, 1));
export const withLikelihood = (logLikelihood: (x: number, data: Loose) => unknown, data: Data = {}) =>
  defineModel({ prior: oneNormal, logLikelihood: logLikelihood as () => number }).bind(data);

export function valuesAt(target: Target, x: ArrayLike<number>): number[] {
  const out = new Float64Array(target.quantityNames.length);
  target.quantities(Float64Array.from(x), randomStream(1, "quantities"), out);
  return [...out];
}

export function potentialAt(target: Target, ...x: number[]): number {
  target.logPrior(Float64Array.from(x));
  return target.potential(Float64Array.from(x));
}

export function priorDraws(target: Target, count: number): Float64Array[] {
  const random = randomStream(1, "prior");
  return Array.from({ length: count }, () => {
    const x = new Float64Array(target.coordinates.length);
    target.drawPrior(random, x);
    return x;
  });
}
