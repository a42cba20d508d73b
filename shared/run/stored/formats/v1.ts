/**
 * Format 1, as release 0.1.0 stores it. These types describe files that exist, so they never change and import nothing
 * of the engine. The engine's types of the same names explain the fields.
 */

export interface Format {
  manifest: Manifest;
  data: Record<string, unknown>;
  progress: Progress;
  tuning: TuningState;
  sums: MergedTours;
  task: Task;
  batch: TourSums;
  pausedBatch: PausedBatch;
  receipt: Receipt;
}

export interface Settings {
  seed: number;
  precision: number;
  confidence: number;
  reference: "auto" | "prior";
  tuning: "proportional" | "paper";
  ladders?: number;
  particles?: number;
  affinity: "mean" | "median";
  levels?: number;
  gridFactor: number;
  maxCorrelation: number;
  sweeps?: number;
  maxRounds: number;
  rejectionTolerance: number;
  affinityTolerance: number;
  barrierTolerance: number;
  asymmetryTolerance: number;
  minEffectiveTours: number;
  draws: number;
  evidencePath: boolean;
}

export interface Manifest {
  id: string;
  model: { name: string; sourceHash: string; bundleHash?: string };
  dataHash: string;
  settings: Settings;
}

export interface Timing {
  seconds: number;
  evaluations: number;
}

export interface Timings {
  elapsedSeconds: number;
  tuning: Timing;
  tours: Timing;
  warmTours?: Timing;
  maps: number;
  items: number;
}

export interface Cost {
  lambdaSeconds: number;
  dollars: number;
}

export interface Failure {
  kind: "input" | "system";
  message: string;
}

export interface Warning {
  code: string;
  message: string;
  quantities?: string[];
}

export interface Progress {
  manifest: Manifest;
  job: Settings & { workers?: number; maxEvaluations?: number; maxDollars?: number; modelTimeout: number };
  stage: "tuning" | "tours" | "complete" | "incomplete" | "failed";
  round: number;
  tours: { done: number; needed: number; precision?: number };
  evaluations: number;
  evaluationsLeft: number;
  secondsPerEvaluation?: number;
  timings: Timings;
  cost: Cost;
  versions: { nrst: string[]; node: string[] };
  updatedAt: number;
  plan?: (({ tasks: number[] } | { start: number; end: number }) & { allowance: Timing })[];
  outputs?: { result: string; draws: string };
  failure?: Failure;
}

export interface Receipt extends Timing {
  warm?: Timing;
  cost?: Cost;
  failure?: Failure;
}

export interface Terms {
  intercept: number;
  features: number[];
  coefficients: number[];
}

export interface IntegerTable {
  coordinate: number;
  values: Float64Array;
  cumulative: Float64Array;
  logMasses: Float64Array;
  center: number;
  spread: number;
  unseenShare: number;
}

export interface Component {
  center: Float64Array;
  scale: Float64Array;
  tables: IntegerTable[];
  conditionals: { coordinate: number; mean: Terms; logScale: Terms }[];
}

export interface Path {
  reference: "prior" | "fitted";
  mixture?: { weights: Float64Array; components: Component[] };
  priorShare?: number;
}

export interface LevelKernel {
  widths: Float64Array;
  jumps: number;
  doublingShare: number;
}

export interface Mode {
  anchor: Float64Array;
  share: number;
  isIsolated: boolean;
}

export interface Tuning extends Path {
  schedule: { betas: Float64Array; affinities: Float64Array; sweeps: Float64Array; kernels: LevelKernel[] };
  barrier: Float64Array;
  quantityNames: string[];
  pilots: { shift: number; scale: number; edges: Float64Array; isFixed?: true }[];
  modes: Mode[];
  isSettled: boolean;
  logEvidence: { mean: number; error: number; fromPrior?: number };
  warnings: Warning[];
  tourEvaluations: number;
  evaluations: number;
  criticalPath: number;
  rounds: number;
}

export interface TuningState {
  round: number;
  stage: "survey" | "search" | "ladders" | "done";
  tasks: number;
  taskEvaluations: number;
  evaluations: number;
  criticalPath: number;
  /** There once the stage is "done". */
  tuning?: Tuning;
}

export interface Task {
  finished: boolean;
  state: unknown;
  evaluations: number;
  saves: number;
}

export interface TreeNode {
  start: number;
  size: number;
  used: number;
  moments: Float64Array;
}

export interface TourSums {
  start: number;
  end: number;
  evaluations: number;
  longestTour: number;
  arrivals: number;
  tree: { nodes: TreeNode[]; prefixes: TreeNode[] };
  levels: {
    visits: Float64Array;
    squaredVisits: Float64Array;
    visitsByDraws: Float64Array;
    proposedUp: Float64Array;
    rejectedUp: Float64Array;
    rejectedDown: Float64Array;
  };
  histograms: Float64Array[];
  visitTail: Float64Array;
  tails: Float64Array[];
  modeVisits: Float64Array;
  modeTours: Float64Array;
  drawLimit: number;
  draws: Float64Array[];
  tourCosts: number[];
  traces: number[][];
}

export interface MergedTours {
  sums?: TourSums;
  wave: { end: number; precision: number };
}

export interface PausedBatch {
  state: { sums: TourSums; underWay?: unknown };
  saves: number;
}

export interface Estimate {
  mean: number;
  mcse: number;
  interval: [number, number];
}

/** result.json, which other programs read. Its version is its own, and stays 1 while fields are only added. */
export interface Result {
  formatVersion: 1;
  status: "complete" | "incomplete";
  logEvidence: Estimate;
  quantities: Record<string, Estimate & { sd: number; ess: number; quantiles: Record<string, number> }>;
  tours: { count: number; effectiveness: number; limit: number; precision: number };
  tuning: { levels: number; barrier: number; reference: "prior" | "fitted"; rounds: number };
  evaluations: { tuning: number; tours: number; longestTour: number; criticalPath: number };
  warnings: Warning[];
  evidencePath?: (Estimate & { beta: number })[];
  run: Cost & {
    id: string;
    place: string;
    model: { name: string; hash: string };
    dataHash: string;
    settings: Settings;
    workers: number;
    versions: { nrst: string[]; node: string[] };
    timings: Timings;
  };
}
