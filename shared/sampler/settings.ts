/** Everything besides the model and its data that a result depends on. */
export interface MethodSettings {
  seed: number;
  /** δ: the half-width sought for the interval of any quantity within ±1. */
  precision: number;
  /** α: the confidence of the intervals. */
  confidence: number;
  /** `auto` fits a reference and keeps it if it measures cheaper than the prior. */
  reference: "auto" | "prior";
  /** `proportional` stops when a round would cost more than it saves; `paper` uses the four tolerances below. */
  tuning: "proportional" | "paper";
  /** The starts of the search for modes; 0 turns it off. By default it follows from the model. */
  search?: number;
  /** The independent ladders of a tuning round, and the populations of an annealing. See `ladderCount`. */
  ladders?: number;
  /** Particles a ladder in the search for modes. By default it follows from the model's size. */
  particles?: number;
  affinity: "mean" | "median";
  /** N: fixes the number of levels above the reference. By default it follows from the barrier. */
  levels?: number;
  /** γ: the grid has this many times the optimal number of levels. */
  gridFactor: number;
  /** κ̄: each level sweeps until the autocorrelation of V is below this. */
  maxCorrelation: number;
  /** Fixes the sweeps at every level. */
  sweeps?: number;
  /** The most doubling rounds. */
  maxRounds: number;
  /** L_r: the spread of the rejection rates, relative to their mean. */
  rejectionTolerance: number;
  /** L_c: the change of c(1) between rounds, as an absolute difference. */
  affinityTolerance: number;
  /** L_Λ: the relative change of the barrier between rounds. */
  barrierTolerance: number;
  /** L_d: the difference of upward and downward rejections, relative to their mean. */
  asymmetryTolerance: number;
  /** The fewest effective tours (K × TE) of a run, however loose its precision: intervals need them. */
  minEffectiveTours: number;
  /** The variables or single entries to estimate, as in `["mu", "theta[1]"]`. By default all. */
  monitor?: readonly string[];
  /** The most posterior draws to keep. */
  draws: number;
  /** Report log Z(β) at every level. Makes the prior the reference. */
  evidencePath: boolean;
}

export const DEFAULT_SETTINGS: Readonly<MethodSettings> = {
  seed: 1,
  precision: 0.1,
  confidence: 0.95,
  reference: "auto",
  tuning: "proportional",
  affinity: "mean",
  gridFactor: 2,
  maxCorrelation: 0.95,
  maxRounds: 14,
  rejectionTolerance: 0.1,
  affinityTolerance: 0.05,
  barrierTolerance: 0.01,
  asymmetryTolerance: 0.05,
  minEffectiveTours: 300,
  draws: 2000,
  evidencePath: false,
};

/** The most levels of a grid. */
export const MAX_LEVELS = 500;

/** Whether the path must start at the prior. Z(β) means something along that path only. */
export function needsPrior({ reference, evidencePath }: MethodSettings): boolean {
  return reference === "prior" || evidencePath;
}

/** By default 8, and up to 128 as the precision tightens: a long run has more workers to keep from waiting. */
export function ladderCount({ ladders, precision }: MethodSettings): number {
  return ladders ?? Math.min(128, Math.max(8, Math.round(0.8 / precision)));
}

/** The populations of an annealing. Their particles can move side by side, so a long run needs no more of them. */
export function populationCount({ ladders }: MethodSettings): number {
  return ladders ?? 8;
}
