import type { Warning } from "../../../../shared/errors.js";
import type { Evaluator } from "./evaluator.js";
import { coordinateAscent, listNames, logJointOrZero, SMALL } from "./probe-tools.js";

/** Coordinates just short of and just past where a value rounds onto a bound such as 1, or to 0 or infinity. */
const EDGES = [
  [30, 40],
  [-30, -40],
  [690, 750],
  [-690, -750],
];
const LOG_NEGLIGIBLE = Math.log(1e-3);
const STEP = 5;

/** Whether the mass that rounding cuts off along a coordinate is more than negligible beside that around the base. */
function losesMass(evaluator: Evaluator, base: Float64Array, index: number): boolean {
  const at = (u: number): number => logJointOrZero(evaluator, base.with(index, u));
  return EDGES.some(([inside, beyond]) => {
    const edge = at(inside);
    if (edge === -Infinity || at(beyond) > -Infinity) return false;
    const slope = Math.max(1e-6, (at(inside - STEP * Math.sign(inside)) - edge) / STEP);
    return edge - slope * STEP - Math.log(slope) > at(base[index]) + LOG_NEGLIGIBLE;
  });
}

/** A density that is infinite at a bound may keep much of its mass where a double cannot go. */
export function roundingWarnings(evaluator: Evaluator, base: Float64Array): Warning[] {
  const suspects = [...base.keys()].filter(
    (i) => base.length <= SMALL && !evaluator.linear[i] && losesMass(evaluator, base, i),
  );
  if (suspects.length === 0) return [];
  const better = coordinateAscent(evaluator, base, []);
  const names = suspects.filter((i) => losesMass(evaluator, better, i)).map((i) => evaluator.names[i]);
  if (names.length === 0) return [];
  const message =
    `Part of the posterior of ${listNames(names)} may lie closer to a bound than a double can show. That part is ` +
    "lost, which biases the means and the evidence. Use a less extreme prior, or sample the log or the log odds.";
  return [{ code: "mass-at-bound", message }];
}
