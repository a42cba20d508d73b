import type { Warning } from "../errors.js";
import { sum } from "../math/statistics.js";
import type { Target } from "../model/target.js";
import type { MixtureShape } from "../sampler/references/mixture.js";
import { type MethodSettings, needsPrior, populationCount } from "../sampler/settings.js";
import { checkOfDraws } from "./checks/task.js";
import type { ChainState } from "./fit/chain.js";
import type { Mode } from "./fit/mixture.js";
import { coverNecks, type NeckPiece, planNecks } from "./fit/neck.js";
import {
  type ChosenPath,
  closeFitRound,
  type Groundwork,
  planChains,
  priorPathWithJumps,
  startFitting,
} from "./fit/rounds.js";
import { finishSurvey } from "./hamiltonian/finish.js";
import type { Survey, SurveyTaskState } from "./hamiltonian/survey.js";
import { closeSurveyRound, MAX_MODES, startSurvey, suitsTrajectories } from "./hamiltonian/transitions.js";
import { startFromAnnealing, startFromPrior } from "./nrpt/first-round.js";
import { isPriorHopeless, type PriorScalesState, priorScalesOf } from "./prior-scales.js";
import type { ReplayState } from "./replay.js";
import { searchBudget } from "./search/budget.js";
import { closeSearchRound, type SearchOutcome, type SearchTaskOutcome, startSearch } from "./search/rounds.js";
import { offFitWarning, unseenModesWarning } from "./search/warnings.js";
import { annealingOf, drawsOf, planFromPrior, refuseRunaway } from "./smc/annealing.js";
import type { PopulationState } from "./smc/population.js";
import { unpackSamples } from "./smc/samples.js";
import type { Stage, TaskState } from "./stages.js";
import { evidenceSlack, type SearchReach } from "./tuning.js";

/** The search climbs from this many particles of each population from the prior. */
const PARTICLES_CLIMBED = 4;

/** What the stages so far have learned that the tuning keeps. */
export interface Learned {
  /** Points that an earlier tuning of this run knew or that its tours found. */
  leads: Float64Array[];
  hints: Float64Array[];
  search?: SearchReach;
  /** Whether the search met one value of the likelihood only. */
  isFlat?: boolean;
  modes: Mode[];
  logEvidenceFromPrior?: number;
  /** The share of the prior's draws that were impossible. */
  impossibleShare?: number;
  warnings: Warning[];
}

export interface Transition {
  stage: Stage;
  learned: Learned;
}

/** The stage after a finished round, for every stage before the ladders. */
export function nextStage(
  target: Target,
  settings: MethodSettings,
  stage: Exclude<Stage, { name: "ladders" }>,
  learned: Learned,
  tasks: TaskState[],
): Transition {
  switch (stage.name) {
    case "prior scales":
      return afterPriorScales(target, settings, learned, tasks[0] as PriorScalesState);
    case "survey": {
      const next = closeSurveyRound(target, settings, stage.survey, tasks as SurveyTaskState[]);
      if (next === "unsuited") return toAnnealing(target, settings, stage.survey.scales, learned);
      return "finished" in next
        ? afterSurvey(target, settings, next.finished, learned)
        : { stage: { ...stage, survey: next }, learned };
    }
    case "annealing":
      return afterAnnealing(target, settings, stage, learned, tasks as PopulationState[]);
    case "search": {
      const search = closeSearchRound(
        target,
        stage.search,
        tasks as { evaluations: number; outcome: SearchTaskOutcome }[],
      );
      if ("budget" in search) return { stage: { ...stage, search }, learned };
      const { peaks, funnelTops } = search;
      return afterSearch(target, settings, { ...stage.groundwork, peaks, funnelTops }, learned, search);
    }
    case "chains": {
      const extras = (tasks as ChainState[]).flatMap(({ posterior }) => posterior);
      return { stage: { name: "fit", fit: startFitting(target, settings, { ...stage.groundwork, extras }) }, learned };
    }
    case "fit": {
      const [populations, count] = [tasks as PopulationState[], populationCount(settings)];
      const fit = closeFitRound(target, settings, stage.fit, populations.slice(0, count), populations.slice(count));
      if ("plan" in fit) return { stage: { name: "fit", fit }, learned };
      const draws = unpackSamples(fit.annealing.posterior, target.coordinates.length);
      const necks = planNecks(target, stage.fit.funnelTops, draws);
      if (necks.length > 0) return { stage: { name: "necks", necks, chosen: fit }, learned };
      return toLadders(target, settings, fit, learned);
    }
    case "necks": {
      const { path, modes } = stage.chosen;
      const pieces = (tasks as ReplayState<NeckPiece[]>[]).flatMap(({ outcome = [] }) => outcome);
      const fit = coverNecks({ mixture: path.mixture as MixtureShape, modes }, pieces);
      const chosen = { ...stage.chosen, path: { ...path, mixture: fit.mixture }, modes: fit.modes };
      return toLadders(target, settings, chosen, learned);
    }
  }
}

