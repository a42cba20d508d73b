// Chains warm up, the dependences are found, and each mode's component is refined. Then climbs look for other modes,
// whose chains go the same way.
import { sum } from "../../math/statistics.js";
import { FEW_PARAMETERS } from "../../model/gradient-count.js";
import type { Target } from "../../model/target.js";
import { type MethodSettings, needsPrior } from "../../sampler/settings.js";
import type { ReplayState } from "../replay.js";
import type { HamiltonianChainState } from "./chain.js";
import { addSummit, type ClimbsState } from "./climbs.js";
import { type DependenceState, type Structure, structureOf } from "./dependences.js";
import { cloudOf, thin } from "./draws.js";
import type { FitState, ModeFit } from "./fit/component.js";
import { areApart } from "./grouping.js";
import { blockOf, type LanczosState, rotated } from "./lanczos.js";
import { dropLight, pool, rankByMass } from "./pooling.js";
import { NO_SEARCH, nextClimbs } from "./reach.js";
import { type Explored, nextDraws, withFit } from "./refinement.js";
import { cloudsToGroup, type Step, type Survey, type SurveyTaskState } from "./survey.js";

/** Up to this many parameters, annealing and slices can still take over a model that trajectories do not suit. */
const MAX_FALLBACK_DIMENSION = 200;
const WARM_UP = { chains: 6, stepSize: 0.3, dropped: 48, kept: 32, triesMild: false };
const REFINING = { chains: 8, dropped: 6, stepSize: 0.3 };
/** Trajectories do not suit a model if its edges cut them to under this share of their length. */
const LEAST_CLEARANCE = 0.15;
export const MAX_MODES = 12;
/** The summits from which chains run in one round, and the most that wait. */
const SUMMITS = { tried: 4, waiting: 32 };

/** How a survey ends: with its modes fitted, or in favour of annealing and slices. */
export type SurveyOutcome = { finished: Survey } | "unsuited";

export function suitsTrajectories(target: Target, settings: MethodSettings, isPriorHopeless = false): boolean {
  const { coordinates, hasGradients, prior, explore } = target;
  return (
    hasGradients === true &&
    prior !== "unnormalized" &&
    explore === undefined &&
    !needsPrior(settings) &&
    coordinates.every(({ kind }) => kind !== "circular") &&
    coordinates.some(({ kind }) => kind === "real") &&
    coordinates.length > (isPriorHopeless ? 0 : FEW_PARAMETERS)
  );
}

/** `possible` are draws of the prior. After a repair, `leads` are the modes known and `hints` where tours were stuck. */
export function startSurvey(
  scales: Float64Array,
  possible: Float64Array[],
  leads: Float64Array[],
  hints: Float64Array[],
): Survey {
  const mild = Array.from({ length: WARM_UP.chains }, (_, c) => ({
    ...WARM_UP,
    start: possible[c % possible.length],
    triesMild: true,
  }));
  const chains = [...[...leads, ...hints].map((start) => ({ ...WARM_UP, start })), ...mild];
  return {
    step: { name: "chains", chains },
    scales,
    modes: [],
    negligible: [],
    search: NO_SEARCH,
    leastRounds: 1 + 2 * hints.length,
  };
}

/** Takes in a round's tasks, and plans the next round or ends the survey. */
export function closeSurveyRound(
  target: Target,
  settings: MethodSettings,
  survey: Survey,
  tasks: SurveyTaskState[],
): Survey | SurveyOutcome {
  const { step } = survey;
  const canFallBack = survey.scales.length <= MAX_FALLBACK_DIMENSION;
  switch (step.name) {
    case "chains": {
      const chains = tasks as HamiltonianChainState[];
      const clearance = Math.max(...chains.map((chain) => chain.clearance));
      if (canFallBack && survey.search.searches === 0 && clearance < LEAST_CLEARANCE) return "unsuited";
      const { survey: known, fresh } = afterChains(survey, step, chains);
      const clouds = cloudsToGroup(known, fresh);
      if (fresh.length > 0 && clouds.some((cloud) => areApart(cloud, clouds[0])))
        return { ...known, step: { name: "grouping", fresh } };
      return afterGrouping(target, settings, pool(known, fresh, new Array(clouds.length).fill(0)));
    }
    case "grouping":
      return afterGrouping(
        target,
        settings,
        pool(survey, step.fresh, (tasks[0] as ReplayState<number[]>).outcome as number[]),
      );
    case "dependences": {
      const structure = structureOf(tasks as DependenceState[]);
      const block = blockOf(target, structure);
      return block ? { ...survey, structure, step: { name: "rotation", block } } : toFits({ ...survey, structure });
    }
    case "rotation":
      return toFits({
        ...survey,
        structure: rotated(survey.structure as Structure, step.block, tasks[0] as LanczosState),
      });
    case "fits": {
      const modes = survey.modes.map((mode, m) => {
        const task = tasks[step.modes.indexOf(m)] as FitState | undefined;
        return task ? withFit(mode, task.outcome as ModeFit, settings, survey.leastRounds) : mode;
      });
      const weighed = rankByMass(survey, modes);
      if (weighed.modes.length > MAX_MODES && canFallBack) return "unsuited";
      return weighed.modes.every(({ isFinal }) => isFinal) ? toSearch(target, settings, weighed) : toChains(weighed);
    }
    case "climbs":
      return toSearch(target, settings, afterClimbs(survey, tasks as ClimbsState[]));
  }
}

