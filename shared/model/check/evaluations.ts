import { ModelError } from "../../errors.js";
import { formatCount, formatShare } from "../../format.js";
import { Random } from "../../math/random.js";
import { ModelTarget } from "../define-model.js";
import { MUST_REPEAT } from "../determinism.js";
import { showPoint } from "../failure.js";
import { densityAt, IMPOSSIBLE_POTENTIAL } from "../target.js";
import { type Finding, type Inspection, type PriorSample, potentialAt } from "./finding.js";

const MOST_DRAWS = 20_000;
/** The most numbers that the stored prior draws may hold. */
const MOST_STORED = 2_000_000;

const NARROW = "A run will be slow to find the possible part: narrow the prior if you can.";

/** Draws the prior sample that the later checks use. A NaN or a throw at any draw fails this check. */
export function checkDraws({ target, priorSample, random, upTo }: Inspection): Finding {
  const dimension = target.coordinates.length;
  for (const _ of upTo(Math.min(MOST_DRAWS, MOST_STORED / dimension))) {
    const x = new Float64Array(dimension);
    target.drawPrior(random, x);
    priorSample.draws++;
    if (target.logPrior(x) === -Infinity) continue;
    priorSample.points.push(x.slice());
    priorSample.potentials.push(densityAt(target, x).potential);
  }
  const lost = 1 - priorSample.points.length / priorSample.draws;
  const tried = `${formatCount(priorSample.draws)} ${target.prior === "stand-in" ? "points" : "draws of the prior"}`;
  if (lost < 0.001) return { status: "passed", message: `No NaN, +Infinity or error at ${tried}.` };
  const message =
    `The prior's own density is zero at ${formatShare(lost)} of its draws, which count as impossible. ` +
    "Either they overflow, or a reference's sampler and density disagree on its support.";
  return { status: "warning", message };
}

export function impossibleShare({ potentials, draws }: PriorSample): number {
  return 1 - potentials.filter((potential) => potential < IMPOSSIBLE_POTENTIAL).length / draws;
}

/** Draws further, for a point with a likelihood above zero, when the prior sample has none. */
function searchSupport({ target, priorSample, random, upTo }: Inspection): Finding {
  const x = new Float64Array(target.coordinates.length);
  let draws = priorSample.draws;
  for (const _ of upTo(50 * MOST_DRAWS)) {
    target.drawPrior(random, x);
    draws++;
    if (potentialAt(target, x) < IMPOSSIBLE_POTENTIAL) {
      return {
        status: "warning",
        message: `The first possible point came after ${draws} draws of the prior. ${NARROW}`,
      };
    }
  }
  const reason = target.impossibleBecause;
  const advice = `${reason ? `${reason}. ` : ""}Check that the data can occur under the model.`;
  return { status: "failed", message: `No possible point was found in ${draws} draws of the prior. ${advice}` };
}

export function checkSupport(inspection: Inspection): Finding {
  const share = impossibleShare(inspection.priorSample);
  if (share === 1) return searchSupport(inspection);
  const message =
    inspection.target.prior === "stand-in"
      ? `${formatShare(share)} of the points tried are impossible. They come from a wide stand-in, not from your prior.`
      : `${formatShare(share)} of the prior is impossible.`;
  const advice = " The evidence counts that part as 0. To bound or order a prior, use truncated or ordered instead.";
  const mayCutPrior = share > 0 && inspection.target instanceof ModelTarget;
  if (share < 0.99) return { status: "passed", message: mayCutPrior ? message + advice : message };
  return { status: "warning", message: `${message} ${NARROW}` };
}

/** Slice sampling steps far outside the prior's draws, so the model must hold up there as well. */
export function checkTails({ target, priorSample: { points }, random, upTo }: Inspection): Finding {
  const pick = (): Float64Array => points[random.integer(points.length)];
  for (const _ of upTo(5000)) {
    const x = pick().slice();
    const i = random.integer(x.length);
    const coordinate = target.coordinates[i];
    if (coordinate.kind === "circular") continue;
    x[i] += (pick()[i] - pick()[i]) * 10 * random.uniform();
    if (coordinate.kind === "integer") x[i] = Math.min(Math.max(Math.round(x[i]), coordinate.lower), coordinate.upper);
    if (Number.isFinite(x[i])) potentialAt(target, x);
  }
  return { status: "passed", message: "No NaN, +Infinity or error far out in the prior's tails." };
}

