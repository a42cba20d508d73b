import type { Random } from "../math/random.js";
import type { Path, Walker } from "../sampler/path.js";
import type { TourObserver } from "../sampler/tour.js";
import type { Pilot } from "../tuning/pilot.js";
import type { Tuning } from "../tuning/tuning.js";
import { DRAW_HEAD, type Draw, keyThreshold, pruneDraws } from "./draws.js";
import { addHistogram, addValue, type Histogram, newHistogram } from "./histogram.js";
import type { ModeMoments } from "./mode-moments.js";
import { ModeRecorder } from "./mode-recorder.js";
import { DRAWS_AT, EVIDENCE_AT, HEAD, JOINT, quantityAt, writeJoint, writePowers } from "./moments.js";
import { RowQueue } from "./row-queue.js";
import { COSTED_TOURS, type TourSums, TRACED_STEPS, TRACED_TOURS } from "./sums.js";
import { addMagnitude, addMagnitudes } from "./tail.js";
import { appendNode, type Node } from "./tree.js";

/** The values of this many visits wait for the tour's end; a longer tour gets histograms of its own. */
const WAITING_VISITS = 32;
/** The entries of `TourRecord.counts` for each level. */
const VISITS = 0;
const PROPOSED_UP = 1;
const REJECTED_UP = 2;
const REJECTED_DOWN = 3;
const PER_LEVEL = 4;

/** What is known of the tour under way. None of it reaches the sums until the tour ends. */
export interface TourRecord {
  referenceDraws: number;
  highestLevel: number;
  counts: Float64Array;
  /** For each quantity, the sum of its shifted values and of their squares. */
  totals: Float64Array;
  waiting: Float64Array;
  histograms: Histogram[];
  byMode: ModeMoments[];
  draws: Draw[];
  trace: number[];
}

export function newTourRecord({ schedule, pilots }: Tuning): TourRecord {
  return {
    referenceDraws: 0,
    highestLevel: 0,
    counts: new Float64Array(PER_LEVEL * schedule.betas.length),
    totals: new Float64Array(2 * pilots.length),
    waiting: new Float64Array(WAITING_VISITS * pilots.length),
    histograms: [],
    byMode: [],
    draws: [],
    trace: [],
  };
}

/** Watches tour number `sums.end`, and adds it to the sums when it ends. */
export class Recorder implements TourObserver {
  private readonly path: Path;
  private readonly random: Random;
  private readonly pilots: Pilot[];
  private readonly top: number;
  private readonly sums: TourSums;
  private readonly record: TourRecord;
  private readonly values: Float64Array;
  private readonly modes: ModeRecorder | undefined;
  private readonly shifts: Float64Array;
  private readonly scales: Float64Array;
  /** Of finished tours: the visits on their way to the histograms, and the tour sums on theirs to the tails. */
  private readonly visitQueue: RowQueue;
  private readonly totalQueue: RowQueue;
  private readonly spare: Node[] = [];

  constructor(path: Path, random: Random, tuning: Tuning, sums: TourSums, record: TourRecord) {
    this.path = path;
    this.random = random;
    this.pilots = tuning.pilots;
    this.top = tuning.schedule.betas.length - 1;
    this.sums = sums;
    this.record = record;
    this.values = new Float64Array(tuning.pilots.length);
    this.shifts = Float64Array.from(tuning.pilots, ({ shift }) => shift);
    this.scales = Float64Array.from(tuning.pilots, ({ scale }) => scale);
    this.visitQueue = new RowQueue(tuning.pilots.length, (q, values, count) => {
      const histogram = sums.histograms[q];
      const pilot = tuning.pilots[q];
      for (let i = 0; i < count; i++) addValue(histogram, pilot, values[i]);
    });
    this.totalQueue = new RowQueue(tuning.pilots.length, (q, totals, count) =>
      addMagnitudes(sums.tails[q], totals, count),
    );
    const mixture = sums.modes.tours.length > 0 ? path.mixture : undefined;
    this.modes = mixture && new ModeRecorder(mixture, tuning, record.byMode);
  }

  drew(): void {
    this.record.referenceDraws++;
  }

  stepped(walker: Walker, level: number, direction: number, nextLevel: number): void {
    const { record } = this;
    const at = PER_LEVEL * level;
    if (level === this.top) this.visit(walker.x, record.counts[at + VISITS]);
    record.counts[at + VISITS]++;
    if (direction > 0) record.counts[at + PROPOSED_UP]++;
    if (nextLevel === level) record.counts[at + (direction > 0 ? REJECTED_UP : REJECTED_DOWN)]++;
    if (level > record.highestLevel) record.highestLevel = level;
    if (this.sums.end < TRACED_TOURS && record.trace.length < TRACED_STEPS) record.trace.push(level);
  }

