import type { RandomState } from "../math/random.js";
import { sum } from "../math/statistics.js";
import type { Target } from "../model/target.js";
import { stepsOf } from "../sampler/kernels/hamiltonian/adaptation.js";
import { ladderCount, type MethodSettings, populationCount } from "../sampler/settings.js";
import type { Work } from "../sampler/work.js";
import { type CheckPlan, type CheckState, openCheck } from "./checks/task.js";
import { type ChainPlan, type ChainState, openChain } from "./fit/chain.js";
import { followNeck, type NeckPiece, type NeckPlan } from "./fit/neck.js";
import type { ChosenPath, FitRound, Groundwork } from "./fit/rounds.js";
import { openSurveyTask, type Survey, type SurveyTaskState, sizeOfSurvey } from "./hamiltonian/survey.js";
import type { PassGuess } from "./load.js";
import type { NrptRound } from "./nrpt/adapt-nrst.js";
import { Ladder, type LadderState, startLadder } from "./nrpt/ladder.js";
import { openPriorScales, type PriorScalesState, startPriorScales } from "./prior-scales.js";
import { Replay, type ReplayState } from "./replay.js";
import { runSearchTask, type Search, type SearchTaskOutcome } from "./search/rounds.js";
import { Population, type PopulationPlan, type PopulationState } from "./smc/population.js";

/** For guessing a task's length: the evaluations of one slice update, and the steps of an annealing. */
const UPDATE_EVALUATIONS = 3.5;
const GUESSED_STEPS = { prior: 16, fitted: 2 };

/** What a round of tuning does, in the order in which the stages come. Most take several rounds. */
export type Stage =
  | { name: "prior scales" }
  /** For a large model with gradients, in place of the next five. */
  | { name: "survey"; survey: Survey }
  | { name: "annealing"; scales: Float64Array; plan: PopulationPlan }
  | { name: "search"; search: Search; groundwork: Groundwork }
  | { name: "chains"; chains: ChainPlan[]; groundwork: Groundwork }
  | { name: "fit"; fit: FitRound }
  | { name: "necks"; necks: NeckPlan[]; chosen: ChosenPath }
  /** With `check`, one more task follows the ladders' own. */
  | { name: "ladders"; nrpt: NrptRound; check?: CheckPlan };

/** A task's state: that of the kind of task that its stage and its index call for. */
export type TaskState =
  | PriorScalesState
  | SurveyTaskState
  | PopulationState
  | ReplayState<SearchTaskOutcome>
  | ChainState
  | ReplayState<NeckPiece[]>
  | LadderState
  | CheckState;

/** The plan of each task, in a round whose tasks are all populations. */
export function populationPlans(settings: MethodSettings, stage: Stage): PopulationPlan[] | undefined {
  const each = (plan: PopulationPlan): PopulationPlan[] => Array(populationCount(settings)).fill(plan);
  if (stage.name === "annealing") return each(stage.plan);
  if (stage.name !== "fit") return undefined;
  const { plan, priorPlan, hasFresh } = stage.fit;
  return hasFresh ? [...each(plan), ...each(priorPlan)] : each(plan);
}

/** A guess at the evaluations of one sweep of slice updates. */
export const sweepEvaluations = ({ coordinates }: Target): number => UPDATE_EVALUATIONS * coordinates.length;

/** A guess at the passes of a population over its particles. */
const guessedPasses = ({ snapshots, path }: PopulationPlan): number => snapshots + GUESSED_STEPS[path.reference];

export function guessPasses(target: Target, plans: PopulationPlan[]): PassGuess {
  const moves = sum(plans.map((plan) => plan.particles * guessedPasses(plan)));
  const passes = Math.max(...plans.map(guessedPasses));
  // A move is a sweep, and as much again along directions.
  const evaluations = 2 * sweepEvaluations(target) * moves;
  return { tasks: plans.length, evaluations, passes, particles: Math.ceil(moves / passes) };
}

/** The number of a round's tasks, and a guess at the evaluations of one. */
export function sizeOf(
  target: Target,
  settings: MethodSettings,
  stage: Stage,
): { tasks: number; taskEvaluations: number } {
  const sweep = sweepEvaluations(target);
  const ladders = ladderCount(settings);
  switch (stage.name) {
    case "prior scales":
      return { tasks: 1, taskEvaluations: 100 };
    case "survey":
      return sizeOfSurvey(stage.survey);
    case "annealing":
    case "fit": {
      const { tasks, evaluations } = guessPasses(target, populationPlans(settings, stage) as PopulationPlan[]);
      return { tasks, taskEvaluations: evaluations / tasks };
    }
    case "search": {
      const { starts, toWeigh, startCost } = stage.search;
      return {
        tasks: starts.length + toWeigh.length,
        taskEvaluations: startCost * Math.max(1, starts.at(-1)?.draws ?? 0),
      };
    }
    case "chains":
      return { tasks: stage.chains.length, taskEvaluations: sweep * stage.chains[0].draws };
    case "necks":
      return {
        tasks: stage.necks.length,
        taskEvaluations: stage.necks[0].sections * (target.coordinates.length + 4) ** 2,
      };
    case "ladders": {
      const { scans, betas, kernels } = stage.nrpt.plan;
      const trajectory = kernels[kernels.length - 1].find((kernel) => kernel.name === "hamiltonian");
      const scan = trajectory ? stepsOf(trajectory).steps + 2 : sweep;
      return { tasks: ladders + (stage.check ? 1 : 0), taskEvaluations: scan * scans * (betas.length - 1) };
    }
  }
}

/** Opens one task of a round on its random stream, afresh or from a saved state. */
export function openStageTask(
  target: Target,
  settings: MethodSettings,
  stage: Stage,
  index: number,
  stream: RandomState,
  saved?: TaskState,
): Work<TaskState> {
  switch (stage.name) {
    case "prior scales":
      return openPriorScales(target, (saved as PriorScalesState | undefined) ?? startPriorScales(stream));
    case "survey":
      return openSurveyTask(target, stage.survey, index, stream, saved as SurveyTaskState | undefined);
    case "annealing":
      return new Population(target, stage.plan, stream, saved as PopulationState | undefined);
    case "search":
      return new Replay(
        target,
        stream,
        (evaluate, random) => runSearchTask(target, stage.search, index, evaluate, random),
        saved as ReplayState<SearchTaskOutcome> | undefined,
      );
    case "chains":
      return openChain(target, stage.chains[index], stream, saved as ChainState | undefined);
    case "fit": {
      const plan = index < populationCount(settings) ? stage.fit.plan : stage.fit.priorPlan;
      return new Population(target, plan, stream, saved as PopulationState | undefined);
    }
    case "necks":
      return new Replay(
        target,
        stream,
        (evaluate) => followNeck(target, stage.necks[index], evaluate),
        saved as ReplayState<NeckPiece[]> | undefined,
      );
    case "ladders": {
      if (stage.check && index === ladderCount(settings))
        return openCheck(target, stage.check, stream, saved as CheckState | undefined);
      const { plan } = stage.nrpt;
      return new Ladder(target, plan, index, (saved as LadderState | undefined) ?? startLadder(target, plan, stream));
    }
  }
}
