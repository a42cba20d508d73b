// Where a Hamiltonian chain starts, and the scales of its first steps.
import type { Random } from "../../math/random.js";
import { median } from "../../math/statistics.js";
import { integerIndices } from "../../sampler/kernels/slice/beside.js";
import type { Path } from "../../sampler/path.js";
import { drawStart } from "../search/guided.js";
import { continuousIndices } from "../search/surface.js";
import { type Diagonal, diagonalFromSlope, narrowed } from "./diagonal.js";
import { type Draw, drawAt } from "./draws.js";

/** How many mild starts are tried before the plan's own. */
const MILD_TRIES = 30;
/**
 * A stand-in's coordinates start within `radius` of 0, as in Stan, and are pulled in if that gains more than `deficit`
 * nats for each. Others start at the median of so many prior draws.
 */
const MILD = { radius: 2, pulls: [1, 0.25, 0.05], deficit: 100, draws: 5 };
/** The distance at which a first curvature is measured, in scales. */
const NEAR = 1e-4;

/** A start near the middle of the prior. A draw of a vague one is often so far out that a chain would take long to come in. */
export function findMildDraw(path: Path, random: Random): Draw | undefined {
  let draw: Draw | undefined;
  for (let tries = 0; tries < MILD_TRIES && !draw; tries++) draw = tryMildDraw(path, random);
  return draw;
}

/** The draw at a possible point. Its score is 0 if the gradient there is not finite. */
export function drawAtStart(path: Path, start: Float64Array): Draw {
  const x = start.slice();
  return drawAt(path, x) ?? { x, height: path.logPosterior(x), score: new Float64Array(x.length) };
}

/** The curvature shows at a point close by. Without it the first steps would leave a narrow mode. */
export function firstDiagonal(path: Path, first: Draw, priorScales: Float64Array, random: Random): Diagonal {
  const diagonal = diagonalFromSlope(first, priorScales);
  const near = first.x.slice();
  for (const k of continuousIndices(path.target)) near[k] += NEAR * diagonal.scale[k] * random.normal();
  const second = drawAt(path, near);
  return second ? narrowed(diagonal, first, second) : diagonal;
}

function tryMildDraw(path: Path, random: Random): Draw | undefined {
  const { target } = path;
  const x = drawStart(target, random);
  if (target.drawMild) {
    target.drawMild(random, x);
    return drawAt(path, x);
  }
  const reals = continuousIndices(target);
  if (target.prior !== "stand-in") {
    const others = Array.from({ length: MILD.draws }, () => drawStart(target, random));
    for (const k of reals) x[k] = median(others.map((other) => other[k]));
    return drawAt(path, x);
  }
  for (const k of reals) x[k] = MILD.radius * (2 * random.uniform() - 1);
  const integers = integerIndices(target);
  const pulledIn = (pull: number): Float64Array => x.map((value, k) => (integers.includes(k) ? value : pull * value));
  const draws = MILD.pulls.flatMap((pull) => drawAt(path, pulledIn(pull)) ?? []);
  const top = Math.max(...draws.map(({ height }) => height));
  return draws.find(({ height }) => height > top - MILD.deficit * reals.length);
}
