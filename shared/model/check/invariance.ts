import { bisect, countAtMost, sorted, sum } from "../../math/statistics.js";
import { type Coordinate, IMPOSSIBLE_POTENTIAL } from "../target.js";
import { FEWEST_DRAWS, type Finding, type Inspection, MOST_ERRORS, potentialAt, TOO_FEW } from "./finding.js";

const PILOT = 1000;

/**
 * A move that leaves a distribution invariant changes the mean of no function. This follows, for each feature of a
 * point, its rank in a pilot sample and the rank's distance from the middle: bounded, so heavy tails do no harm.
 */
class Drift {
  private readonly pilots: Float64Array[];
  private readonly sums: Float64Array;
  private readonly squares: Float64Array;

  constructor(
    private readonly names: string[],
    pilot: number[][],
  ) {
    this.pilots = names.map((_, i) => sorted(pilot.map((features) => features[i])));
    this.sums = new Float64Array(2 * names.length);
    this.squares = new Float64Array(2 * names.length);
  }

  add(before: number[], after: number[], weight: number): void {
    this.pilots.forEach((pilot, i) => {
      if (before[i] === after[i]) return;
      const from = countAtMost(pilot, before[i]) / pilot.length - 0.5;
      const to = countAtMost(pilot, after[i]) / pilot.length - 0.5;
      this.record(2 * i, weight * (to - from));
      this.record(2 * i + 1, weight * (to * to - from * from));
    });
  }

  private record(k: number, change: number): void {
    this.sums[k] += change;
    this.squares[k] += change * change;
  }

  /** The clearest drift, if chance cannot explain it. */
  found(): { name: string; direction: string; errors: number } | undefined {
    const scores = this.sums.map((total, k) => (total === 0 ? 0 : Math.abs(total) / Math.sqrt(this.squares[k])));
    const errors = scores.reduce((a, b) => Math.max(a, b));
    if (errors <= MOST_ERRORS) return undefined;
    const k = scores.indexOf(errors);
    const direction = [
      ["down", "up"],
      ["inwards", "outwards"],
    ][k % 2][Number(this.sums[k] > 0)];
    return { name: this.names[k >> 1], direction, errors: Math.round(errors) };
  }
}

/** A symmetric step of one coordinate, by a multiple of the difference of two other draws. */
function stepped(coordinate: Coordinate, value: number, difference: number, scale: number): number {
  if (coordinate.kind === "integer") return value + Math.sign(difference) * Math.ceil(Math.abs(difference) * scale);
  if (coordinate.kind === "real") return value + difference * scale;
  const period = coordinate.upper - coordinate.lower;
  return coordinate.lower + ((((value + difference * scale - coordinate.lower) % period) + period) % period);
}

const METROPOLIS_STEPS = 8;

/**
 * If the reference's sampler has the density claimed, Metropolis steps under that density leave its draws as they are.
 */
