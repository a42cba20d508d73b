import { bernoulli, defineModel, type Model, normal, uniform } from "../../shared/model/index.js";
import { type Landscape, termsByPattern } from "./landscape.js";

/**
 * A landscape as a model with the parameters `x0`, `x1`, … and `flag0`, …. The quantity `inMode` draws a term by its
 * share of the likelihood and compares it with each of `probes`, so its means are exactly those modes' weights.
 */
export function modelOf(landscape: Landscape, probes: number[], onEvaluation?: () => void): Model {
  const { prior, origin, unit, chances } = landscape;
  const groups = termsByPattern(landscape);
  const priors = origin.map((at, j) => (prior === "box" ? uniform(at - unit[j], at + unit[j]) : normal(at, unit[j])));
  const names = origin.map((_, j) => `x${j}`);
  const flags = chances.map((chance) => bernoulli(chance));
  const flagNames = chances.map((_, f) => `flag${f}`);
  const t = new Float64Array(origin.length);
  const standardized = (x: number[]): Float64Array => {
    for (let j = 0; j < t.length; j++) t[j] = (x[j] - origin[j]) / unit[j];
    return t;
  };
  return defineModel({
    prior(draw) {
      const x: number[] = [];
      for (let j = 0; j < names.length; j++) x.push(draw(names[j], priors[j]));
      let pattern = 0;
      for (let f = 0; f < flags.length; f++) pattern += draw(flagNames[f], flags[f]) << f;
      return { x, pattern };
    },
    logLikelihood({ x, pattern }) {
      onEvaluation?.();
      return groups[pattern].terms.logSum(standardized(x));
    },
    quantities({ x, pattern }, _, random) {
      const { indices, terms } = groups[pattern];
      const logSum = terms.logSum(standardized(x));
      let k = 0;
      for (let left = random.uniform(); k < terms.count - 1; k++) {
        left -= Math.exp(terms.logs[k] - logSum);
        if (left < 0) break;
      }
      return { inMode: probes.map((mode) => mode === indices[k]) };
    },
  });
}
