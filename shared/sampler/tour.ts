import type { Random } from "../math/random.js";
import type { Target } from "../model/target.js";
import { Explorer, newSweepCursor, type SweepCursor } from "./explorer.js";
import { newWalker, type Path, type Walker } from "./path.js";
import type { Schedule } from "./schedule.js";
import { type Index, nonReversible, type TemperingStep } from "./tempering.js";
import type { Pause } from "./work.js";

/** A tour under way. Between tours it holds the start of the next. */
export interface TourState {
  walker: Walker;
  index: Index;
  /** Sweeps done in this exploration step. */
  sweeps: number;
  cursor: SweepCursor;
}

export function newTourState(target: Target): TourState {
  const walker = newWalker(target.coordinates.length);
  return { walker, index: { level: 0, direction: 1 }, sweeps: 0, cursor: newSweepCursor() };
}

export interface TourObserver {
  /** Each draw from the reference, possible or not. */
  drew(): void;
  /** Each step: the state after exploring a level, and where the tempering step then took it. */
  stepped(walker: Walker, level: number, direction: number, nextLevel: number): void;
}

/** The paper's NRSTTour: from a draw of the reference, explore and temper in turn until the chain regenerates. */
export class TourRunner {
  private readonly path: Path;
  private readonly schedule: Schedule;
  private readonly random: Random;
  private readonly state: TourState;
  private readonly step: TemperingStep;
  private readonly explorer: Explorer;

  constructor(path: Path, schedule: Schedule, random: Random, state: TourState, step: TemperingStep = nonReversible) {
    this.path = path;
    this.schedule = schedule;
    this.random = random;
    this.state = state;
    this.step = step;
    this.explorer = new Explorer(path, random, state.cursor);
  }

  /** Goes on with the tour until it ends (true) or is paused (false). After an end, the next call starts a new one. */
  advance(observer: TourObserver, pause: Pause): boolean {
    const { schedule, state } = this;
    const { walker, index } = state;
    for (;;) {
      const { level, direction } = index;
      let isExplored: boolean;
      if (level === 0) {
        observer.drew();
        isExplored = this.path.draw(walker, this.random);
      } else {
        if (!this.explorer.sweep(walker, schedule.betas[level], schedule.kernels[level], pause)) return false;
        isExplored = ++state.sweeps >= schedule.sweeps[level];
      }
      if (isExplored) {
        state.sweeps = 0;
        this.step.move(index, walker.potential, schedule, this.random);
        observer.stepped(walker, level, direction, index.level);
        if (this.step.endsTour(index)) break;
      }
      if (pause()) return false;
    }
    index.direction = 1;
    return true;
  }
}
