import { defineTarget, normal, type Random, type TargetDefinition } from "../../shared/model/index.js";

// The paper's toy: x ~ N(0, 2² I) in 3 dimensions, observed at 2 with unit noise. Its whole path is normal.
const variance = (beta: number) => 1 / (beta + 1 / 4);

export const exactLogZ = (beta: number) =>
  3 * (-0.5 * beta * Math.log(2 * Math.PI) - 0.5 * Math.log(1 + 4 * beta) - (2 * beta) / (1 + 4 * beta));

export const exactDraw = (beta: number, random: Random) =>
  Array.from({ length: 3 }, () => 2 * beta * variance(beta) + Math.sqrt(variance(beta)) * random.normal());

export const potential = (x: Iterable<number>) =>
  -[...x].reduce((sum, value) => sum + normal(value, 1).logDensity(2), 0);

export const exactKernel = (x: Float64Array, beta: number, random: Random) => x.set(exactDraw(beta, random));

/** The toy as a target, with any further blocks of `defineTarget`. */
export const gaussianWith = (blocks: Partial<TargetDefinition> = {}) =>
  defineTarget({
    normalized: true,
    drawReference: (random) => exactDraw(0, random),
    logReference: (x) => x.reduce((sum, value) => sum + normal(0, 2).logDensity(value), 0),
    potential,
    ...blocks,
  }).bind({});
