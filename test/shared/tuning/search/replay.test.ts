import { expect, test } from "vitest";
import { Random, streamStates } from "../../../../shared/math/random.js";
import { decode, encode } from "../../../../shared/run/stored/codec.js";
import { type Evaluate, Replay, type ReplayState } from "../../../../shared/tuning/replay.js";
import { followStarts, type StartsOutcome } from "../../../../shared/tuning/search/starts.js";
import { evaluatorOf, PRIOR_SD, shaped } from "../../../support/search.js";

const stream = streamStates(1, "replay")(0);
// Two hills, and an impossible region, so that the log holds infinities too.
const target = shaped(2, ([a, b]) => (b > 1 ? -Infinity : -((Math.abs(a) - 2) ** 2) - 4 * (b + 1) ** 2));
const terrain = { scales: Float64Array.of(PRIOR_SD, PRIOR_SD), peaks: [], waymarks: [], centers: [] };
const plan = { given: [], draws: 20, drawsPerGuided: 10, budget: Infinity };
const climbs = (evaluate: Evaluate, random: Random) => followStarts(target, terrain, plan, evaluate, random);

test("a task that is stored and resumed at every evaluation gives the plain function's bits, and repeats none", () => {
  const calls = { plain: 0, paused: 0 };
  const plain = climbs((x) => {
    calls.plain++;
    return evaluatorOf(target)(x);
  }, new Random(stream));
  expect(plain.found).toHaveLength(2);

  const counted: Pick<typeof target, "evaluate"> = {
    evaluate(x, density) {
      calls.paused++;
      target.evaluate(x, density);
    },
  };
  let work = new Replay(counted, stream, climbs);
  let pauses = 0;
  while (!work.advance(() => true)) {
    expect(calls.paused).toBe(++pauses);
    work = new Replay(counted, stream, climbs, decode(Buffer.from(encode(work.save()))) as ReplayState<StartsOutcome>);
  }
  expect(calls.paused).toBe(calls.plain);
  expect(pauses).toBe(calls.plain - 1);
  expect(encode(work.save())).toBe(encode({ evaluations: calls.plain, outcome: plain }));
});

test("a model's error is not taken for a pause", () => {
  const broken = {
    evaluate() {
      throw new Error("broken model");
    },
  };
  expect(() => new Replay(broken, stream, climbs).advance(() => true)).toThrow("broken model");
});
