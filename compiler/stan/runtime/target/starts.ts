import { type Random, randomStream } from "../../../../shared/math/random.js";
import { frame } from "../core/frame.js";
import { forEachNumber, type Value } from "../core/values.js";
import type { BoundProgram } from "./evaluator.js";
import { type Block, type Note, priorBlocks, type Tape } from "./prior-blocks.js";
import type { StandIn } from "./stand-in.js";

/** Each generation costs a run of the priors. This many hold any chain of 20 parameters. */
const MOST_GENERATIONS = 20;
/** Random points at which a prior's arguments must agree to count as fixed. One might miss `fmax(a, 0)`. */
const COMPARISONS = 12;
/** Tries for a point at which the priors can be worked out, or for a draw that gives none an illegal argument. */
const TRIES = 50;

/** Draws from a program's own prior, parents before children, and from the stand-in where that prior is unknown. */
export class Starts {
  /** The parameters that have a coordinate from the stand-in. */
  readonly fromStandIn: string[];
  private readonly generations: Block[][] = [];
  /** The coordinates that the generations draw. */
  private readonly known: number[];
  /** A point at which the priors can be worked out, and what they noted there. */
  private readonly base: Float64Array;
  private readonly noted: Tape = [];
  private readonly tape: Tape = [];

  constructor(
    private readonly program: BoundProgram,
    private readonly standIn: StandIn,
    dimension: number,
  ) {
    const random = randomStream(0, "starts");
    this.base = new Float64Array(dimension);
    const notes: Note[] = [];
    if (this.runAtRandom(random, this.base, [...this.base.keys()], this.noted, notes)) {
      this.arrange(priorBlocks(program, notes, this.noted), random);
    }
    this.known = this.generations.flat().flatMap(({ coordinates }) => coordinates);
    const isKnown = new Uint8Array(dimension);
    for (const i of this.known) isKnown[i] = 1;
    this.fromStandIn = program.parameters
      .filter(({ at, count }) => isKnown.subarray(at, at + count).includes(0))
      .map(({ name }) => name);
  }

  /** Runs the priors at x, and returns how many numbers they noted. */
  private run(x: Float64Array, tape: Tape, notes?: Note[]): number {
    let end = 0;
    const write = (number: number): void => {
      tape[end++] = number;
    };
    frame.top = 0;
    this.program.priors(x, (index: number, ...values: Value[]) => {
      notes?.push({ index, spans: [] });
      for (const value of values) {
        const at = end;
        forEachNumber(value, write);
        notes?.at(-1)?.spans.push({ at, length: end - at });
      }
    });
    return end;
  }

  /**
   * Moves some coordinates at random until the priors run. Says whether they did, and filled the tape as at the base.
   */
  private runAtRandom(random: Random, x: Float64Array, moved: number[], tape: Tape, notes?: Note[]): boolean {
    for (let k = 0; k < TRIES; k++) {
      for (const i of moved) x[i] = 4 * random.uniform() - 2;
      notes?.splice(0);
      try {
        return this.run(x, tape, notes) === this.noted.length;
      } catch {
        if (notes) tape.length = 0;
      }
    }
    return false;
  }

  /**
   * A block joins a generation once its inputs stay the same however the coordinates yet to be drawn are moved. The
   * first generation's inputs depend on nothing; the stand-in's coordinates count as drawn after it.
   */
  private arrange(blocks: Block[], random: Random): void {
    let moved = [...this.base.keys()];
    for (let waiting = blocks; waiting.length > 0 && this.generations.length <= MOST_GENERATIONS; ) {
      let ready = waiting;
      for (let k = 0; k < COMPARISONS && ready.length > 0; k++) {
        const ran = this.runAtRandom(random, this.base.slice(), moved, this.tape);
        ready = ready.filter(({ inputs }) => ran && inputs.every((at) => this.tape[at] === this.noted[at]));
      }
      if (ready.length === 0 && this.generations.length > 0) return;
      this.generations.push(ready);
      const placed = new Set(ready);
      waiting = waiting.filter((block) => !placed.has(block));
      moved = waiting.flatMap(({ coordinates }) => coordinates);
    }
  }

  private tryDraw(random: Random, x: Float64Array): boolean {
    if (this.known.length < x.length) this.standIn.draw(random, x);
    for (const i of this.known) x[i] = this.base[i];
    for (const [depth, generation] of this.generations.entries()) {
      if (depth > 0 && this.run(x, this.tape) !== this.noted.length) return false;
      for (const { coordinates, draw } of generation) {
        const drawn = draw(random, depth > 0 ? this.tape : this.noted);
        for (let k = 0; k < drawn.length; k++) x[coordinates[k]] = drawn[k];
      }
    }
    return x.every(Number.isFinite);
  }

  draw(random: Random, x: Float64Array): void {
    for (let k = 0; k < TRIES; k++) {
      try {
        if (this.tryDraw(random, x)) return;
      } catch {
        // The point is impossible. If the program is at fault, its density will say so.
      }
    }
    this.standIn.draw(random, x);
  }
}
