// The share of the prior that lies in each mode's basin, found with no use of the sampler.
//
// The ascent is the mixture's fixed-point iteration with the flags held still: from a point, go to the peak of the term
// that is largest there. Each peak is the largest term at its own centre, so one step ends it, and a mode's basin is
// where its term is the largest. An ascent by short steps has other basins, since it can meet a mode on its way.
//
// Plain draws from the prior measure the large basins. For each other one, the cross-entropy method fits a normal
// proposal, and its draws are pooled with the plain ones by the balance heuristic, which is unbiased.
import type { Random } from "../../shared/math/random.js";
import { normalCdf, normalQuantile } from "../../shared/math/special.js";
import { sum } from "../../shared/math/statistics.js";
import { type Landscape, patternChance, type Terms, termsByPattern } from "./landscape.js";

export interface Basin {
  share: number;
  /** The standard error of `share`, relative to it. */
  error: number;
}

/** A normal with independent coordinates, in the space z where the prior is standard normal. */
interface Proposal {
  mean: Float64Array;
  sd: Float64Array;
}

/** This many plain draws in a basin measure it to a fifth. */
const ENOUGH_HITS = 25;
const FITTING_ROUNDS = 7;
/** A fitted proposal is widened, since one that is too narrow has weights with no bound. */
const WIDENING = 1.1;

/** The log of the proposal's density over the prior's. */
function logRatio({ mean, sd }: Proposal, z: Float64Array): number {
  let total = 0;
  let volume = 1;
  for (let j = 0; j < z.length; j++) {
    total += z[j] ** 2 - ((z[j] - mean[j]) / sd[j]) ** 2;
    volume *= sd[j];
  }
  return total / 2 - Math.log(volume);
}

/** Fits a proposal to the prior within a basin. The largest weights are cut down, so that no few points decide. */
function refit(old: Proposal, hits: Float64Array[]): Proposal {
  if (hits.length < 8) return { mean: old.mean, sd: old.sd.map((sd) => 0.7 * sd) };
  const logs = hits.map((z) => -logRatio(old, z));
  const cut = [...logs].sort((a, b) => b - a)[Math.floor(hits.length / 5)];
  const weights = logs.map((log) => Math.exp(Math.min(0, log - cut)));
  const total = sum(weights);
  const average = (of: (z: Float64Array) => number): number =>
    hits.reduce((subtotal, z, i) => subtotal + weights[i] * of(z), 0) / total;
  const mean = old.mean.map((_, j) => average((z) => z[j]));
  const growths = mean.map((value, j) => average((z) => (z[j] - value) ** 2) / old.sd[j] ** 2);
  const common = sum(growths) / growths.length;
  return { mean, sd: old.sd.map((sd, j) => Math.min(1.2, WIDENING * sd * Math.sqrt((growths[j] + common) / 2))) };
}

/** The basins of modes that share one pattern of the flags, as shares of the prior of t. */
function basinsAmong(random: Random, isBox: boolean, terms: Terms, centers: number[][], effort: number): Basin[] {
  if (terms.count === 1) return [{ share: 1, error: 0 }];
  const dimension = centers[0].length;
  const cost = terms.count * (dimension + 4);
  const plainDraws = Math.round(effort * Math.min(40_000, 5e7 / cost));
  const roundDraws = Math.round(effort * Math.max(100, Math.min(500, 1e5 / cost)));
  const t = new Float64Array(dimension);
  const toNormal = (point: ArrayLike<number>): Float64Array =>
    Float64Array.from(point, (value) => (isBox ? normalQuantile((value + 1) / 2) : value));

  const counts = centers.map(() => 0);
  const plainHits = centers.map((): Float64Array[] => []);
  for (let i = 0; i < plainDraws; i++) {
    for (let j = 0; j < dimension; j++) t[j] = isBox ? 2 * random.coarse() - 1 : random.normal();
    const k = terms.largest(t);
    if (++counts[k] < ENOUGH_HITS) plainHits[k].push(t.slice());
  }

  /** The last term to beat the one in question, and so the first to try. */
  let rival = 0;
  const isLargest = (k: number): boolean => {
    const own = terms.logTerm(k, t);
    if (terms.logTerm(rival, t) > own) return false;
    for (let other = 0; other < terms.count; other++) {
      if (terms.logTerm(other, t) <= own) continue;
      rival = other;
      return false;
    }
    return true;
  };
  const z = new Float64Array(dimension);
  const hitsOf = (k: number, { mean, sd }: Proposal, draws: number): Float64Array[] => {
    const hits: Float64Array[] = [];
    for (let i = 0; i < draws; i++) {
      for (let j = 0; j < dimension; j++) {
        z[j] = mean[j] + sd[j] * random.normal();
        t[j] = isBox ? 2 * normalCdf(z[j]) - 1 : z[j];
      }
      if (isLargest(k)) hits.push(z.slice());
    }
    return hits;
  };

  return centers.map((center, k) => {
    if (counts[k] >= ENOUGH_HITS) return { share: counts[k] / plainDraws, error: counts[k] ** -0.5 };
    let proposal: Proposal = { mean: toNormal(center), sd: new Float64Array(dimension).fill(1) };
    while (proposal.sd[0] > 1e-12 && hitsOf(k, proposal, 20).length < 5) {
      proposal = { mean: proposal.mean, sd: proposal.sd.map((sd) => 0.7 * sd) };
    }
    for (let round = 0; round < FITTING_ROUNDS; round++) proposal = refit(proposal, hitsOf(k, proposal, roundDraws));
    const draws = 6 * roundDraws;
    const hits = [...plainHits[k].map(toNormal), ...hitsOf(k, proposal, draws)];
    const shares = hits.map((hit) => 1 / (plainDraws + draws * Math.exp(logRatio(proposal, hit))));
    const share = sum(shares);
    return { share, error: share > 0 ? Math.sqrt(sum(shares.map((part) => (part / share) ** 2))) : 1 };
  });
}

/** `effort` multiplies the numbers of draws. */
export function basinsOf(random: Random, landscape: Landscape, effort = 1): Basin[] {
  const basins: Basin[] = [];
  for (const [pattern, { indices, terms }] of termsByPattern(landscape).entries()) {
    const centers = indices.map((k) => landscape.modes[k].center);
    const chance = patternChance(landscape.chances, pattern);
    for (const [i, { share, error }] of basinsAmong(
      random,
      landscape.prior === "box",
      terms,
      centers,
      effort,
    ).entries()) {
      basins[indices[i]] = { share: chance * share, error };
    }
  }
  return basins;
}
