// What generate/prior-mass writes for a program, and the numbers that a run of it notes.
import { frame } from "../core/frame.js";
import { forEachNumber, type Value } from "../core/values.js";
import type { Univariate } from "../distributions/univariate.js";

/** Of a bound or an argument: it depends on the data alone, is a parameter itself, or is worked out from some. */
export type OperandKind = "fixed" | "parameter" | "derived";

/** A parameter's declaration, a prior, or a constant that is added by hand. */
export interface Source {
  place: number;
  /** Of a prior's distribution, and otherwise empty. */
  name: string;
  family?: Univariate;
  /** Of its operands: the two bounds or ends of a truncation, then a prior's arguments. */
  kinds: OperandKind[];
  /** The parameters that the operands may depend on. */
  parents: string[];
}

export interface PriorTerms {
  /** The declarations come first. */
  sources: Source[];
  /** Notes each source as it is reached: its index, its variate or value, and its operands. */
  run(x: Float64Array, note: (index: number, ...values: Value[]) => void): void;
}

/** A statement that leaves the prior's mass unknown, and a clause that says how. */
export interface Doubt {
  place: number;
  cause: string;
}

/** One number of the tape. */
export interface Operand {
  at: number;
  value: number;
  kind: OperandKind;
}

export interface Note {
  source: Source;
  variate: number[];
  operands: Operand[][];
}

/** The numbers of all operands at x, in order. Fills `notes`, if it is given. */
export function tapeAt({ sources, run }: PriorTerms, x: Float64Array, notes?: Note[]): number[] {
  const tape: number[] = [];
  const write = (number: number): void => {
    tape.push(number);
  };
  frame.top = 0;
  run(x, (index, first, ...rest) => {
    if (!notes) return forEachNumber(rest, write);
    const source = sources[index];
    const variate: number[] = [];
    forEachNumber(first, (number) => variate.push(number));
    const operands = rest.map((operand, k) => {
      const start = tape.length;
      forEachNumber(operand, write);
      return tape.slice(start).map((value, i) => ({ at: start + i, value, kind: source.kinds[k] }));
    });
    notes.push({ source, variate, operands });
  });
  return tape;
}

/** The operands that go with a variate's i-th number. A single one is repeated, as in a vectorized statement. */
export function operandsAt({ operands }: Note, i: number): Operand[] {
  return operands.map((numbers) => numbers[i % numbers.length]);
}

export const fixed = (value: number): Operand => ({ at: Number.NaN, value, kind: "fixed" });

/** Whether two are equal whatever the parameters. At a random point, a parameter is known by its value. */
export function areSame(a: Operand, b: Operand): boolean {
  return a.at === b.at || (a.kind === b.kind && a.kind !== "derived" && a.value === b.value);
}
