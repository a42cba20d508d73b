// The highest point of a centred hierarchy lies deep in its funnel, where the effects' spread is near 0, and holds no
// mass. Under a vague prior the neck between that point and the bulk can hold several percent, which a fit to draws
// leaves out. So the neck is followed outwards from the bulk: the scale is held at one value after another, and a normal
// is fitted to the other coordinates, as in a nested Laplace approximation (Tierney and Kadane 1986).
import { logSumExp } from "../../math/special.js";
import { quantileOfSorted, quartileDeviation, sorted, sum } from "../../math/statistics.js";
import { addMultiple } from "../../math/vectors.js";
import type { Target } from "../../model/target.js";
import { Component, type ComponentShape, FEATURES } from "../../sampler/references/component.js";
import { Mixture } from "../../sampler/references/mixture.js";
import type { Terms } from "../../sampler/references/terms.js";
import type { Evaluate } from "../replay.js";
import type { Landmark } from "../search/landmarks.js";
import { componentOf, type Laplace, stepFor } from "../search/laplace.js";
import { continuousIndices, Surface } from "../search/surface.js";
import type { Sample } from "../smc/samples.js";
import type { Fit } from "./mixture.js";
import { fitSection, type Section } from "./section.js";

/** A coordinate may have a neck if a summit above all draws lies this many of their sds out along it. */
const FAR = 4;
const MAX_NECKS = 3;
/** The sections across a neck are one sd apart, within these counts. */
const SECTIONS = { least: 18, most: 40 };
/** The walk ends at a section this many nats below the heaviest. */
const DEPTH = 12;
/** A piece stands for three sections, with an sd of so many steps along the neck, if they hold this share. */
const PIECE = { sd: 1.6, leastShare: 1e-4 };
/**
 * A piece joins a fit that is this many nats too low there. Besides their own shares, all that join have this much of
 * the weight, since the shares are rough.
 */
const JOINING = { neglect: 2, weight: 0.04 };

/** A walk along one coordinate, from the middle of the bulk towards a summit. */
export interface NeckPlan {
  coordinate: number;
  /** The coordinates of the other necks. They stay in the bulk, from which a climb would lead them away. */
  others: number[];
  start: Float64Array;
  /** The bulk's sd in each coordinate. */
  sds: Float64Array;
  /** The signed distance between two sections, and how many lead just past the summit. */
  step: number;
  sections: number;
}

/** A component that covers a stretch of a neck, a typical point of it, and its share of the posterior. */
export interface NeckPiece {
  shape: ComponentShape;
  anchor: Float64Array;
  share: number;
}

/** The sections on either side of a value of a held coordinate, `apart` from each other, and the sd that it is given. */
interface Taper {
  coordinate: number;
  sd: number;
  apart: number;
  before: Section;
  after: Section;
}

/** Walks towards those of the `summits` that stand above all `draws` of the posterior, and far from them. */
export function planNecks(target: Target, summits: Landmark[], draws: Sample[]): NeckPlan[] {
  const indices = continuousIndices(target);
  const highest = draws.reduce((best, draw) => (draw.height > best.height ? draw : best));
  const tops = summits.filter(({ height }) => height > highest.height);
  if (tops.length === 0) return [];
  const columns = target.coordinates.map((_, k) => sorted(draws.map(({ x }) => x[k])));
  const start = highest.x.map((value, k) => (indices.includes(k) ? quantileOfSorted(columns[k], 0.5) : value));
  const sds = Float64Array.from(columns, quartileDeviation);
  if (!indices.every((k) => sds[k] > 0)) return [];
  const ways = tops
    .flatMap(({ x }) => indices.map((k) => ({ k, distance: (x[k] - start[k]) / sds[k] })))
    .filter(({ k, distance }) => target.coordinates[k].kind === "real" && Math.abs(distance) > FAR)
    .sort((a, b) => Math.abs(b.distance) - Math.abs(a.distance))
    .filter((way, i, all) => all.findIndex(({ k }) => k === way.k) === i)
    .slice(0, Math.min(MAX_NECKS, indices.length - 1));
  return ways.map(({ k, distance }) => {
    const steps = Math.min(SECTIONS.most, Math.max(SECTIONS.least, Math.ceil(Math.abs(distance))));
    const others = ways.map((way) => way.k).filter((other) => other !== k);
    return { coordinate: k, others, start, sds, step: (distance * sds[k]) / steps, sections: steps + 2 };
  });
}

