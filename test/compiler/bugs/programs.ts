import { readProgram } from "../../../compiler/bugs/compile.js";
import { bugsModel } from "../../../compiler/bugs/model.js";
import { randomStream } from "../../../shared/math/random.js";
import { type Data, densityAt, type Target } from "../../../shared/model/target.js";

export const NA = Number.NaN;

/** The text is a whole program if it names its `model` block, and otherwise that block's statements. */
export function bind(text: string, data: Data = {}, monitor?: string[]): Target {
  return bugsModel(readProgram("m.bug", /\bmodel\b/.test(text) ? text : `model { ${text} }`)).bind(data, monitor);
}

export function priorDraws(target: Target, count: number): Float64Array[] {
  const random = randomStream(1, "test");
  return Array.from({ length: count }, () => {
    const x = new Float64Array(target.coordinates.length);
    target.drawPrior(random, x);
    return x;
  });
}

/** Each quantity's values at draws of the prior. */
export function priorQuantities(target: Target, count: number): Record<string, number[]> {
  const random = randomStream(2, "test");
  const rows = priorDraws(target, count).map((x) => {
    const out = new Float64Array(target.quantityNames.length);
    target.quantities(x, random, out);
    return out;
  });
  return Object.fromEntries(target.quantityNames.map((name, k) => [name, rows.map((row) => row[k])]));
}

export function meanAndError(values: number[]): [number, number] {
  const mean = values.reduce((a, b) => a + b) / values.length;
  return [mean, Math.sqrt(values.reduce((total, x) => total + (x - mean) ** 2, 0)) / values.length];
}

/** The evidence by plain Monte Carlo, with its standard error. */
export function evidenceOf(target: Target, count: number): [number, number] {
  return meanAndError(priorDraws(target, count).map((x) => Math.exp(-densityAt(target, x).potential)));
}
