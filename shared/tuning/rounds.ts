import { streamStates } from "../math/random.js";
import { sum } from "../math/statistics.js";
import type { Target } from "../model/target.js";
import { ladderCount, type MethodSettings, needsPrior } from "../sampler/settings.js";
import { finishWork, type Work } from "../sampler/work.js";
import { type Adapted, adaptNrst, type NrptRound } from "./nrpt/adapt-nrst.js";
import { startFromPrior, startFromSearch } from "./nrpt/first-round.js";
import { Ladder, type LadderState, startLadder } from "./nrpt/ladder.js";
import { pilotOf } from "./pilot.js";
import { openPriorScales, type PriorScalesState, priorScalesOf, startPriorScales } from "./prior-scales.js";
import { closeSearch, type Search, type SearchOutcome, startSearch } from "./smc/plan.js";
import { Population } from "./smc/population.js";
import { type PopulationState, startPopulation } from "./smc/state.js";
import type { Tuning } from "./tuning.js";

/** For guessing a task's length: the evaluations of one slice update, and the steps of a search. */
const UPDATE_EVALUATIONS = 3.5;
const GUESSED_STEPS = { prior: 16, fitted: 2 };

/** Tuning between two rounds. It goes prior scales → search (several rounds) → ladders (doubling rounds) → done. */
export interface TuningState {
  round: number;
  stage: "prior scales" | "search" | "ladders" | "done";
  /** The independent tasks of this round. */
  tasks: number;
  /** A guess at the evaluations of one task. */
  taskEvaluations: number;
  /** Of the closed rounds. */
  evaluations: number;
  criticalPath: number;
  /** How often tours have proved an earlier tuning wrong. */
  repairs: number;
  /** The points at which those tours were stuck. */
  hints?: Float64Array[];
  search?: Search;
  nrpt?: NrptRound;
  found?: Pick<SearchOutcome, "modes" | "logEvidenceFromPrior">;
  tuning?: Tuning;
}

export type TaskState = PriorScalesState | PopulationState | LadderState;

type Totals = Pick<TuningState, "round" | "evaluations" | "criticalPath" | "repairs" | "hints">;

export function startTuning(): TuningState {
  return {
    round: 0,
    stage: "prior scales",
    tasks: 1,
    taskEvaluations: 100,
    evaluations: 0,
    criticalPath: 0,
    repairs: 0,
  };
}

/** Tuning starts again on new streams, because a tour was stuck at `point`. `spent` is the work of the tours given up. */
export function retune(
  previous: Tuning,
  point: Float64Array,
  spent: { evaluations: number; criticalPath: number },
): TuningState {
  return {
    ...startTuning(),
    evaluations: previous.evaluations + spent.evaluations,
    criticalPath: previous.criticalPath + spent.criticalPath,
    repairs: previous.repairs + 1,
    hints: [...(previous.hints ?? []), point],
  };
}

/** Opens one task of the current round, afresh or from a saved state. */
export function openTask(
  target: Target,
  settings: MethodSettings,
  { round, repairs, tasks, search, nrpt }: TuningState,
  index: number,
  saved?: TaskState,
): Work<TaskState> {
  const random = streamStates(
    settings.seed,
    `tuning round ${round}${repairs > 0 ? ` of repair ${repairs}` : ""}`,
  )(index);
  if (nrpt) {
    return new Ladder(
      target,
      nrpt.plan,
      index,
      saved?.kind === "ladder" ? saved : startLadder(target, nrpt.plan, random),
    );
  }
  if (search) {
    const plan = { ...search.plan, rareModes: search.plan.rareModes.filter((_, k) => k % tasks === index) };
    return new Population(target, plan, saved?.kind === "population" ? saved : startPopulation(target, plan, random));
  }
  return openPriorScales(target, saved?.kind === "prior scales" ? saved : startPriorScales(random));
}

/** Plans the next round from the finished tasks of this one, given in the order of their indices. */
export function closeRound(
  target: Target,
  settings: MethodSettings,
  state: TuningState,
  finished: TaskState[],
): TuningState {
  const costs = finished.map(({ evaluations }) => evaluations);
  const totals: Totals = {
    round: state.round + 1,
    evaluations: state.evaluations + sum(costs),
    criticalPath: state.criticalPath + Math.max(...costs),
    repairs: state.repairs,
    ...(state.hints && { hints: state.hints }),
  };
  if (state.nrpt) {
    const ladders = finished.filter((task) => task.kind === "ladder");
    const next = adaptNrst(target, settings, state.nrpt, ladders);
    if ("plan" in next) return runningLadders(target, totals, next, settings, state.found);
    const tuning = tuningOf(target, totals, state.nrpt, next, ladders, state.found);
    return { ...totals, stage: "done", tasks: 0, taskEvaluations: 0, tuning };
  }
  if (state.search) {
    const populations = finished.filter((task) => task.kind === "population");
    const next = closeSearch(target, settings, state.search, populations);
    if ("plan" in next) return searching(target, totals, next, settings);
    const { modes, logEvidenceFromPrior } = next;
    return runningLadders(target, totals, startFromSearch(target, next, settings), settings, {
      modes,
      logEvidenceFromPrior,
    });
  }
  const scales = priorScalesOf(finished.filter((task) => task.kind === "prior scales")[0]);
  if (settings.tuning === "paper" && needsPrior(settings)) {
    return runningLadders(target, totals, startFromPrior(target, scales, settings), settings);
  }
  return searching(target, totals, startSearch(target, settings, scales), settings);
}

function searching(target: Target, totals: Totals, search: Search, settings: MethodSettings): TuningState {
  const { particles, snapshots, path } = search.plan;
  const updates = 2 * target.coordinates.length * particles * (snapshots + GUESSED_STEPS[path.reference]);
  return {
    ...totals,
    stage: "search",
    tasks: ladderCount(settings),
    taskEvaluations: UPDATE_EVALUATIONS * updates,
    search,
  };
}

function runningLadders(
  target: Target,
  totals: Totals,
  nrpt: NrptRound,
  settings: MethodSettings,
  found?: TuningState["found"],
): TuningState {
  const { scans, kernels } = nrpt.plan;
  const taskEvaluations = UPDATE_EVALUATIONS * scans * (kernels.length - 1) * target.coordinates.length;
  return { ...totals, stage: "ladders", tasks: ladderCount(settings), taskEvaluations, nrpt, ...(found && { found }) };
}

function tuningOf(
  target: Target,
  { round, ...totals }: Totals,
  { plan }: NrptRound,
  { schedule, measurement, isSettled, tourEvaluations }: Adapted,
  ladders: LadderState[],
  found: TuningState["found"],
): Tuning {
  const draws = ladders.flatMap(({ pilot }) => pilot);
  return {
    ...plan.path,
    dimension: target.coordinates.length,
    schedule,
    barrier: measurement.barrier,
    quantityNames: [...target.quantityNames],
    pilots: target.quantityNames.map((_, q) => ({
      ...pilotOf(draws.map((values) => values[q])),
      ...(target.fixedQuantities?.has(q) && { isFixed: true }),
    })),
    modes: found?.modes ?? [],
    isSettled,
    logEvidence: { ...measurement.logEvidence, ...(found && { fromPrior: found.logEvidenceFromPrior }) },
    warnings: [...target.warnings],
    tourEvaluations,
    ...totals,
    rounds: round,
  };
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
