import { Random, type RandomState, streamStates } from "../math/random.js";
import { gradientMeter } from "../model/gradient-count.js";
import type { Target } from "../model/target.js";
import { Path } from "../sampler/path.js";
import type { MethodSettings } from "../sampler/settings.js";
import { newTourState, TourRunner, type TourState } from "../sampler/tour.js";
import type { Work } from "../sampler/work.js";
import type { Tuning } from "../tuning/tuning.js";
import { drawLimit, pruneDraws } from "./draws.js";
import { LengthWatch, type Overrun, stepLimit, type TourLength } from "./overrun.js";
import { newTourRecord, Recorder, type TourRecord } from "./recorder.js";
import { coarsenSums, emptySums, type TourSums } from "./sums.js";

export interface TourUnderWay {
  random: RandomState;
  tour: TourState;
  record: TourRecord;
  length: TourLength;
  evaluations: number;
  gradients: number;
}

export interface BatchState {
  /** The whole tours so far. */
  sums: TourSums;
  /** Tour number `sums.end`, if the batch was paused within it. */
  underWay?: TourUnderWay;
  /** Tour number `sums.end`, if it passed the limit on steps. The batch has then ended there. */
  overrun?: Overrun;
}

/** Runs the tours from `start` to `end` − 1, each on its own random stream, up to the first with `limit` steps. */
export function openBatch(
  target: Target,
  settings: MethodSettings,
  tuning: Tuning,
  { start, end, limit = stepLimit(tuning) }: { start: number; end: number; limit?: number },
  saved?: BatchState,
): Work<BatchState> {
  const streamOf = streamStates(settings.seed, tuning.repairs > 0 ? `tours of repair ${tuning.repairs}` : "tours");
  const sums = saved?.sums ?? emptySums(tuning, start, drawLimit(settings.draws, tuning.pilots.length));
  const underWay = saved?.underWay;
  const tour = underWay?.tour ?? newTourState(target);
  const record = underWay?.record ?? newTourRecord(tuning);
  const random = new Random(underWay?.random ?? streamOf(sums.end));
  const path = new Path(target, tuning, sums.evaluations + (underWay?.evaluations ?? 0));
  const runner = new TourRunner(path, tuning.schedule, random, tour);
  const recorder = new Recorder(path, random, tuning, sums, record);
  const watch = new LengthWatch(recorder, tuning.schedule.betas.length - 1, limit, underWay?.length);
  const { length } = watch;
  let tourGradients = underWay?.gradients ?? 0;
  let overrun = saved?.overrun;
  return {
    advance(pause) {
      const stop = (): boolean => length.steps >= limit || pause();
      while (sums.end < end && !overrun) {
        const counted = gradientMeter(target, tourGradients);
        const hasEnded = runner.advance(watch, stop);
        tourGradients = counted();
        if (!hasEnded) {
          const point = watch.stuckAt;
          if (point) overrun = { point, evaluations: path.evaluations - sums.evaluations, gradients: tourGradients };
          return overrun !== undefined;
        }
        recorder.finish(path.evaluations - sums.evaluations);
        sums.gradients += tourGradients;
        tourGradients = 0;
        watch.reset();
        random.restore(streamOf(sums.end));
        if (sums.end < end && pause()) return false;
      }
      return true;
    },
    save() {
      recorder.flush();
      coarsenSums(sums);
      sums.draws = pruneDraws(sums.draws, sums.drawLimit, sums.end);
      if (overrun) return { sums, overrun };
      if (record.referenceDraws === 0) return { sums };
      const evaluations = path.evaluations - sums.evaluations;
      return {
        sums,
        underWay: { random: random.state(), tour, record, length, evaluations, gradients: tourGradients },
      };
    },
    get evaluations() {
      return path.evaluations;
    },
  };
}
