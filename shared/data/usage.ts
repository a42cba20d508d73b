/** What a model made of its data, noted while it was bound to them. */
export interface Usage {
  /** The names that it read, in that order. */
  names: Set<string>;
  /** For each text column that serves as an index: the labels that 1, 2, … stand for. */
  levels: Map<string, string[]>;
  /** The sizes that the data lack and the program's declarations imply. */
  sizes: Map<string, number>;
  /** For each variable of the program: by dimension, the text column whose levels it runs over. */
  labels: Map<string, (string | null)[]>;
  hints: Set<string>;
  /** Asks a model to note every name even if that leaves it slower, because this binding will not be sampled. */
  isTrial: boolean;
  /** Set by a model that notes names in a trial only. */
  needsTrial?: true;
}

/** A registered symbol, because a compiled program has its own copy of this module. */
const USAGE = Symbol.for("nrst.usage");

export function usageOf(data: object): Usage | undefined {
  return (data as { [USAGE]?: Usage })[USAGE];
}

/** The same data, with a fresh record of their use. */
export function watched<Data extends object>(data: Data, isTrial: boolean): { data: Data; usage: Usage } {
  const usage: Usage = {
    names: new Set(),
    levels: new Map(),
    sizes: new Map(),
    labels: new Map(),
    hints: new Set(),
    isTrial,
  };
  return { data: { ...data, [USAGE]: usage }, usage };
}