function afterPriorScales(
  target: Target,
  settings: MethodSettings,
  before: Learned,
  drawn: PriorScalesState,
): Transition {
  const scales = priorScalesOf(drawn);
  const learned = {
    ...before,
    impossibleShare: isPriorHopeless(target, drawn) ? undefined : 1 - drawn.points.length / drawn.draws,
  };
  const isPapers =
    settings.tuning === "paper" && needsPrior(settings) && !settings.search && learned.hints.length === 0;
  if (isPapers) return { stage: { name: "ladders", nrpt: startFromPrior(target, scales, settings) }, learned };
  if (!suitsTrajectories(target, settings, isPriorHopeless(target, drawn)))
    return toAnnealing(target, settings, scales, learned);
  const survey = startSurvey(scales, drawn.points, learned.leads, learned.hints);
  return { stage: { name: "survey", survey }, learned };
}

function toAnnealing(target: Target, settings: MethodSettings, scales: Float64Array, learned: Learned): Transition {
  return { stage: { name: "annealing", scales, plan: planFromPrior(target, settings, scales) }, learned };
}

function afterSurvey(target: Target, settings: MethodSettings, survey: Survey, learned: Learned): Transition {
  const { nrpt, modes, draws, search, warnings } = finishSurvey(
    target,
    settings,
    survey,
    survey.modes.length > MAX_MODES,
  );
  if (target.prior === "stand-in") refuseRunaway(target, draws);
  return {
    stage: { name: "ladders", nrpt, check: checkOfDraws(draws) },
    learned: { ...learned, modes, search, warnings: [...learned.warnings, ...warnings] },
  };
}

function afterAnnealing(
  target: Target,
  settings: MethodSettings,
  { scales, plan }: Extract<Stage, { name: "annealing" }>,
  before: Learned,
  populations: PopulationState[],
): Transition {
  const fromPrior = annealingOf(populations);
  if (target.prior === "stand-in") refuseRunaway(target, drawsOf(target, fromPrior));
  const impossibleShare = 1 - (populations.length * plan.particles) / sum(populations.map(({ draws }) => draws));
  const learned = { ...before, logEvidenceFromPrior: fromPrior.logEvidence, impossibleShare };
  const groundwork: Groundwork = { fromPrior, priorPlan: plan, peaks: [], funnelTops: [], extras: [] };
  const budget = searchBudget(target, settings);
  if (budget.starts === 0) return afterSearch(target, settings, groundwork, learned);

  const dimension = scales.length;
  const lastDraws = populations.map(({ posterior }) => unpackSamples(posterior.slice(-1), dimension));
  const particles = Array.from({ length: PARTICLES_CLIMBED }, (_, rank) =>
    lastDraws.map((draws) => draws[Math.floor((rank * draws.length) / PARTICLES_CLIMBED)].x),
  ).flat();
  // An unnormalized prior's constant is in the peaks' masses and not in the annealing's evidence.
  const leastLogMass = target.prior === "unnormalized" ? -Infinity : fromPrior.logEvidence - evidenceSlack(dimension);
  const search = startSearch(scales, budget, [...learned.hints, ...particles, ...learned.leads], leastLogMass);
  return { stage: { name: "search", search, groundwork }, learned };
}

function afterSearch(
  target: Target,
  settings: MethodSettings,
  groundwork: Groundwork,
  before: Learned,
  found?: SearchOutcome,
): Transition {
  const isIncomplete = found?.reach.isComplete === false;
  const learned = { ...before, search: found?.reach, isFlat: found?.isFlat, warnings: [...before.warnings] };
  if (found && isIncomplete && !found.areAlike) learned.warnings.push(unseenModesWarning(found));
  // Modes too many to list, and alike: annealing from the prior gives each its due, which no fit to some of them would.
  if (isIncomplete && found?.areAlike) return toLadders(target, settings, priorPathWithJumps(groundwork), learned);

  // A target's own moves serve the prior's path so well that a fit is worth its cost only to lead between modes.
  const hasOwnMoves = (target.explore ?? target.potentialChange) !== undefined;
  const hasModes = learned.hints.length > 0 || (found !== undefined && found.reach.modesFound > 1);
  if (hasOwnMoves && !hasModes) {
    const plain: ChosenPath = {
      path: { reference: "prior" },
      annealing: groundwork.fromPrior,
      modes: [],
      coversFresh: true,
    };
    return toLadders(target, settings, plain, learned);
  }
  const chains = planChains(target, groundwork, learned.hints);
  if (chains.length > 0) return { stage: { name: "chains", chains, groundwork }, learned };
  return { stage: { name: "fit", fit: startFitting(target, settings, groundwork) }, learned };
}

function toLadders(target: Target, settings: MethodSettings, chosen: ChosenPath, learned: Learned): Transition {
  const isWarned = learned.warnings.some(({ code }) => code === "search-incomplete");
  const warnings = chosen.coversFresh || isWarned ? learned.warnings : [...learned.warnings, offFitWarning()];
  return {
    stage: {
      name: "ladders",
      nrpt: startFromAnnealing(target, chosen.path, chosen.annealing, settings),
      check: checkOfDraws(drawsOf(target, chosen.annealing), learned.isFlat),
    },
    learned: { ...learned, modes: chosen.modes, warnings },
  };
}