/** Evaluates the prior sample's points again, in another order, and repeats each random step from one seed. */
export function checkDeterminism({ target, priorSample: { points, potentials }, random, upTo }: Inspection): Finding {
  const names = target.coordinates.map(({ name }) => name);
  const differ = (a: Float64Array, b: Float64Array): boolean => a.some((value, i) => !Object.is(value, b[i]));
  const varies = (step: (x: Float64Array, stream: Random) => void, start: Float64Array): boolean => {
    const [first, second] = [start.slice(), start.slice()];
    const twin = new Random(random.state());
    step(first, random);
    step(second, twin);
    return differ(first, second);
  };
  const failed = (problem: string): Finding => ({ status: "failed", message: `${problem} ${MUST_REPEAT}` });
  for (const _ of upTo(2000)) {
    const k = random.integer(points.length);
    const x = points[k].slice();
    const again = potentialAt(target, x);
    if (differ(x, points[k])) return failed("Evaluating the model changes x, which only a kernel may do.");
    if (again !== potentials[k]) {
      return failed(`The potential was ${potentials[k]} and then ${again} at the coordinates ${showPoint(names, x)}.`);
    }
    if (varies((y, stream) => target.drawPrior(stream, y), x)) return failed("Two draws from one seed differ.");
    if (again < IMPOSSIBLE_POTENTIAL && varies((y, stream) => target.explore?.(y, 1, stream), x)) {
      return failed("The kernel made two different moves from one point and one seed.");
    }
  }
  return { status: "passed", message: "The same points and seeds gave the same numbers again." };
}

/** Quantities are needed only where the posterior goes, so they are tried at the likeliest draws. */
export function checkQuantities({ target, priorSample: { points, potentials }, random, upTo }: Inspection): Finding {
  const likeliest = [...points.keys()].filter((k) => potentials[k] < IMPOSSIBLE_POTENTIAL);
  likeliest.sort((a, b) => potentials[a] - potentials[b]);
  if (likeliest.length === 0) return { status: "skipped", message: "There is no possible point to try them at." };
  const out = new Float64Array(target.quantityNames.length);
  for (const rank of upTo(Math.ceil(likeliest.length / 20))) {
    target.quantities(points[likeliest[rank]], random, out);
    const bad = out.findIndex((value) => !Number.isFinite(value));
    if (bad >= 0) {
      const message = `"${target.quantityNames[bad]}" is ${out[bad]} at a likely point, so it may have no mean.`;
      return { status: "warning", message };
    }
  }
  return { status: "passed", message: `All ${out.length} are finite at the likeliest draws.` };
}

/** Holds `potentialChange` and `logReferenceChange` against the functions whose change they claim to be. */
export function checkChanges({ target, priorSample: { points, potentials }, random, upTo }: Inspection): Finding {
  if (!target.potentialChange && !target.logPriorChange) return { status: "skipped", message: "The model has none." };
  let tried = 0;
  for (const _ of upTo(5000)) {
    const k = random.integer(points.length);
    if (potentials[k] >= IMPOSSIBLE_POTENTIAL) continue;
    const [x, moved] = [points[k].slice(), points[k].slice()];
    const i = random.integer(x.length);
    moved[i] = points[random.integer(points.length)][i];
    const compare = (name: string, claimed: number | undefined, before: number, after: number): void => {
      const actual = after - before;
      const error = Math.abs((claimed ?? actual) - actual) / (1 + Math.abs(before) + Math.abs(after));
      if (claimed === undefined || error < 1e-9 || Math.min(claimed, actual) >= IMPOSSIBLE_POTENTIAL / 2) return;
      if (claimed === actual) return;
      const move = `${target.coordinates[i].name} moves from ${points[k][i]} to ${moved[i]}`;
      throw new ModelError(`${name}Change gave ${claimed} where ${move}, but ${name} changes by ${actual}.`);
    };
    const logPrior = target.logPrior(moved);
    compare("logReference", target.logPriorChange?.(x, i, moved[i]), target.logPrior(points[k]), logPrior);
    if (logPrior === -Infinity) continue;
    compare("potential", target.potentialChange?.(x, i, moved[i]), potentials[k], potentialAt(target, moved));
    if (x.some((value, j) => value !== points[k][j])) throw new ModelError("A change function must leave x as it is.");
    tried++;
  }
  return { status: tried > 0 ? "passed" : "skipped", message: `They match the whole functions on ${tried} moves.` };
}

/** Seconds an evaluation of the prior and the likelihood, in the quickest of several rounds. */
export function secondsPerEvaluation({ target, priorSample: { points, potentials }, upTo }: Inspection): number {
  const possible = points.filter((_, k) => potentials[k] < IMPOSSIBLE_POTENTIAL);
  const round = (possible.length > 0 ? possible : points).slice(0, Math.ceil(points.length / 20));
  let least = Infinity;
  for (const _ of upTo(100, 0.25)) {
    const start = performance.now();
    for (const x of round) potentialAt(target, x);
    least = Math.min(least, (performance.now() - start) / 1000 / round.length);
  }
  return least;
}
