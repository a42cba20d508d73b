// Times one example, given as JSON on standard input.
import { readFileSync } from "node:fs";
import { randomStream } from "../../shared/math/random.js";
import { defineTarget } from "../../shared/model/index.js";
import { type Data, densityAt, type Target } from "../../shared/model/target.js";
import { loadModel } from "../../shared/run/model/bundle.js";
import { type Columns, HAND_WRITTEN } from "./hand-written.js";

const POINTS = 256;
const ROUNDS = 1000;
const PASSES = 1;

const density = { logPrior: Number.NaN, potential: Number.NaN };

function evaluate(target: Target, x: Float64Array): number {
  target.evaluate(x, density);
  return density.logPrior - density.potential;
}

function nanoseconds(target: Target, points: Float64Array[]): number {
  const start = performance.now();
  let possible = 0;
  for (let pass = 0; pass < PASSES; pass++) for (const x of points) if (evaluate(target, x) > -Infinity) possible++;
  return ((performance.now() - start) * 1e6) / possible;
}

/** Nanoseconds an evaluation, for a compiled example and for its hand-written twin. */
function measure({ name, code, data }: { name: string; code: string; data: Data }): [number, number] {
  const model = loadModel(code).bind(data);
  const random = randomStream(1, "evaluation");
  // Every coordinate changes from one point to the next, so nothing remembered from the last evaluation helps.
  const points: Float64Array[] = [];
  while (points.length < POINTS) {
    const x = new Float64Array(model.coordinates.length);
    model.drawPrior(random, x);
    if (densityAt(model, x).potential < 1e30) points.push(x);
  }
  const hand = defineTarget((columns: Columns) => ({
    ...HAND_WRITTEN[name](columns),
    drawReference: () => points[0],
  })).bind(data);
  for (const x of points) {
    const [ours, theirs] = [evaluate(model, x), evaluate(hand, x)];
    if (!(Math.abs(ours - theirs) <= 1e-6 * (1 + Math.abs(ours))))
      throw new Error(`${name}: ${ours} against ${theirs}`);
  }
  // The round with the median ratio, of many short ones: whatever else the machine does slows both halves of a round.
  const rounds = Array.from({ length: ROUNDS }, (): [number, number] => [
    nanoseconds(model, points),
    nanoseconds(hand, points),
  ]);
  return rounds.sort(([a, b], [c, d]) => a / b - c / d)[ROUNDS / 2];
}

console.log(JSON.stringify(measure(JSON.parse(readFileSync(0, "utf8")))));
