import { logSumExp } from "../../math/special.js";
import { sum } from "../../math/statistics.js";
import type { Coordinate } from "../../model/target.js";
import { Component, type ComponentShape } from "../../sampler/references/component.js";
import { Mixture, type MixtureShape } from "../../sampler/references/mixture.js";
import type { WeighedPeak } from "../search/catalogue.js";
import type { Sample } from "../smc/samples.js";
import { centralPoint, growClusters } from "./tree.js";

/** A draw where the posterior is this many nats above a peak's normals is a stray: they do not explain it. */
const STRAY = 2.5;
/** Strays get components if they are this many, and this share of the draws or from a chain. */
const LEAST_STRAYS = 3;
const LEAST_STRAY_SHARE = 0.02;
/** This share of the weight is spread evenly, so that a rare mode is proposed more often than it is due. */
const EVEN_SHARE = 0.15;
/** A peak of this share gets its full part of that, and a lighter one less. */
const FULL_EVEN_SHARE = 1e-3;
/** Beside components fitted to draws, a peak's normal is dropped if it explains less than this share of them. */
const LEAST_NORMAL_SHARE = 0.1;
const EM_STEPS = 8;

export interface Mode {
  /** A point of the posterior near the component's centre. */
  anchor: Float64Array;
  /** The component's estimated share of the posterior. */
  share: number;
}

export interface Fit {
  mixture: MixtureShape;
  /** One for each component. */
  modes: Mode[];
}

/** What a mixture is fitted to. */
export interface Evidence {
  peaks: WeighedPeak[];
  /** Of the posterior, with equal weights, and the log evidence by the annealing that gave them. */
  draws: Sample[];
  logEvidence: number;
  /** Further points, from chains held in one mode. They shape components, and add nothing to their weight. */
  extras: Sample[];
  /** Whether the annealing started from a fit with all the peaks, so that it weighs them fairly. */
  knowsPeaks: boolean;
  /** Whether a regular peak is left to its normals. */
  trustsNormals: boolean;
  /** Stands in for the spread of a coordinate where the points are too few to tell it. */
  fallbackScale: Float64Array;
}

interface Part {
  shape: ComponentShape;
  anchor: Float64Array;
  share: number;
  /** Its claim on the weight that is spread evenly. */
  claim: number;
}

/** The points that a component fitted to draws needs to do better than a peak's normal. */
export function pointsNeeded(dimension: number): number {
  return 40 + 8 * dimension;
}

/** For each sample, the peak whose normals reach it best, and how far the posterior is above them there. */
export function assignToPeaks(peaks: WeighedPeak[], samples: Sample[]): { peak: number; excess: number }[] {
  if (peaks.length === 0) return samples.map(() => ({ peak: -1, excess: Infinity }));
  const heaviest = peaks[0].weighing.logMass;
  const owners = peaks.flatMap(({ weighing }, p) => weighing.mixture.components.map(() => p));
  const all = new Mixture({
    weights: Float64Array.from(
      peaks.flatMap(({ weighing: w }) =>
        [...w.mixture.weights].map((weight) => weight * Math.exp(w.logMass - heaviest)),
      ),
    ),
    components: peaks.flatMap(({ weighing }) => weighing.mixture.components),
  });
  return samples.map(({ x, height }) => {
    const logDensity = all.logDensity(x);
    return { peak: owners[all.likeliest()], excess: height - heaviest - logDensity };
  });
}

/**
 * Fits a mixture mode by mode, so that no mode is lost for want of draws. A regular peak keeps the normals that its
 * weighing gave it. Any other gets components fitted to its own points, if it has enough. What no peak explains is
 * fitted as a whole.
 */
