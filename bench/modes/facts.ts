import { randomStream } from "../../shared/math/random.js";
import { type Answers, answersOf } from "./answers.js";
import { basinsOf } from "./basins.js";
import { generate, type Kind } from "./generate.js";
import type { Landscape } from "./landscape.js";

/** A mode of this weight matters, and a run of ordinary length that has found it visits it many times. */
export const WEIGHT_THAT_MATTERS = 0.01;
const MAX_PROBES = 10;

/** A mode whose weight a run is asked for, which shows whether the run found it. */
export interface Probe {
  mode: number;
  weight: number;
  basin: number;
  basinError: number;
}

/** What is known of a problem before any run. */
export interface Facts extends Kind {
  /** The smallest basin of a mode that matters, or 1 if none does. */
  smallestBasin: number;
  /** The modes with smaller basins than this are too light to matter even when taken together. */
  neededBasin: number;
  probes: Probe[];
}

export interface Generated {
  landscape: Landscape;
  answers: Answers;
  facts: Facts;
}

export function problemAt(seed: number, index: number): Generated {
  const { kind, landscape } = generate(seed, index);
  const answers = answersOf(landscape);
  const ascending = basinsOf(randomStream(seed, "basins", index), landscape)
    .map(({ share, error }, mode) => ({ mode, weight: answers.weights[mode], basin: share, basinError: error }))
    .sort((a, b) => a.basin - b.basin);
  const heavy = ascending.filter(({ weight }) => weight >= WEIGHT_THAT_MATTERS);
  let last = 0;
  for (let mass = ascending[0].weight; mass < WEIGHT_THAT_MATTERS; mass += ascending[last].weight) last++;
  const spaced = (_: unknown, i: number): Probe => heavy[Math.round((i * (heavy.length - 1)) / (MAX_PROBES - 1))];
  const probes =
    kind.modes === 1 ? [] : heavy.length <= MAX_PROBES ? heavy : Array.from({ length: MAX_PROBES }, spaced);
  const facts = { ...kind, smallestBasin: heavy[0]?.basin ?? 1, neededBasin: ascending[last].basin, probes };
  return { landscape, answers, facts };
}
