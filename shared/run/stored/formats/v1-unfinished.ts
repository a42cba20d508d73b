/**
 * Format 1's unfinished work, which a migration may give up. Once one does, nothing reads these shapes:
 * this file can then go, and v1.ts can say `unknown` in their place.
 */

interface Walker {
  x: Float64Array;
  logReference: number;
  potential: number;
}

interface SweepCursor {
  update: number;
  isFramed: boolean;
  frame: { component: number; residuals: Float64Array; logFactor: number };
}

interface MoveLog {
  offsets: Float64Array;
  jumpsTried: number;
  jumpsTaken: number;
}

interface Waypoint {
  beta: number;
  barrier: number;
  widths: Float64Array;
  x: Float64Array;
}

interface Work {
  random: { a: number; b: number; c: number; d: number };
  evaluations: number;
}

export interface TuningUnderWay<Path, Kernel, Mode> {
  search?: {
    plan: {
      path: Path;
      particles: number;
      probes: number;
      descents: number;
      snapshots: number;
      widths: Float64Array;
      rareModes: { anchor: Float64Array; logWeight: number }[];
    };
    refits: number;
    fromPrior?: { barrier: number; logEvidence: number; routes: Waypoint[][]; best: number };
    lastBarrier?: number;
  };
  climb?: {
    plan: { path: Path; betas: Float64Array; kernels: Kernel[]; scans: number; starts: Float64Array[][] };
    rounds: number;
    resizesFrom: number;
    last?: { affinity: number; barrier: number; logEvidence: number };
    isFinal?: boolean;
  };
  found?: { modes: Mode[]; logEvidenceFromPrior: number };
}

interface SurveyState extends Work {
  kind: "survey";
  draws: number;
  points: Float64Array[];
}

interface IslandState extends Work {
  kind: "island";
  phase: "draw" | "anneal" | "descend" | "rare" | "done";
  draws: number;
  beta: number;
  barrier: number;
  logEvidence: number;
  widths: Float64Array;
  walkers: Walker[];
  parents: Walker[];
  starts: { walker: Walker; isolation: number; widths: Float64Array }[];
  position: { walker: number; directions: number; passes: number };
  cursor: SweepCursor;
  log: MoveLog;
  route: Waypoint[];
  posterior: Float64Array[];
  extras: Float64Array[];
}

interface LadderState extends Work {
  kind: "ladder";
  walkers: Walker[];
  scan: number;
  level: number;
  cursor: SweepCursor;
  draws: number;
  before: Float64Array[];
  after: Float64Array[];
  logs: MoveLog[];
  pilot: Float64Array[];
}

export type TaskState = SurveyState | IslandState | LadderState;

export interface TourUnderWay extends Work {
  tour: { walker: Walker; index: { level: number; direction: number }; sweeps: number; cursor: SweepCursor };
  record: {
    referenceDraws: number;
    highestLevel: number;
    counts: Float64Array;
    totals: Float64Array;
    waiting: Float64Array;
    histograms: Float64Array[];
    modeVisits: Float64Array;
    draws: Float64Array[];
    trace: number[];
  };
}
