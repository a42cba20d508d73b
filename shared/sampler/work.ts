/**
 * Asked after every update of one coordinate, so it must be cheap; true stops the work there.
 * It is the only way in which a clock reaches the sampler, and it changes no result.
 */
export type Pause = () => boolean;

/** Work that can stop between any two updates and go on, to the same bits, in another process. */
export interface Work<State> {
  /** Goes on until done (true) or paused (false). Every call makes progress. */
  advance(pause: Pause): boolean;
  /**
   * The state to resume from, or the outcome once done: plain objects, arrays, strings, numbers (infinities too)
   * and Float64Arrays. It shares memory with the work, so store it before advancing again.
   */
  save(): State;
  /** Evaluations of the potential so far, those before a resumption included. */
  readonly evaluations: number;
}

/** Does work to its end with no pause. */
export function finishWork<State>(work: Work<State>): State {
  work.advance(() => false);
  return work.save();
}
