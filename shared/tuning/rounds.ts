import { streamStates } from "../math/random.js";
import { sum } from "../math/statistics.js";
import { gradientMeter } from "../model/gradient-count.js";
import type { Target } from "../model/target.js";
import { ladderCount, type MethodSettings } from "../sampler/settings.js";
import { finishWork, type Work } from "../sampler/work.js";
import { type CheckState, checkInPapersRound } from "./checks/task.js";
import { criticalPathOf, loadOf, type RoundLoad, sideBySide } from "./load.js";
import { partitionOf } from "./modes/partition.js";
import { type Adapted, adaptNrst } from "./nrpt/adapt-nrst.js";
import type { LadderPlan, LadderState } from "./nrpt/ladder.js";
import { pilotOf } from "./pilot.js";
import { closePass, type Division, openPassTask, type PassTaskState, tasksOfPass } from "./smc/passes.js";
import type { PopulationPlan, PopulationState } from "./smc/population.js";
import {
  guessPasses,
  openStageTask,
  populationPlans,
  type Stage,
  type TaskState as StageState,
  sizeOf,
  sweepEvaluations,
} from "./stages.js";
import { type Learned, nextStage, type Transition } from "./transitions.js";
import type { Tuning } from "./tuning.js";

export type TaskState = (StageState | PassTaskState) & { gradients?: number };

/** Tuning between two rounds. Each round is a set of independent tasks; stages.ts says which. */
export interface TuningState {
  round: number;
  stage: Stage["name"] | "done";
  tasks: number;
  /** A guess at the evaluations of one task. */
  taskEvaluations: number;
  /** Of the closed rounds. */
  evaluations: number;
  gradients?: number;
  criticalPath: number;
  loads?: RoundLoad[];
  /** Set while a round of populations runs pass by pass. `tasks` are then those of one pass. */
  division?: Division;
  /** How often tours have proved an earlier tuning wrong. */
  repairs: number;
  /** The one or the other. */
  underWay?: Transition;
  tuning?: Tuning;
}

type Totals = Pick<TuningState, "round" | "evaluations" | "gradients" | "criticalPath" | "loads" | "repairs">;

export function startTuning(hints: Float64Array[] = [], leads: Float64Array[] = []): TuningState {
  return {
    round: 0,
    stage: "prior scales",
    tasks: 1,
    taskEvaluations: 100,
    evaluations: 0,
    criticalPath: 0,
    repairs: 0,
    underWay: { stage: { name: "prior scales" }, learned: { hints, leads, modes: [], warnings: [] } },
  };
}

/**
 * Tuning starts again on new streams, because a tour was stuck at `point`. `spent` is the work of the tours given up.
 */
export function retune(
  previous: Tuning,
  point: Float64Array,
  spent: { evaluations: number; gradients: number; criticalPath: number },
): TuningState {
  const leads = previous.modes.map(({ anchor }) => anchor);
  return {
    ...startTuning([...(previous.hints ?? []), point], leads),
    evaluations: previous.evaluations + spent.evaluations,
    gradients: (previous.gradients ?? 0) + spent.gradients,
    criticalPath: previous.criticalPath + spent.criticalPath,
    loads: previous.loads,
    repairs: previous.repairs + 1,
  };
}

/** The plan of each population, if this round can be divided. */
export function plansOf(settings: MethodSettings, { underWay }: TuningState): PopulationPlan[] | undefined {
  return underWay && populationPlans(settings, underWay.stage);
}

/** A round of populations from its start again, to run pass by pass. That changes no bit of what it finds. */
export function divideRound(state: TuningState, plans: PopulationPlan[]): TuningState {
  return { ...state, division: { pass: 0, populations: [] }, taskEvaluations: plans[0].particles };
}

/** The next pass of a divided round, or the round after it. */
function afterPass(target: Target, settings: MethodSettings, state: TuningState, finished: TaskState[]): TuningState {
  const { division: last, ...whole } = state;
  const plans = plansOf(settings, state) as PopulationPlan[];
  const division = closePass(target, plans, last as Division, finished as PassTaskState[]);
  const tasks = tasksOfPass(plans, division);
  if (tasks === 0) return closeRound(target, settings, whole, division.populations);
  const measured = sum(finished.map(({ evaluations }) => evaluations)) / finished.length;
  const taskEvaluations = division.pass > 1 ? measured : sweepEvaluations(target);
  return { ...whole, division, tasks, taskEvaluations };
}