/** The pieces that cover a neck, from the bulk outwards. */
export function followNeck(target: Target, plan: NeckPlan, evaluate: Evaluate): NeckPiece[] {
  const { coordinate, others, start, sds, step } = plan;
  const surface = new Surface(target, evaluate, false, [coordinate, ...others]);
  const hold = (k: number, offset: number): void => {
    surface.x.set(start);
    surface.x[k] += offset;
  };
  const bulk = { y: surface.locate(start), widths: surface.scalesOf(sds) };

  const sections: Section[] = [];
  const logMasses: number[] = [];
  for (let s = 0; s < plan.sections && !(logMasses[s - 1] < Math.max(...logMasses) - DEPTH); s++) {
    hold(coordinate, s * step);
    const section = fitSection(surface, sections[s - 1]?.top.y ?? bulk.y, sections[s - 1]?.widths ?? bulk.widths);
    if (section === undefined) break;
    sections.push(section);
    logMasses.push(section.top.height + section.laplace.logVolume);
  }
  const across = others.flatMap((k): Taper[] => {
    const [before, after] = [-sds[k], sds[k]].map((offset) => {
      hold(k, offset);
      return fitSection(surface, bulk.y, bulk.widths);
    });
    return before && after ? [{ coordinate: k, sd: sds[k], apart: 2 * sds[k], before, after }] : [];
  });
  if (across.length < others.length) return [];

  // Half of the posterior lies on this side of the start.
  const logTotal = logSumExp([-Infinity, ...logMasses]) + Math.LN2;
  const typical = bulk.y.map((_, j) => (j % 2 === 0 ? 1 : -1));
  const pieces: NeckPiece[] = [];
  for (let s = 3; s + 1 < sections.length; s += 3) {
    const [before, { top, laplace }, after] = sections.slice(s - 1, s + 2);
    const share = Math.exp(logSumExp(logMasses.slice(s - 1, s + 2)) - logTotal);
    hold(coordinate, s * step);
    const along = { coordinate, sd: PIECE.sd * Math.abs(step), apart: 2 * step, before, after };
    const shape = taperedComponent(target, surface.stateAt(top.y), laplace, [along, ...across]);
    const y = top.y.slice();
    addMultiple(y, 1, stepFor(laplace, typical));
    if (share > PIECE.leastShare && surface.height(y) > -Infinity)
      pieces.push({ shape, anchor: surface.stateAt(y), share });
  }
  return pieces;
}

/** A section's normal with the held coordinates set free. The others' means and log scales follow them. */
function taperedComponent(target: Target, middle: Float64Array, laplace: Laplace, tapers: Taper[]): ComponentShape {
  const held = tapers.map(({ coordinate }) => coordinate);
  const { center, scale, tables, conditionals } = componentOf(target, middle, laplace, 1, held);
  for (const { coordinate, sd } of tapers) scale[coordinate] = sd;
  const following = ({ intercept, features, coefficients }: Terms, changeOf: (taper: Taper) => number): Terms => ({
    intercept,
    features: [...held.map((k) => FEATURES.count * k + FEATURES.linear), ...features],
    coefficients: [...tapers.map((taper) => (changeOf(taper) * taper.sd) / taper.apart), ...coefficients],
  });
  const tapered = conditionals.map(({ coordinate, mean, logScale }, j) => {
    const row = laplace.rows[j];
    const drift = ({ before, after }: Taper): number =>
      sum(row.map((entry, i) => entry * (after.top.y[i] - before.top.y[i]))) / (row[j] * scale[coordinate]);
    const widening = ({ before, after }: Taper): number =>
      Math.log(before.laplace.rows[j][j] / after.laplace.rows[j][j]);
    return { coordinate, mean: following(mean, drift), logScale: following(logScale, widening) };
  });
  const none = { intercept: 0, features: [], coefficients: [] };
  const free = held.map((coordinate) => ({ coordinate, mean: none, logScale: none }));
  return { center, scale, tables, conditionals: [...free, ...tapered] };
}

/** The fit, with those pieces added to which it gives far too little. */
export function coverNecks(fit: Fit, pieces: NeckPiece[]): Fit {
  const fitted = new Mixture(fit.mixture);
  const joining = pieces.filter(({ shape, anchor, share }) => {
    const piece = new Component(shape);
    const due = Math.log(share) + piece.logDensity(anchor, new Float64Array(piece.size));
    return due - fitted.logDensity(anchor) > JOINING.neglect;
  });
  if (joining.length === 0) return fit;
  const weights = Float64Array.of(
    ...fit.mixture.weights,
    ...joining.map(({ share }) => share + JOINING.weight / joining.length),
  );
  const modes = [...fit.modes, ...joining];
  const [totalWeight, totalShare] = [sum(weights), sum(modes.map(({ share }) => share))];
  return {
    mixture: {
      weights: weights.map((weight) => weight / totalWeight),
      components: [...fit.mixture.components, ...joining.map(({ shape }) => shape)],
    },
    modes: modes.map(({ anchor, share }) => ({ anchor, share: share / totalShare })),
  };
}