  finish(evaluations: number): void {
    const { record, sums } = this;
    const visits = record.counts[PER_LEVEL * this.top + VISITS];
    const node: Node = this.spare.pop() ?? {
      start: 0,
      size: 0,
      used: 0,
      moments: new Float64Array(quantityAt(this.pilots.length)),
    };
    node.start = sums.end;
    node.size = 1;
    node.used = visits > 0 ? node.moments.length : HEAD;
    writePowers(node.moments, DRAWS_AT, record.referenceDraws);
    writeJoint(node.moments, EVIDENCE_AT, visits, record.referenceDraws);
    if (visits > 0) this.addVisits(node.moments, visits);
    if (this.modes) node.byMode = visits > 0 ? this.modes.finish(sums.modes, visits) : undefined;
    appendNode(sums.tree, node, this.spare, this.modes?.spare);
    this.addLevels();

    sums.evaluations += evaluations;
    sums.longestTour = Math.max(sums.longestTour, evaluations);
    if (sums.end < COSTED_TOURS) sums.tourCosts.push(evaluations);
    if (sums.end < TRACED_TOURS) {
      const trace = record.trace.splice(0);
      sums.traces.push(trace.length < TRACED_STEPS ? [...trace, 0] : trace);
    }
    sums.end++;
  }

  /** Brings the sums up to date with the finished tours. */
  flush(): void {
    this.visitQueue.flush();
    this.totalQueue.flush();
  }

  private visit(x: Float64Array, earlier: number): void {
    const { record, values, pilots, shifts, scales, sums, path } = this;
    const { totals } = record;
    path.target.quantities(x, this.random, values);
    if (earlier === WAITING_VISITS) record.histograms = pilots.map(newHistogram);
    for (let q = 0; q < values.length; q++) {
      const shifted = (values[q] - shifts[q]) / scales[q];
      totals[2 * q] += shifted;
      totals[2 * q + 1] += shifted * shifted;
    }
    if (earlier < WAITING_VISITS) record.waiting.set(values, earlier * values.length);
    else for (let q = 0; q < values.length; q++) addValue(record.histograms[q], pilots[q], values[q]);
    this.modes?.visit(x, values);

    const key = this.random.uniform();
    if (key >= keyThreshold(sums.drawLimit, sums.end + 1)) return;
    const draw = new Float64Array(DRAW_HEAD + values.length);
    draw.set([key, sums.end, earlier]);
    draw.set(values, DRAW_HEAD);
    record.draws.push(draw);
    if (record.draws.length > 2 * sums.drawLimit) record.draws = pruneDraws(record.draws, sums.drawLimit, sums.end + 1);
  }

  private addVisits(moments: Float64Array, visits: number): void {
    const { record, sums, values } = this;
    const { totals } = record;
    sums.arrivals++;
    addMagnitude(sums.visitTail, visits);
    for (let q = 0; q < values.length; q++) {
      writeJoint(moments, quantityAt(q), totals[2 * q], visits);
      moments[quantityAt(q) + JOINT] = totals[2 * q + 1];
      values[q] = totals[2 * q];
      totals[2 * q] = 0;
      totals[2 * q + 1] = 0;
    }
    this.totalQueue.push(values, 0);
    for (let v = 0; v < Math.min(visits, WAITING_VISITS); v++) this.visitQueue.push(record.waiting, v * values.length);
    if (visits > WAITING_VISITS) {
      for (const [q, histogram] of record.histograms.splice(0).entries()) addHistogram(sums.histograms[q], histogram);
    }
    if (record.draws.length === 0) return;
    for (const draw of record.draws.splice(0)) sums.draws.push(draw);
    if (sums.draws.length > 2 * sums.drawLimit) sums.draws = pruneDraws(sums.draws, sums.drawLimit, sums.end + 1);
  }

  private addLevels(): void {
    const { record } = this;
    const { counts } = record;
    const { levels } = this.sums;
    for (let level = 0; level <= record.highestLevel; level++) {
      const at = PER_LEVEL * level;
      const visits = counts[at + VISITS];
      levels.visits[level] += visits;
      levels.squaredVisits[level] += visits * visits;
      levels.visitsByDraws[level] += visits * record.referenceDraws;
      levels.proposedUp[level] += counts[at + PROPOSED_UP];
      levels.rejectedUp[level] += counts[at + REJECTED_UP];
      levels.rejectedDown[level] += counts[at + REJECTED_DOWN];
      for (let i = at; i < at + PER_LEVEL; i++) counts[i] = 0;
    }
    record.referenceDraws = 0;
    record.highestLevel = 0;
  }
}