export function fitMixture(evidence: Evidence, coordinates: readonly Coordinate[]): Fit {
  const { peaks, draws, extras, fallbackScale, knowsPeaks, trustsNormals } = evidence;
  const samples = [...draws, ...extras];
  const assigned = assignToPeaks(peaks, samples);
  const members = peaks.map((): number[] => []);
  assigned.forEach(({ peak }, i) => void members[peak]?.push(i));
  const isFitted = peaks.map(
    ({ weighing }, p) =>
      !(weighing.isRegular && trustsNormals) && members[p].length >= pointsNeeded(coordinates.length),
  );
  const isStray = assigned.map(({ peak, excess }) => !isFitted[peak] && !(excess < STRAY));
  const drawShare = (indices: number[]): number => indices.filter((i) => i < draws.length).length / draws.length;
  const clustersOf = (indices: number[]): Part[] => {
    const isDraw = new Set(indices.filter((i) => i < draws.length).map((i) => samples[i].x));
    const points = indices.map((i) => samples[i].x);
    return growClusters(points, coordinates, fallbackScale).map((cluster) => ({
      shape: cluster.shape,
      anchor: centralPoint(cluster),
      share: cluster.points.filter((point) => isDraw.has(point)).length / draws.length,
      claim: cluster.points.length / points.length,
    }));
  };

  // Two opinions on each peak's share: its weighing, and the draws. An annealing that never met it has no opinion.
  const logTotal = Math.max(
    logSumExp([-Infinity, ...peaks.map(({ weighing }) => weighing.logMass)]),
    evidence.logEvidence,
  );
  const drawsTrust = knowsPeaks ? Math.exp(evidence.logEvidence - logTotal) : 0.3;
  const parts = peaks.flatMap((peak, p) => {
    const own = members[p].filter((i) => !isStray[i]);
    const weighingTrust = knowsPeaks && !peak.weighing.isRegular ? 0.3 : 1;
    const share =
      (weighingTrust * Math.exp(peak.weighing.logMass - logTotal) + drawsTrust * drawShare(own)) /
      (weighingTrust + drawsTrust);
    const normals = normalsOf(peak);
    const within = isFitted[p]
      ? blend(
          normals,
          clustersOf(own),
          own.map((i) => samples[i].x),
          knowsPeaks,
        )
      : normals;
    return within.map((part) => ({
      ...part,
      share: part.claim * share,
      claim: part.claim * Math.min(1, share / FULL_EVEN_SHARE),
    }));
  });
  const strays = [...samples.keys()].filter((i) => isStray[i]);
  const fromChains = strays.filter((i) => i >= draws.length).length;
  if (
    parts.length === 0 ||
    fromChains >= LEAST_STRAYS ||
    (strays.length >= LEAST_STRAYS && drawShare(strays) >= LEAST_STRAY_SHARE)
  ) {
    const clusters = clustersOf(strays);
    // Many peaks have a few strays each, and those are no reason to take weight from all of them.
    parts.push(...clusters.map((part) => ({ ...part, claim: Math.max(part.claim, 1 / (1 + peaks.length)) })));
  }

  return fitOf(parts);
}

/** The peaks' own normals, weighted as they were weighed. */
export function mixtureOfPeaks(peaks: WeighedPeak[]): Fit {
  return fitOf(
    peaks.flatMap((peak) => {
      const mass = Math.exp(peak.weighing.logMass - peaks[0].weighing.logMass);
      return normalsOf(peak).map((part) => ({ ...part, share: part.claim * mass }));
    }),
  );
}

function fitOf(parts: Part[]): Fit {
  const [shares, claims] = [sum(parts.map(({ share }) => share)), sum(parts.map(({ claim }) => claim))];
  const weights = Float64Array.from(
    parts,
    ({ share, claim }) => ((1 - EVEN_SHARE) * share) / shares + (EVEN_SHARE * claim) / claims,
  );
  return {
    mixture: { weights, components: parts.map(({ shape }) => shape) },
    modes: parts.map(({ anchor, share }) => ({ anchor, share: share / shares })),
  };
}

function normalsOf({ x, weighing: { mixture } }: WeighedPeak): Part[] {
  return mixture.components.map((shape, k) => ({ shape, anchor: x, share: 0, claim: mixture.weights[k] }));
}

/** Shares a mode's weight, as `claim`, between its normals and the components fitted to its points. */
function blend(normals: Part[], fitted: Part[], points: Float64Array[], knowsPeaks: boolean): Part[] {
  const halved = (parts: Part[]): Part[] => parts.map((part) => ({ ...part, claim: part.claim / 2 }));
  const parts = [...halved(normals), ...halved(fitted)];
  // The points may have missed what the normals describe, as annealing misses a spike on a slab.
  if (!knowsPeaks) return parts;

  const columns = parts.map(({ shape }, k) => {
    const component = new Component(shape);
    const z = new Float64Array(component.size);
    // A fit flatters the points that it was fitted to, by about its number of terms.
    const terms = sum(shape.conditionals.map((c) => 2 + c.mean.features.length + c.logScale.features.length));
    const flattery = k < normals.length ? 0 : terms / (2 * parts[k].claim * points.length);
    return points.map((x) => component.logDensity(x, z) - flattery);
  });
  const rows = points.map((_, i) => {
    const top = Math.max(...columns.map((column) => column[i]));
    return columns.map((column) => (top > -Infinity ? Math.exp(column[i] - top) : 1));
  });
  let claims = parts.map(({ claim }) => claim);
  for (let step = 0; step < EM_STEPS; step++) {
    const next = claims.map(() => 0);
    for (const row of rows) {
      let total = 0;
      for (let k = 0; k < row.length; k++) total += claims[k] * row[k];
      for (let k = 0; k < row.length; k++) next[k] += (claims[k] * row[k]) / total / rows.length;
    }
    claims = next;
  }
  // A fitted component stays whatever its share, since it may be all that covers a tail.
  const kept = parts.flatMap((part, k) => {
    if (k >= normals.length) return [{ ...part, claim: Math.max(claims[k], LEAST_NORMAL_SHARE * part.claim) }];
    return claims[k] > LEAST_NORMAL_SHARE * normals[k].claim ? [{ ...part, claim: claims[k] }] : [];
  });
  const total = sum(kept.map(({ claim }) => claim));
  return kept.map((part) => ({ ...part, claim: part.claim / total }));
}
