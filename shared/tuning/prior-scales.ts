import { ModelError } from "../errors.js";
import { Random, type RandomState } from "../math/random.js";
import { quartileDeviation, sorted } from "../math/statistics.js";
import { IMPOSSIBLE_POTENTIAL, type Target } from "../model/target.js";
import { newWalker, Path } from "../sampler/path.js";
import type { Work } from "../sampler/work.js";

const POINTS = 32;
const MAX_DRAWS = 1_000_000;
/** Past this many draws one possible point is enough. */
const PATIENCE = 10_000;

/** Whether so few draws of the prior are possible that annealing from it would not get going. Mild starts then stand in. */
export function isPriorHopeless({ drawMild }: Target, { draws }: PriorScalesState): boolean {
  return drawMild !== undefined && draws > PATIENCE;
}

/** The first task of a run: a few possible draws of the prior, for its scales. */
export interface PriorScalesState {
  random: RandomState;
  evaluations: number;
  draws: number;
  points: Float64Array[];
}

export function startPriorScales(random: RandomState): PriorScalesState {
  return { random, evaluations: 0, draws: 0, points: [] };
}

export function openPriorScales(target: Target, state: PriorScalesState): Work<PriorScalesState> {
  const random = new Random(state.random);
  const path = new Path(target, { reference: "prior" }, state.evaluations);
  const walker = newWalker(target.coordinates.length);
  return {
    advance(pause) {
      while (
        state.points.length < (state.draws < PATIENCE || (target.drawMild && state.draws < 2 * PATIENCE) ? POINTS : 1)
      ) {
        if (state.draws === MAX_DRAWS) throw noPossiblePoint(target);
        state.draws++;
        const isMild = isPriorHopeless(target, state);
        if (isMild) target.drawMild?.(random, walker.x);
        if (isMild ? path.settle(walker) : path.draw(walker, random)) state.points.push(walker.x.slice());
        if (pause()) return false;
      }
      return true;
    },
    save: () => ({ ...state, random: random.state(), evaluations: path.evaluations }),
    get evaluations() {
      return path.evaluations;
    },
  };
}

function noPossiblePoint({ prior, impossibleBecause }: Target): ModelError {
  const source = prior === "stand-in" ? "a wide starting distribution" : "the prior";
  return new ModelError(
    `No possible point was found in ${MAX_DRAWS.toLocaleString("en-US")} draws from ${source}: the log likelihood ` +
      `was -Infinity (or below -${IMPOSSIBLE_POTENTIAL}) at every one. Check that the data can occur under the model, ` +
      `and state the parameters' constraints as bounds.${impossibleBecause ? `\n  ${impossibleBecause}.` : ""}`,
  );
}

/** A guess at each coordinate's standard deviation. */
export function priorScalesOf({ points }: PriorScalesState): Float64Array {
  return points[0].map((_, k) => {
    const deviation = quartileDeviation(sorted(points.map((point) => point[k])));
    return deviation > 0 ? deviation : 1;
  });
}
