import type { Random } from "../../math/random.js";
import { logGamma, logSumExp } from "../../math/special.js";
import { mean, sum } from "../../math/statistics.js";
import { dot } from "../../math/vectors.js";
import type { Target } from "../../model/target.js";
import type { MixtureShape } from "../../sampler/references/mixture.js";
import type { Evaluate } from "../replay.js";
import { type Landmark, Landmarks } from "./landmarks.js";
import { componentOf, fitLaplace, stepFor } from "./laplace.js";
import { type Point, Surface } from "./surface.js";
import { pointAlong } from "./widths.js";

/** Rays go out in this many pairs of opposite directions. */
const RAY_PAIRS = 6;
/** A ray ends once its share of the mass has fallen this many nats below its most, or after this many radii. */
const RAY_DEPTH = 14;
const MAX_RADII = 80;
/** The mass by radius must dip by this many nats between two shells, as between a spike and the slab under it. */
const SHELL_DIP = 0.5;
/** A shell with less of the peak's mass than this gets no component. */
const LEAST_SHELL = 0.01;
/**
 * Rays that agree this well, as an effective share of their number, show that the contours are the fitted ellipsoids.
 */
const AGREEMENT = 0.8;
/** What Student's t with 4 degrees of freedom adds to the mean and the variance of the log radius. */
const HEAVY_SHIFT = 0.135;
const HEAVY_SPREAD = 0.161;
const LEAST_HEAVY_SHARE = 0.1;
const MOST_HEAVY_SHARE = 0.9;
/** The higher peaks that a new one is held against, in case it is one of them again. */
const TWINS_TRIED = 3;

/** The mass around a peak, and its shape. A peak is not a mass: the top of a funnel holds nothing. */
export interface Weighing {
  /** Of the unnormalized posterior, so that those of all peaks add up to about the evidence. */
  logMass: number;
  /** The log of the share of the prior that the mass covers: what annealing weighs the peak by at first. */
  logCover: number;
  /** One normal for each shell of mass around the peak. */
  mixture: MixtureShape;
  /** Whether those describe it well. If not, it needs a fit to draws. */
  isRegular: boolean;
}

/** The weighing of a summit, or the index among `higher` of the peak that it is part of. */
export function weigh(
  target: Target,
  summit: Landmark,
  higher: readonly Landmark[],
  evaluate: Evaluate,
  random: Random,
): Weighing | { partOf: number } {
  const surface = new Surface(target, evaluate);
  const top = surface.enter(summit.x);
  const above = new Landmarks(surface);
  for (const [index, peak] of higher.entries()) above.add(peak, index);
  const partOf = above.adjoining(top, TWINS_TRIED);
  if (partOf !== undefined) return { partOf };

  const n = surface.size;
  const laplace = fitLaplace(surface, top, summit.widths);
  const normalMass = (n / 2) * Math.log(2 * Math.PI);
  const rays = Array.from({ length: n === 0 ? 0 : RAY_PAIRS }, () => {
    const z = Float64Array.from({ length: n }, () => random.normal());
    const step = stepFor(
      laplace,
      z.map((value) => value / Math.sqrt(dot(z, z))),
    );
    return [step, step.map((value) => -value)].map((direction) => followRay(surface, top, direction));
  }).flat();
  const [first = { logMass: normalMass, agreement: 1, stretch: 1, heavyShare: 0 }, ...outer] = shellsOf(rays, n);
  const isRegular = first.agreement > AGREEMENT;
  // Straight rays soon leave a bent ridge, and then tell less of its mass than the curvature does.
  const inner = isRegular
    ? first
    : { ...first, logMass: Math.max(first.logMass, normalMass), stretch: Math.max(1, first.stretch) };
  // A shell that only some rays meet is the slope of another mode.
  const all = [inner, ...outer.filter(({ agreement }) => agreement > AGREEMENT)];
  const total = logSumExp(all.map(({ logMass }) => logMass));
  const shells = all.filter(({ logMass }) => logMass > total + Math.log(LEAST_SHELL));
  const masses = Float64Array.from(shells, ({ logMass }) => Math.exp(logMass - total));
  const components = shells.map(({ stretch, heavyShare }) => ({
    ...componentOf(target, summit.x, laplace, stretch),
    heavyShare,
  }));
  return {
    logMass: top.height + laplace.logVolume + total,
    logCover: target.logPrior(summit.x) + laplace.logVolume + inner.logMass,
    mixture: { weights: masses.map((mass) => mass / sum(masses)), components },
    isRegular,
  };
}