/** Each chain stands for itself until it is grouped, since it may have left the mode in which it started. */
function afterChains(
  survey: Survey,
  step: Step & { name: "chains" },
  chains: HamiltonianChainState[],
): { survey: Survey; fresh: Explored[] } {
  const fresh = chains.map(({ draws, stepSize }, c): Explored => {
    const { mode, hits = Infinity } = step.chains[c];
    const before = mode === undefined ? { hits, rounds: 0, steadyRounds: 0 } : survey.modes[mode];
    return { ...before, draws, cloud: cloudOf(draws), stepSize };
  });
  return dropLight({ ...survey, modes: survey.modes.filter(({ isFinal }) => isFinal) }, fresh);
}

function afterGrouping(target: Target, settings: MethodSettings, survey: Survey): Survey | SurveyOutcome {
  return survey.modes.every(({ isFinal }) => isFinal) ? toSearch(target, settings, survey) : toFits(survey);
}

function toFits(survey: Survey): Survey {
  if (!survey.structure) return { ...survey, step: { name: "dependences" } };
  return { ...survey, step: { name: "fits", modes: [...survey.modes.keys()].filter((m) => !survey.modes[m].isFinal) } };
}

function toChains(survey: Survey): Survey {
  const chains = survey.modes.flatMap((explored, mode) => {
    if (explored.isFinal) return [];
    const kept = Math.ceil(nextDraws(explored) / REFINING.chains);
    const stepSize = Math.max(explored.stepSize, REFINING.stepSize);
    return thin(explored.draws, REFINING.chains).map(({ x }) => ({
      start: x,
      triesMild: false,
      stepSize,
      dropped: REFINING.dropped,
      kept,
      mode,
    }));
  });
  const modes = survey.modes.map((mode) => (mode.isFinal ? mode : { ...mode, draws: [] }));
  return { ...survey, modes, step: { name: "chains", chains } };
}

function afterClimbs(survey: Survey, tasks: ClimbsState[]): Survey {
  const { search } = survey;
  const queue = search.queue.map((summit) => ({ ...summit }));
  for (const summit of tasks.flatMap(({ summits }) => summits))
    addSummit(queue, summit, survey.modes[0].cloud.sd, SUMMITS.waiting);
  return {
    ...survey,
    modes: survey.modes.map((mode, m) => ({ ...mode, hits: mode.hits + sum(tasks.map(({ hits }) => hits[m])) })),
    search: {
      searches: search.searches + 1,
      starts: search.starts + sum(tasks.map(({ begun }) => begun)),
      settled: search.settled + sum(tasks.map(({ settled }) => settled)),
      queue,
      modesAtSearch: survey.modes.length,
      modesAtChains: 0,
    },
  };
}

/** Every known mode is final. Chains run from the waiting summits while they find modes that matter, and so do searches. */
function toSearch(target: Target, settings: MethodSettings, survey: Survey): Survey | SurveyOutcome {
  const { search, modes } = survey;
  if (modes.length > MAX_MODES) return { finished: survey };
  const tried = search.queue.slice(0, SUMMITS.tried);
  if (tried.length > 0 && modes.length > search.modesAtChains) {
    const settled = search.settled + sum(tried.map(({ draws }) => draws));
    return {
      ...survey,
      search: { ...search, settled, queue: search.queue.slice(tried.length), modesAtChains: modes.length },
      step: { name: "chains", chains: tried.map(({ x, hits }) => ({ ...WARM_UP, start: x, hits })) },
    };
  }
  const climbs = nextClimbs(target, settings, search, modes.length);
  return climbs ? { ...survey, step: { name: "climbs", ...climbs } } : { finished: survey };
}
