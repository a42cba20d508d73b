import type { Term } from "../terms/term.js";
import { mapValues, type Value } from "./values.js";

export interface LibraryFunction {
  /** The fewest and the most arguments. */
  arity: [number, number];
  apply(args: Value[]): Value;
}

export const whole = (each: (...args: Value[]) => Value): LibraryFunction => ({
  arity: [each.length, each.length],
  apply: (args) => each(...args),
});
export const elementwise = (each: (...args: Term[]) => Term, count = each.length): LibraryFunction => ({
  arity: [count, count],
  apply: (args) => mapValues(args, each),
});