/** The radii of a ray are evenly spaced in their logarithm, closely enough for the trapezoid rule on a normal. */
const spacing = (n: number): number => Math.min(0.5, 1 / Math.sqrt(n));
const logRadius = (n: number, i: number): number => Math.log(n) / 2 - Math.max(3 * spacing(n), 5 / n) + i * spacing(n);

/** The log of the mass at each radius, relative to the top's density, if every direction were as this one. */
function followRay(surface: Surface, top: Point, direction: Float64Array): number[] {
  const n = surface.size;
  const logSphere = Math.log(2 * spacing(n)) + (n / 2) * Math.log(Math.PI) - logGamma(n / 2);
  const masses: number[] = [];
  for (let i = 0, last = Infinity, most = -Infinity; i < MAX_RADII; i++) {
    const fall = pointAlong(surface, top, direction, Math.exp(logRadius(n, i))).height - top.height;
    const mass = logSphere + n * logRadius(n, i) + fall;
    // Where the density rises again, another mode begins.
    if (fall > last || !(mass > most - RAY_DEPTH)) break;
    masses.push(mass);
    [last, most] = [fall, Math.max(most, mass)];
  }
  return masses;
}

interface Shell {
  logMass: number;
  agreement: number;
  /** Its width over that of the normal fitted at the top. */
  stretch: number;
  heavyShare: number;
}

/** Cuts the rays' mean profile at its dips. */
function shellsOf(rays: number[][], n: number): Shell[] {
  const length = Math.max(0, ...rays.map((ray) => ray.length));
  const profile = Array.from({ length }, (_, i) => logSumExp(rays.map((ray) => ray[i] ?? -Infinity)));
  const cuts = [0];
  for (let i = 1, crest = profile[0], trough = 0; i < length; i++) {
    if (profile[i] > profile[trough] + SHELL_DIP && profile[trough] < crest - SHELL_DIP) {
      cuts.push(trough);
      crest = -Infinity;
    }
    if (profile[i] > crest) [crest, trough] = [profile[i], i];
    else if (profile[i] < profile[trough]) trough = i;
  }
  return length === 0 ? [] : cuts.map((from, s) => shellBetween(rays, profile, from, cuts[s + 1] ?? length, n));
}

function shellBetween(rays: number[][], profile: number[], from: number, to: number, n: number): Shell {
  const total = logSumExp(profile.slice(from, to));
  const byRay = rays.map((ray) => sum(ray.slice(from, to).map((mass) => Math.exp(mass - total))));
  const moment = (of: (logRadius: number) => number): number =>
    sum(profile.slice(from, to).map((mass, i) => Math.exp(mass - total) * of(logRadius(n, from + i))));
  const center = moment((r) => r);
  // The mean and variance of a normal's log radius, to the accuracy that a weight of 10% on the tails can bear.
  const [normalCenter, normalSpread] = [Math.log(n - 1 + 0.28 / n) / 2, 1 / (2 * n - 2 + 0.8 / n)];
  const excess = (moment((r) => (r - center) ** 2) - normalSpread) / HEAVY_SPREAD;
  const heavyShare = Math.min(MOST_HEAVY_SHARE, LEAST_HEAVY_SHARE + Math.max(0, excess));
  return {
    logMass: total - Math.log(rays.length),
    agreement: mean(byRay) ** 2 / mean(byRay.map((mass) => mass * mass)),
    stretch: Math.exp(center - normalCenter - HEAVY_SHIFT * (heavyShare - LEAST_HEAVY_SHARE)),
    heavyShare,
  };
}
