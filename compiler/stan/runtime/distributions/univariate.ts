// What generated code calls for the distributions of one number, beside their entries in the table.

import { display } from "../core/display.js";
import { reject } from "../core/frame.js";

export {
  logMass,
  logTail,
  logTailSlope,
  truncation,
  truncationSlope,
} from "../../../../shared/model/families/areas.js";
export {
  ANY,
  type ArgumentRange,
  type Family as Univariate,
  FINITE,
  minusLog,
  POSITIVE,
} from "../../../../shared/model/families/family.js";

/** Overflow, underflow and a variate outside the support are no sign of a mistake. */
export function outside(what: string, value: number, allowed: string, isVariate: boolean): never {
  const rounded = value === 0 || Math.abs(value) === Infinity;
  return reject(`${what} is ${display(value)}, but must be ${allowed}`, Number.isNaN(value) || !(rounded || isVariate));
}
