import type { Warning } from "../../errors.js";
import { logSumExp } from "../../math/special.js";
import { sum } from "../../math/statistics.js";
import type { Target } from "../../model/target.js";
import { QUARTER_TURN } from "../../sampler/kernels/hamiltonian/trajectory.js";
import { type LevelKernel, startKernels } from "../../sampler/kernels/table.js";
import { Path, type PathShape } from "../../sampler/path.js";
import { ladderCount, type MethodSettings } from "../../sampler/settings.js";
import type { Mode } from "../fit/mixture.js";
import type { NrptRound } from "../nrpt/adapt-nrst.js";
import { firstScans } from "../nrpt/first-round.js";
import { levelsFor, uniformGrid } from "../nrpt/grid.js";
import { unseenModesWarning } from "../search/warnings.js";
import type { SearchReach } from "../tuning.js";
import { thin } from "./draws.js";
import type { ModeFit } from "./fit/component.js";
import { copyFor } from "./fit/outskirts.js";
import { reachOf } from "./reach.js";
import { barrierOf, logMassOf } from "./refinement.js";
import type { Survey } from "./survey.js";

/** In many dimensions a draw of the prior seldom leads anywhere, so it has a small share of the reference. */
const PRIOR_SHARE = 0.01;
/** This share of the weight is spread evenly, since the modes' masses are known to a nat or so. */
const EVEN_SHARE = 0.3;
/** A mode with less of the mass than `whole` has less of that share, down to `least` of another's. */
const CLAIM = { whole: 0.02, least: 0.05 };
/** The search is complete if the modes that one climb alone has led to hold less of the mass than this (Good 1953). */
const MAX_UNSEEN = 0.01;
const POOLED_DRAWS = 256;

/** What a finished survey hands to the ladders. */
export interface Surveyed {
  nrpt: NrptRound;
  modes: Mode[];
  /** Of the posterior, with about equal weights. */
  draws: Float64Array[];
  search?: SearchReach;
  warnings: Warning[];
}

const DRIFT_WARNING: Warning = {
  code: "tuning-unsettled",
  message:
    "The chains of tuning were still moving into new ground at their last round, so the tours may have missed part of " +
    "the posterior. It may be improper or have a long ridge: tighten the priors or reparameterize, and compare with another --seed.",
};

export function finishSurvey(
  target: Target,
  settings: MethodSettings,
  { modes, search: tally }: Survey,
  isOverfull: boolean,
): Surveyed {
  const fits = modes.map(({ fit }) => fit as ModeFit);
  const logTotal = logSumExp(fits.map(logMassOf));
  const shares = fits.map((fit) => Math.exp(logMassOf(fit) - logTotal));
  const claims = shares.map((share) => Math.max(CLAIM.least, Math.min(1, share / CLAIM.whole)));
  const parts = fits.flatMap(({ shape, outskirts }, m) => {
    const weight = (1 - EVEN_SHARE) * shares[m] + (EVEN_SHARE * claims[m]) / sum(claims);
    return [
      { shape, weight },
      ...outskirts.map((outskirt) => ({ shape: copyFor(shape, outskirt), weight: weight * outskirt.weight })),
    ];
  });
  const total = sum(parts.map(({ weight }) => weight));
  const mixture = {
    weights: Float64Array.from(parts, ({ weight }) => weight / total),
    components: parts.map(({ shape }) => shape),
  };
  const path: PathShape = { reference: "fitted", mixture, priorShare: PRIOR_SHARE };
  const draws = modes.flatMap((mode, m) =>
    thin(mode.draws, Math.round(shares[m] * Math.min(POOLED_DRAWS, mode.draws.length / shares[0]))).map(({ x }) => x),
  );

  const unseenShare = isOverfull ? 1 / modes.length : sum(shares.filter((_, m) => modes[m].hits < 2));
  const search =
    tally.starts > 0 || isOverfull ? reachOf(target, tally, modes.length, unseenShare <= MAX_UNSEEN) : undefined;
  const warnings = [
    ...(search && !search.isComplete ? [unseenModesWarning({ reach: search, unseenShare })] : []),
    ...(modes.some(({ isDrifting }, m) => isDrifting && shares[m] > MAX_UNSEEN) ? [DRIFT_WARNING] : []),
  ];
  const nrpt = firstRound(target, settings, path, draws, barrierOf(fits[0]), modes[0].stepSize);
  return {
    nrpt,
    modes: modes.map((mode, m) => ({ anchor: mode.draws[0].x, share: shares[m] })),
    draws,
    search,
    warnings,
  };
}

/** An even grid, as suits two distributions that are alike. Every level starts from a draw of the posterior. */
function firstRound(
  target: Target,
  settings: MethodSettings,
  path: PathShape,
  draws: Float64Array[],
  barrier: number,
  stepSize: number,
): NrptRound {
  const betas = uniformGrid(levelsFor(barrier, settings, true));
  const first = startKernels(new Path(target, path), path.mixture?.components[0].scale as Float64Array);
  // The kick grows as β, and so the energy's error as β × step².
  const at = (beta: number): LevelKernel[] =>
    first.map((kernel) =>
      kernel.name === "hamiltonian"
        ? { ...kernel, stepSize: Math.min(QUARTER_TURN, stepSize / Math.sqrt(beta)) }
        : kernel,
    );
  const ladders = ladderCount(settings);
  const starts = Array.from({ length: ladders }, (_, ladder) =>
    Array.from(betas, (_, level) => draws[(Math.floor((ladder * draws.length) / ladders) + level) % draws.length]),
  );
  return {
    plan: { path, betas, kernels: Array.from(betas, at), scans: firstScans(settings), starts },
    rounds: 0,
    resizesFrom: 0,
  };
}