export function checkSampler({ target, priorSample: { points }, random, upTo }: Inspection): Finding {
  if (points.length < 2 * FEWEST_DRAWS) return TOO_FEW;
  const { coordinates } = target;
  const pilot = points.slice(0, Math.min(PILOT, points.length / 2));
  const features = (x: Float64Array): number[] => [...x, target.logPrior(x)];
  const drift = new Drift([...coordinates.map(({ name }) => name), "logReference"], pilot.map(features));
  const propose = (x: Float64Array): Float64Array | undefined => {
    const [a, b] = [pilot[random.integer(pilot.length)], pilot[random.integer(pilot.length)]];
    // A whole difference jumps between modes; a part of one moves within a mode.
    const scale = random.uniform() < 0.5 ? 1 : random.uniform() ** 2;
    const only = random.uniform() < 0.7 ? random.integer(x.length) : undefined;
    const y = x.map((value, i) => ((only ?? i) === i ? stepped(coordinates[i], value, a[i] - b[i], scale) : value));
    const within = (c: Coordinate, i: number): boolean =>
      c.kind === "real" ? Number.isFinite(y[i]) : y[i] >= c.lower && y[i] <= c.upper;
    return coordinates.every(within) ? y : undefined;
  };
  let tried = 0;
  for (const k of upTo(points.length - pilot.length)) {
    const start = points[pilot.length + k];
    let [x, logDensity] = [start, target.logPrior(start)];
    for (let step = 0; step < METROPOLIS_STEPS; step++) {
      const y = propose(x);
      const proposed = y ? target.logPrior(y) : -Infinity;
      if (y && proposed + random.exponential() > logDensity) [x, logDensity] = [y, proposed];
    }
    drift.add(features(start), features(x), 1);
    tried++;
  }
  const found = drift.found();
  if (!found)
    return tried < FEWEST_DRAWS
      ? TOO_FEW
      : { status: "passed", message: `drawReference agrees with logReference on ${tried} draws.` };
  const seen = `the density pulls ${found.name} ${found.direction} from where it is drawn (${found.errors} standard errors)`;
  return { status: "failed", message: `drawReference and logReference are different distributions: ${seen}.` };
}

/** The kernel is tried at the betas at which weighted draws of the prior keep these shares of their effective size. */
const EFFECTIVE_SHARES = [0.98, 0.5, 0.1];

/** Weighting the prior's draws by exp(−βV) gives the tempered distribution, which the kernel must leave as it is. */
export function checkKernel({ target, priorSample, random, upTo }: Inspection): Finding {
  if (!target.explore) return { status: "skipped", message: "The model has none of its own." };
  const possible = [...priorSample.points.keys()].filter((k) => priorSample.potentials[k] < IMPOSSIBLE_POTENTIAL);
  if (possible.length < FEWEST_DRAWS) return TOO_FEW;
  const potentials = possible.map((k) => priorSample.potentials[k]);
  const least = potentials.reduce((a, b) => Math.min(a, b));
  const weightsAt = (beta: number): number[] => potentials.map((potential) => Math.exp(-beta * (potential - least)));
  const effectiveShare = (weights: number[]): number =>
    sum(weights) ** 2 / sum(weights.map((w) => w * w)) / weights.length;
  const betas = EFFECTIVE_SHARES.map((share) =>
    Number(
      Math.exp(bisect((logBeta) => share - effectiveShare(weightsAt(Math.exp(logBeta))), -80, 0, 16)).toPrecision(2),
    ),
  );
  const features = (x: Float64Array): number[] => [...x, target.logPrior(x), potentialAt(target, x)];
  const names = [...target.coordinates.map(({ name }) => name), "logReference", "the potential"];
  const pilot = possible.slice(0, PILOT).map((k) => features(priorSample.points[k]));
  let moves = 0;
  for (const beta of new Set(betas)) {
    const weights = weightsAt(beta);
    const drift = new Drift(names, pilot);
    for (const k of upTo(possible.length, 1 / betas.length)) {
      const start = priorSample.points[possible[k]];
      const x = start.slice();
      target.explore(x, beta, random);
      const after = features(x);
      if (after.at(-1) === Infinity)
        return { status: "failed", message: `At beta = ${beta} the kernel moved to an impossible point.` };
      if (x.some((value, i) => value !== start[i])) moves++;
      drift.add(features(start), after, weights[k]);
    }
    const found = drift.found();
    if (found) {
      const seen = `at beta = ${beta} it moves ${found.name} ${found.direction} (${found.errors} standard errors)`;
      return { status: "failed", message: `The kernel does not leave the tempered distribution invariant: ${seen}.` };
    }
  }
  if (moves === 0) return { status: "failed", message: "The kernel never moved. It must change x in place." };
  return {
    status: "passed",
    message: `It keeps the tempered distribution at beta = ${[...new Set(betas)].join(", ")}.`,
  };
}
