/** Format 2. It says only where it differs from format 1; the engine's types of the same names explain the fields. */
import type * as v1 from "./v1.js";

/** Work that a later format's migration gives up, so that nothing need remember its shape. */
export interface Unfinished {
  round: object;
  task: unknown;
  tour: unknown;
}

export interface Format<U extends Unfinished = Unfinished>
  extends Omit<v1.Format, "manifest" | "progress" | "tuning" | "sums" | "task" | "batch" | "pausedBatch" | "receipt"> {
  manifest: Manifest;
  progress: Progress;
  tuning: TuningState & U["round"];
  task: (Omit<v1.Task, "state"> & { index: number; state: U["task"] })[];
  sums: Omit<v1.MergedTours, "sums"> & { sums?: TourSums; tuningHash?: string };
  batch: TourSums;
  pausedBatch: { state: { sums: TourSums; underWay?: U["tour"]; overrun?: Overrun }; saves: number };
  receipt: v1.Receipt & { overran?: true; fault?: string };
}

export interface Overrun {
  point: Float64Array;
  evaluations: number;
  gradients: number;
}

export interface Settings extends v1.Settings {
  search?: number;
  monitor?: readonly string[];
}

export interface Manifest extends v1.Manifest {
  settings: Settings;
}

interface DataSummary {
  tables: { file: string; rows: number; dropped?: { rows: number; columns: string[]; hash: string } }[];
  variables: {
    name: string;
    type: "integer" | "real" | "logical" | "text" | "object";
    shape: number[];
    range?: [number, number];
    missing?: number;
    levelCount?: number;
    levels?: string[];
    isIndex?: boolean;
    madeBy?: "set" | "matrix" | "size";
    columns?: string[];
  }[];
  labels: Record<string, (string | null)[]>;
  hints: string[];
}

export interface Progress extends v1.Progress {
  manifest: Manifest;
  job: v1.Progress["job"] & Settings;
  repairs: number;
  note?: string;
  data?: DataSummary;
  prior?: { name: string; quantiles: Float64Array }[];
  outputs?: v1.Progress["outputs"] & { chains?: string[] };
  versions: v1.Progress["versions"] & { cpu?: string[] };
  enteredReceipts?: string[];
  stepEndsAt?: number;
  mapOverhead?: { maps: number; seconds: number };
  tours: v1.Progress["tours"] & { tuningHash?: string };
  plan?: (({ tasks: number[]; paused?: number[] } | { start: number; end: number }) & { allowance: v1.Timing })[];
}

export type LevelKernel =
  | { name: "jump"; count: number }
  | { name: "slice"; widths: Float64Array; doublingShare: number }
  | { name: "own" }
  | { name: "hamiltonian"; stepSize: number; angle: number }
  | { name: "beside"; widths: Float64Array };

export type Component = v1.Component & { heavyShare?: number };
type Conditional = v1.Component["conditionals"][number];

export interface ConditionalComponent extends Component {
  family: "conditional";
  rotation?: { coordinates: number[]; reflections: Float64Array[]; center: Float64Array; scale: Float64Array };
  conditionals: (Conditional & {
    product?: { gain: Conditional["mean"]; lead: Conditional["mean"] };
    second?: Omit<Conditional, "coordinate"> & { isFirstScaled: boolean };
    warp?: { shift: number; skew: number; tail: number };
  })[];
}

export interface Partition {
  count: number;
  cells: { component: number; ranges: { coordinate: number; lower: number; upper: number }[]; mode: number }[];
  isPartial: boolean;
  quantities: number[];
}

export interface Load {
  tasks: number;
  evaluations: number;
  squares: number;
  longest: number;
}

export type RoundLoad = Load & {
  stage: string;
  passes?: Load[];
  guess?: { tasks: number; evaluations: number; passes: number; particles: number };
};

export interface Tuning extends Omit<v1.Tuning, "schedule" | "mixture" | "modes"> {
  mixture?: { weights: Float64Array; components: (Component | ConditionalComponent)[] };
  dimension: number;
  loads?: RoundLoad[];
  gradients?: number;
  repairs: number;
  logPriorMass?: number;
  impossibleShare?: number;
  hints?: Float64Array[];
  modes: Omit<v1.Mode, "isIsolated">[];
  partition?: Partition;
  hash?: string;
  search?: {
    starts: number;
    modesFound: number;
    smallestBasin: number;
    isComplete: boolean;
    isCutShort: boolean;
    standInFor?: string[];
  };
  schedule: Omit<v1.Tuning["schedule"], "kernels"> & { kernels: LevelKernel[][] };
}

export interface TuningState extends Omit<v1.TuningState, "stage" | "tuning"> {
  stage: "prior scales" | "survey" | "annealing" | "search" | "chains" | "fit" | "necks" | "ladders" | "done";
  repairs: number;
  gradients?: number;
  loads?: RoundLoad[];
  tuning?: Tuning;
}

export interface TreeNode extends v1.TreeNode {
  byMode?: Float64Array[];
}

export interface Prefix {
  size: number;
  visits: number;
  effectiveTours: number;
  figures: Float32Array;
}

export interface TourSums extends Omit<v1.TourSums, "tree" | "modeVisits" | "modeTours"> {
  gradients: number;
  tree: { nodes: TreeNode[]; prefixes: Prefix[] };
  modes: { tours: Float64Array; visits: Float64Array; squaredVisits: Float64Array; visitsByAll: Float64Array };
}
