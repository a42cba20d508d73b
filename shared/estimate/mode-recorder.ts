import type { Mixture } from "../sampler/references/mixture.js";
import { modeFinder, NO_MODE } from "../tuning/modes/partition.js";
import type { Pilot } from "../tuning/pilot.js";
import type { Tuning } from "../tuning/tuning.js";
import { addModeMoments, MODE_AT, type ModeMoments, meanAt, newModeMoments, VISITS_AT } from "./mode-moments.js";
import { countedPartition, type ModeCounts } from "./sums.js";

/** Sorts a tour's visits into modes. Its work follows the modes that the tour visits, not those that there are. */
export class ModeRecorder {
  /** Moments that the tree has no more use for. */
  readonly spare: ModeMoments[] = [];
  private readonly modeAt: (x: Float64Array) => number;
  private readonly quantities: number[];
  private readonly pilots: Pilot[];
  private readonly oneVisit: ModeMoments;

  /** `visited` is the tour's record: the moments of each mode so far, ascending by mode. */
  constructor(
    mixture: Mixture,
    tuning: Tuning,
    private readonly visited: ModeMoments[],
  ) {
    const partition = countedPartition(tuning);
    this.modeAt = modeFinder(mixture, partition);
    this.quantities = partition.quantities;
    this.pilots = tuning.pilots;
    this.oneVisit = newModeMoments(NO_MODE, this.quantities.length);
    this.oneVisit[VISITS_AT] = 1;
  }

  visit(x: Float64Array, values: Float64Array): void {
    const { visited, quantities, oneVisit } = this;
    const mode = this.modeAt(x);
    if (mode === NO_MODE) return;
    oneVisit[MODE_AT] = mode;
    for (let i = 0; i < quantities.length; i++) {
      oneVisit[meanAt(i)] = values[quantities[i]] / this.pilots[quantities[i]].scale;
    }
    let at = 0;
    while (at < visited.length && visited[at][MODE_AT] < mode) at++;
    if (at < visited.length && visited[at][MODE_AT] === mode) addModeMoments(visited[at], oneVisit);
    else {
      const moments = this.spare.pop() ?? new Float64Array(oneVisit.length);
      moments.set(oneVisit);
      visited.splice(at, 0, moments);
    }
  }

  /** Counts a tour that made this many visits in all, and hands over its moments if any are kept. */
  finish(counts: ModeCounts, visits: number): ModeMoments[] | undefined {
    const visited = this.visited.splice(0);
    for (const moments of visited) {
      const mode = moments[MODE_AT];
      const within = moments[VISITS_AT];
      counts.tours[mode]++;
      counts.visits[mode] += within;
      counts.squaredVisits[mode] += within * within;
      counts.visitsByAll[mode] += within * visits;
    }
    return this.quantities.length > 0 && visited.length > 0 ? visited : undefined;
  }
}
