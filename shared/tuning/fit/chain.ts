import { Random, type RandomState } from "../../math/random.js";
import type { Target } from "../../model/target.js";
import { Explorer, newSweepCursor, type SweepCursor } from "../../sampler/explorer.js";
import { carryKernels, type LevelKernel } from "../../sampler/kernels/table.js";
import { newWalker, Path, type PathShape, type Walker } from "../../sampler/path.js";
import type { Work } from "../../sampler/work.js";
import { packSamples } from "../smc/samples.js";

/** Sweeps that are not kept, while the chain comes down from its peak. */
const BURN_IN = 6;

/** A chain at β = 1 that shows the shape of one mode, however little mass it has. */
export interface ChainPlan {
  start: Float64Array;
  /** Gives the kernels their coordinates. */
  path: PathShape;
  kernels: LevelKernel[];
  draws: number;
}

export interface ChainState {
  random: RandomState;
  evaluations: number;
  walker?: Walker;
  sweeps: number;
  cursor: SweepCursor;
  posterior: Float64Array[];
}

export function openChain(target: Target, plan: ChainPlan, stream: RandomState, saved?: ChainState): Work<ChainState> {
  const state = saved ?? { random: stream, evaluations: 0, sweeps: 0, cursor: newSweepCursor(), posterior: [] };
  const random = new Random(state.random);
  const path = new Path(target, plan.path, state.evaluations);
  const explorer = new Explorer(path, random, state.cursor);
  const kernels = carryKernels(plan.kernels, path);
  return {
    advance(pause) {
      if (state.walker === undefined) {
        const walker = { ...newWalker(0), x: plan.start.slice() };
        if (!path.settle(walker)) return true;
        state.walker = walker;
      }
      while (state.posterior.length < plan.draws) {
        if (!explorer.sweep(state.walker, 1, kernels, pause)) return false;
        if (++state.sweeps > BURN_IN) state.posterior.push(packSamples([state.walker]));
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
