import type * as v1 from "./v1.js";

/** The kinds of object in a run, result.json aside. */
export type Kind = keyof v1.Format;

/** The shape of each kind in one version of the format. */
export type Format = Record<Kind, unknown>;

/** Work that can be done again. A migration may give it up, but tuning only if it is unfinished. */
type Repeatable = "tuning" | "task" | "pausedBatch";

/**
 * The step from one version of the format to the next: a pure function for each kind, since a run that was extended
 * holds objects of several versions. Returning undefined gives the object up, and it then reads as missing.
 */
export type Migration<From extends Format, To extends Format> = {
  [K in Kind]: (stored: From[K]) => To[K] | (K extends Repeatable ? undefined : never);
};

/** The migrations between each two neighbours of a list of formats. */
export type Migrations<Formats extends Format[]> = Formats extends [
  infer From extends Format,
  infer To extends Format,
  ...infer Later extends Format[],
]
  ? [Migration<From, To>, ...Migrations<[To, ...Later]>]
  : [];

/** Takes an object of `version` through every later step. `steps[0]` leads from version 1 to 2. */
export function migrate(
  steps: readonly Record<Kind, (stored: never) => unknown>[],
  kind: Kind,
  stored: unknown,
  version: number,
): unknown {
  let content = stored;
  for (let step = version - 1; step < steps.length && content !== undefined; step++) {
    content = steps[step][kind](content as never);
  }
  return content;
}
