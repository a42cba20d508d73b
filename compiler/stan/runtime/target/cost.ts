import { type Random, randomStream } from "../../../../shared/math/random.js";
import { sum } from "../../../../shared/math/statistics.js";
import { frame } from "../core/frame.js";
import type { Evaluator } from "./evaluator.js";
import { count, TRANSCENDENTAL } from "./work.js";

/** The steps of an ODE vary from point to point. */
const POINTS = 8;
/** The call and the stand-in's density. */
const FIXED = 40;

/** The mean number of operations in an evaluation, at fixed draws. Those that stop early count only if all do. */
export function meanCost({ program, linear }: Evaluator, draw: (random: Random, x: Float64Array) => void): number {
  const random = randomStream(0, "cost");
  const x = new Float64Array(linear.length);
  const finished: number[] = [];
  const stopped: number[] = [];
  for (let k = 0; finished.length < POINTS && k < 4 * POINTS; k++) {
    draw(random, x);
    frame.top = 0;
    frame.nearLimit = "";
    count.operations = 0;
    try {
      program.countedDensity(x);
      finished.push(count.operations);
    } catch {
      // A solver that gives up has done the most work of all.
      (frame.nearLimit ? finished : stopped).push(count.operations);
    }
  }
  const counts = finished.length > 0 ? finished : stopped;
  const transforms = sum(linear.map((isLinear) => (isLinear ? 4 : 2 * TRANSCENDENTAL)));
  return Math.round(FIXED + transforms + sum(counts) / counts.length);
}
