import { logSumExp } from "../../math/special.js";
import { sum } from "../../math/statistics.js";
import type { Target } from "../../model/target.js";
import type { Found } from "./climber.js";
import type { Landmark, Waymark } from "./landmarks.js";
import type { StartsOutcome } from "./starts.js";
import { continuousIndices } from "./surface.js";
import type { Weighing } from "./weigh.js";

/** Two summits within this many widths of each other, in the root of the sum of squares, are one. */
const SAME_PLACE = 1;
/** A peak with a smaller share of the mass gets no component. It is far below what matters, as a weighing may be out. */
const LEAST_SHARE = 1e-6;
/** The widths along the axes understate a peak's mass, by up to this many nats and one more a coordinate. */
const ROUGH_MASS_ERROR = 12;
/** The most peaks that are remembered. Starts that lead to forgotten ones are climbed again. */
const MAX_PEAKS = 1000;
/** The most waymarks that one round adds, and that are kept: the search for the nearest takes time in proportion. */
const ROUND_WAYMARKS = 150;
const MAX_WAYMARKS = 450;
/** The most modes that a mixture holds. Its density costs time in proportion. */
export const MAX_MODES = 320;

export interface Peak extends Found {
  /** The starts that led to it. */
  hits: number;
  /** Absent until it is weighed, and for good if it is plainly too light. */
  weighing?: Weighing;
  /** It proved to be part of a higher peak, and is kept only to cut climbs short. */
  isPart?: boolean;
}

/** What the search has found. */
export interface Catalogue {
  peaks: Peak[];
  waymarks: Waymark[];
}

export type WeighedPeak = Peak & { weighing: Weighing };

function roughLogMass({ height, widths }: Landmark): number {
  return height + sum(widths.map((width) => Math.log(width * Math.sqrt(2 * Math.PI))));
}

const logMassOf = (peak: Peak): number => peak.weighing?.logMass ?? roughLogMass(peak);

/** The log of the posterior's whole mass: that of the peaks, or `atLeast` if more is known to lie elsewhere. */
export function totalLogMass(peaks: Peak[], atLeast: number): number {
  return logSumExp([atLeast, ...peaks.filter(({ isPart }) => !isPart).map(logMassOf)]);
}

/** The peaks that hold mass, heaviest first. */
export function heavyPeaks(peaks: Peak[], logTotal: number): WeighedPeak[] {
  return peaks
    .filter((peak): peak is WeighedPeak => (peak.weighing?.logMass ?? -Infinity) > logTotal + Math.log(LEAST_SHARE))
    .sort((a, b) => b.weighing.logMass - a.weighing.logMass);
}

/** The share of the mass in the peaks that a mixture has no room for. Those not yet weighed count by their widths. */
export function overflowShare(peaks: Peak[], logTotal: number): number {
  const logMasses = peaks.filter(({ isPart }) => !isPart).map(logMassOf);
  return sum(
    logMasses
      .sort((a, b) => b - a)
      .slice(MAX_MODES)
      .map((logMass) => Math.exp(logMass - logTotal)),
  );
}

/** The indices of the peaks that may hold mass and are not yet weighed. */
export function awaitingWeighing(peaks: Peak[], logTotal: number): number[] {
  const mayHoldMass = (peak: Peak): boolean =>
    roughLogMass(peak) + ROUGH_MASS_ERROR + peak.widths.length > logTotal + Math.log(LEAST_SHARE);
  return [...peaks.keys()].filter((p) => !peaks[p].weighing && !peaks[p].isPart && mayHoldMass(peaks[p]));
}

/** The indices of the peaks above one. Ties go by index, so that no two peaks are each part of the other. */
export function peaksAbove(peaks: Peak[], index: number): number[] {
  const { height } = peaks[index];
  return [...peaks.keys()].filter((p) => peaks[p].height > height || (peaks[p].height === height && p < index));
}

/** Adds what a round's tasks found and weighed. `weighed` pairs a peak's index with the outcome. */
export function updateCatalogue(
  target: Target,
  { peaks: before, waymarks }: Catalogue,
  outcomes: StartsOutcome[],
  weighed: [number, Weighing | { partOf: number }][],
): Catalogue {
  const peaks = before.map((peak) => ({ ...peak }));
  const isSame = samePlaceTest(target);
  const offered = outcomes.flatMap(({ found, hits, waymarks: left }) => {
    const places = found.map((summit) => {
      const at = peaks.findIndex((peak) => isSame(peak, summit));
      return at >= 0 ? at : peaks.push({ ...summit, hits: 0 }) - 1;
    });
    const placeOf = (index: number): number => (index < before.length ? index : places[index - before.length]);
    for (const [index, count] of hits) peaks[placeOf(index)].hits += count;
    return left.map((waymark) => ({ ...waymark, peak: placeOf(waymark.peak) }));
  });
  // Lowest first, so that a part of a part hands its hits all the way up.
  for (const [index, outcome] of weighed.toSorted(([a], [b]) => peaks[a].height - peaks[b].height)) {
    if ("partOf" in outcome) {
      peaks[index].isPart = true;
      peaks[peaksAbove(before, index)[outcome.partOf]].hits += peaks[index].hits;
    } else {
      peaks[index].weighing = outcome;
    }
  }
  if (peaks.length > MAX_PEAKS) {
    return { peaks: peaks.sort((a, b) => logMassOf(b) - logMassOf(a)).slice(0, MAX_PEAKS), waymarks: [] };
  }
  const room = Math.min(offered.length, ROUND_WAYMARKS, MAX_WAYMARKS - waymarks.length);
  const added = Array.from({ length: room }, (_, i) => offered[Math.floor((i * offered.length) / room)]);
  return { peaks, waymarks: [...waymarks, ...added] };
}

function samePlaceTest(target: Target): (a: Landmark, b: Landmark) => boolean {
  const indices = continuousIndices(target);
  return (a, b) => {
    let squares = 0;
    for (let j = 0; j < indices.length && squares < SAME_PLACE ** 2; j++) {
      squares += ((a.x[indices[j]] - b.x[indices[j]]) / Math.min(a.widths[j], b.widths[j])) ** 2;
    }
    return (
      squares < SAME_PLACE ** 2 && target.coordinates.every(({ kind }, k) => kind !== "integer" || a.x[k] === b.x[k])
    );
  };
}