/** Opens one task of the current round, afresh or from a saved state. */
export function openTask(
  target: Target,
  settings: MethodSettings,
  { round, repairs, underWay, division }: TuningState,
  index: number,
  saved?: TaskState,
): Work<TaskState> {
  const phase = `tuning round ${round}${repairs > 0 ? ` of repair ${repairs}` : ""}`;
  const sinceStart = gradientMeter(target);
  const { stage } = underWay as Transition;
  const stream = streamStates(settings.seed, phase)(index);
  const plans = division && populationPlans(settings, stage);
  const work: Work<TaskState> = plans
    ? openPassTask(target, plans, division, index, stream, saved as PassTaskState | undefined)
    : openStageTask(target, settings, stage, index, stream, saved as StageState | undefined);
  // What a task works out again as it resumes was counted the first time.
  let gradients = saved?.gradients ?? sinceStart();
  return {
    advance(pause) {
      const counted = gradientMeter(target, gradients);
      const isDone = work.advance(pause);
      gradients = counted();
      return isDone;
    },
    save: () => ({ ...work.save(), gradients }),
    get evaluations() {
      return work.evaluations;
    },
  };
}

/** Plans the next round from the finished tasks of this one, given in the order of their indices. */
export function closeRound(
  target: Target,
  settings: MethodSettings,
  state: TuningState,
  finished: TaskState[],
): TuningState {
  if (state.division) return afterPass(target, settings, state, finished);
  const costs = finished.map(({ evaluations }) => evaluations);
  const load: RoundLoad = { stage: state.stage, ...loadOf(costs) };
  const plans = plansOf(settings, state);
  if (plans) {
    load.passes = sideBySide((finished as PopulationState[]).map(({ passes }) => passes));
    load.guess = guessPasses(target, plans);
  }
  const totals: Totals = {
    round: state.round + 1,
    evaluations: state.evaluations + sum(costs),
    gradients: (state.gradients ?? 0) + sum(finished.map(({ gradients = 0 }) => gradients)),
    criticalPath: state.criticalPath + criticalPathOf(load),
    loads: [...(state.loads ?? []), load],
    repairs: state.repairs,
  };
  const open = (underWay: Transition): TuningState => ({
    ...totals,
    stage: underWay.stage.name,
    ...sizeOf(target, settings, underWay.stage),
    underWay,
  });
  const { stage, learned } = state.underWay as Transition;
  if (stage.name !== "ladders") return open(nextStage(target, settings, stage, learned, finished as StageState[]));

  const ladders = finished.slice(0, ladderCount(settings)) as LadderState[];
  const doubts = (finished[ladders.length] as CheckState | undefined)?.outcome ?? [];
  const checked = { ...learned, warnings: [...learned.warnings, ...doubts] };
  const next = adaptNrst(target, settings, stage.nrpt, ladders);
  if ("plan" in next) {
    const isChecked = learned.logEvidenceFromPrior !== undefined || learned.modes.length > 0;
    const check = isChecked ? undefined : checkInPapersRound(next);
    return open({ stage: { name: "ladders", nrpt: next, check }, learned: checked });
  }
  const tuning = tuningOf(target, totals, stage.nrpt.plan, next, ladders, checked);
  return { ...totals, stage: "done", tasks: 0, taskEvaluations: 0, tuning };
}

function tuningOf(
  target: Target,
  { round, ...totals }: Totals,
  { path }: LadderPlan,
  { schedule, measurement, isSettled, tourEvaluations }: Adapted,
  ladders: LadderState[],
  { modes, search, hints, logEvidenceFromPrior, impossibleShare = 0, warnings }: Learned,
): Tuning {
  const draws = ladders.flatMap(({ pilot }) => pilot);
  const tuning: Tuning = {
    ...path,
    dimension: target.coordinates.length,
    schedule,
    barrier: measurement.barrier,
    quantityNames: [...target.quantityNames],
    pilots: target.quantityNames.map((_, q) => ({
      ...pilotOf(draws.map((values) => values[q])),
      ...(target.fixedQuantities?.has(q) && { isFixed: true }),
    })),
    modes,
    ...(search && { search }),
    ...(hints.length > 0 && { hints }),
    isSettled,
    logEvidence: {
      ...measurement.logEvidence,
      ...(logEvidenceFromPrior !== undefined && { fromPrior: logEvidenceFromPrior }),
    },
    warnings: [...target.warnings, ...warnings],
    ...(target.logPriorMass !== undefined && { logPriorMass: target.logPriorMass }),
    ...(impossibleShare > 0 && target.prior !== "stand-in" && { impossibleShare }),
    tourEvaluations,
    ...totals,
    rounds: round,
  };
  return { ...tuning, partition: partitionOf(target, tuning) };
}

/** All rounds on one thread with no store, to the same bits as a run's. */
export function tuneInMemory(target: Target, settings: MethodSettings, from = startTuning()): Tuning {
  let state = from;
  while (state.tuning === undefined) {
    const tasks = Array.from({ length: state.tasks }, (_, index) =>
      finishWork(openTask(target, settings, state, index)),
    );
    state = closeRound(target, settings, state, tasks);
  }
  return state.tuning;
}
