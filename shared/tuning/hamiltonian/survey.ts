// Tuning for a model with gradients and many parameters: what a round's tasks are. transitions.ts says which comes next.
import type { RandomState } from "../../math/random.js";
import type { Target } from "../../model/target.js";
import type { Work } from "../../sampler/work.js";
import { Replay, type ReplayState } from "../replay.js";
import { HamiltonianChain, type HamiltonianChainPlan, type HamiltonianChainState } from "./chain.js";
import { Climbs, type ClimbsState } from "./climbs.js";
import {
  type DependencePlan,
  type DependenceState,
  dependenceTasks,
  openDependences,
  type Structure,
} from "./dependences.js";
import type { Cloud } from "./draws.js";
import { ComponentFit, type FitState, type ModeFit } from "./fit/component.js";
import { groupClouds } from "./grouping.js";
import { Lanczos, type LanczosState } from "./lanczos.js";
import type { ClimbsBudget, SearchTally } from "./reach.js";
import type { Explored } from "./refinement.js";

/** For guessing a task's length, in evaluations. */
const GUESSED = { trajectory: 12, start: 150, fit: 1000, few: 100 };

export type Step =
  /** A chain moves in the fit of the mode that it names, or else warms up. */
  | {
      name: "chains";
      chains: (Omit<HamiltonianChainPlan, "shape" | "scales" | "known"> & { mode?: number; hits?: number })[];
    }
  /** Sorts new chains into the modes, and into new ones. */
  | { name: "grouping"; fresh: Explored[] }
  | { name: "dependences" }
  | { name: "rotation"; block: number[] }
  | { name: "fits"; modes: number[] }
  | ({ name: "climbs" } & ClimbsBudget);

export interface Survey {
  step: Step;
  /** The prior's. */
  scales: Float64Array;
  /** Those that may matter, the heaviest first once they are fitted, and where the negligible ones lie. */
  modes: Explored[];
  negligible: Cloud[];
  structure?: Structure;
  search: SearchTally;
  /** The fewest rounds of refinement, which repairs raise. */
  leastRounds: number;
}

export type SurveyTaskState =
  HamiltonianChainState | ReplayState<number[]> | DependenceState | LanczosState | FitState | ClimbsState;

export function sizeOfSurvey({ step, scales }: Survey): { tasks: number; taskEvaluations: number } {
  switch (step.name) {
    case "chains": {
      const [{ dropped, kept }] = step.chains;
      return { tasks: step.chains.length, taskEvaluations: GUESSED.trajectory * (dropped + kept) };
    }
    case "grouping":
      return { tasks: 1, taskEvaluations: GUESSED.few };
    case "dependences":
      return { tasks: dependenceTasks(scales.length), taskEvaluations: GUESSED.few };
    case "rotation":
      return { tasks: 1, taskEvaluations: step.block.length };
    case "fits":
      return { tasks: step.modes.length, taskEvaluations: GUESSED.fit };
    case "climbs":
      return { tasks: step.draws.length, taskEvaluations: Math.max(step.evaluations, GUESSED.start * step.draws[0]) };
  }
}

/** The clouds that a round of grouping sorts, the known ones first. */
export function cloudsToGroup({ modes }: Survey, fresh: Explored[]): Cloud[] {
  return [...modes, ...fresh].map(({ cloud }) => cloud);
}

export function openSurveyTask(
  target: Target,
  survey: Survey,
  index: number,
  stream: RandomState,
  saved?: SurveyTaskState,
): Work<SurveyTaskState> {
  const { step, scales, modes, structure } = survey;
  switch (step.name) {
    case "chains": {
      const chain = step.chains[index];
      const shape = chain.mode === undefined ? undefined : modes[chain.mode].fit?.shape;
      const plan = { ...chain, shape, known: modes.map(({ cloud }) => cloud), scales: shape?.scale ?? scales };
      return new HamiltonianChain(target, plan, stream, saved as HamiltonianChainState | undefined);
    }
    case "grouping": {
      const clouds = cloudsToGroup(survey, step.fresh);
      const known = clouds.length - step.fresh.length;
      return new Replay(
        target,
        stream,
        (evaluate) => groupClouds(target, clouds, known, evaluate),
        saved as ReplayState<number[]> | undefined,
      );
    }
    case "dependences": {
      const { draws, cloud } = modes[0];
      const plan: DependencePlan = { draws: [draws[0], draws[draws.length >> 1]], heldSd: cloud.heldSd };
      return openDependences(target, plan, index, saved as DependenceState | undefined);
    }
    case "rotation": {
      const plan = { block: step.block, x: modes[0].draws[0].x, heldSd: modes[0].cloud.heldSd };
      return new Lanczos(target, plan, stream, saved as LanczosState | undefined);
    }
    case "fits":
      return new ComponentFit(
        target,
        { ...modes[step.modes[index]], structure: structure as Structure },
        stream,
        saved as FitState | undefined,
      );
    case "climbs": {
      const [{ fit, cloud }] = modes;
      const known = [...modes.map((mode) => mode.cloud), ...survey.negligible];
      const plan = {
        shape: (fit as ModeFit).shape,
        heldSd: cloud.heldSd,
        known,
        guides: modes.length,
        draws: step.draws[index],
        evaluations: step.evaluations,
      };
      return new Climbs(target, plan, stream, saved as ClimbsState | undefined);
    }
  }
}
