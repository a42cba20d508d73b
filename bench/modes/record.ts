import type { Facts } from "./facts.js";

export const ENGINES = ["typescript", "stan", "dynesty"] as const;
export type Engine = (typeof ENGINES)[number];

/** One estimate beside its exact answer. */
export interface Verdict {
  name: string;
  /** The error in standard errors. */
  z: number;
  isCovered: boolean;
}

/** What a run that ended gave. */
export interface Outcome {
  logEvidence: Verdict & { error: number };
  /** Of the parameters and the flags. */
  means: Verdict[];
  /** Of the probed modes. */
  weights: Verdict[];
  /** Whether each probed mode was found. */
  found: boolean[];
  /** Their codes. A warning about the probes alone is left out: a user would have no probes. */
  warnings: string[];
  search?: { starts: number; modesFound: number; smallestBasin: number };
  modesListed?: number;
  evaluations: number;
  /** Of the processor for nrst, and of the clock for dynesty. */
  seconds: number;
}

/** One line of the output file. It has an outcome, or else says why not. */
export interface RunRecord {
  engine: Engine;
  seed: number;
  index: number;
  facts: Facts;
  outcome?: Outcome;
  failure?: string;
}

/** What a worker process is asked to do. */
export interface Assignment extends Pick<RunRecord, "engine" | "seed" | "index"> {
  /** Holds `box.js` and `normal.js`, the compiled Stan programs. */
  compiled: string;
  /** Takes the data of a Stan run. */
  stanFolder: string;
  python: string;
  nestedScript: string;
  seconds: number;
}
