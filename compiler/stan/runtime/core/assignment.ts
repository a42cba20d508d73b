// Stan's assignment, which copies into the variable's storage.
import { take } from "./pool.js";
import { flatten, keep, type List, Matrix, SHORT, sameSides, sameSize, type Value } from "./values.js";

export const SIDES = "the two sides of the assignment";

/** How often an empty variable has taken a value that is not empty. */
export const resizing = { count: 0 };

/** Thrown where that happens in the graph's code, which takes each variable's declared sizes for granted. */
export class Resized {}

/** Fails for two lengths that differ, or for two matrices' rows and columns. */
export function mismatch(what: string, ...sizes: number[]): void {
  if (what === SIDES && sizes.slice(0, sizes.length / 2).includes(0)) throw new Resized();
  if (sizes.length === 2) sameSize(what, sizes[0], sizes[1]);
  else sameSides(what, new Matrix(sizes[0], sizes[1], take(0)), new Matrix(sizes[2], sizes[3], take(0)));
}

function resized(value: Value): Value {
  if (flatten(value).length > 0) resizing.count++;
  return keep(value);
}

/** Copies into the variable's storage and returns it. As in Stan, an empty variable takes a value of any size. */
export function assign(variable: Value, value: Value): Value {
  if (typeof variable === "number") return value;
  if (variable instanceof Matrix) {
    if (variable.values.length === 0) return resized(value);
    sameSides(SIDES, variable, value as Matrix);
    variable.values.set((value as Matrix).values);
    return variable;
  }
  if (variable.length === 0) return resized(value);
  sameSize(SIDES, variable.length, (value as List).length);
  if (variable instanceof Float64Array && variable.length > SHORT) variable.set(value as Float64Array);
  else if (variable instanceof Float64Array)
    for (let i = 0; i < variable.length; i++) variable[i] = (value as Float64Array)[i];
  else for (let i = 0; i < variable.length; i++) variable[i] = assign(variable[i], (value as Value[])[i]);
  return variable;
}

/** Makes an array that nothing else refers to the storage of a new variable. */
export function adopt(length: number, fresh: Float64Array): Float64Array {
  if (length !== 0) sameSize(SIDES, length, fresh.length);
  return fresh;
}
