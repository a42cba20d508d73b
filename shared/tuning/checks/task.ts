// The checks of the posterior run as one more task of a round of ladders, so that they cost a run no round of its own.

import type { Warning } from "../../errors.js";
import type { RandomState } from "../../math/random.js";
import type { Target } from "../../model/target.js";
import type { Work } from "../../sampler/work.js";
import type { NrptRound } from "../nrpt/adapt-nrst.js";
import { Replay, type ReplayState } from "../replay.js";
import { type CheckPlan, checkPosterior } from "./check-posterior.js";
import { evaluateOrZero } from "./forgiving.js";

export type { CheckPlan };
export type CheckState = ReplayState<Warning[]>;

/** These many draws give a share to within 3 points. Every task of the round loads them, so a large model has fewer. */
const MOST_DRAWS = 256;
const LEAST_DRAWS = 32;
const MOST_NUMBERS = 50_000;

/** The check of the first round of ladders. `isFlat` is what the search saw, if one ran. */
export function checkOfDraws(samples: Float64Array[], isFlat = true): CheckPlan {
  const affordable = Math.max(LEAST_DRAWS, Math.floor(MOST_NUMBERS / samples[0].length));
  const count = Math.min(samples.length, MOST_DRAWS, affordable);
  const draws = Array.from({ length: count }, (_, k) => samples[Math.floor((k * samples.length) / count)].slice());
  return { draws, mayBeConstant: isFlat };
}

/** The paper's tuning has no annealing. Its last round is checked instead, on the one draw that each ladder holds. */
export function checkInPapersRound({ isFinal, plan }: NrptRound): CheckPlan | undefined {
  if (!isFinal) return undefined;
  return { draws: plan.starts.map((levels) => levels[levels.length - 1].slice()), mayBeConstant: true };
}

export function openCheck(target: Target, plan: CheckPlan, stream: RandomState, saved?: CheckState): Work<CheckState> {
  return new Replay(
    { evaluate: (x, density) => evaluateOrZero(target, x, density) },
    stream,
    // The checks hold several densities at once, and `evaluate` writes them all into one object.
    (evaluate, random) => checkPosterior(target, (x) => ({ ...evaluate(x) }), plan, random),
    saved,
  );
}
