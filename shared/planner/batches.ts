/** What a kind of Map takes beyond the work of its items. */
export interface MapCosts {
  /** From the plan to the next step's start. */
  seconds: number;
  /** More for each item, since they start one after another. */
  secondsAnItem: number;
}

/** A Map that starts at once, but holds few items and writes them into the execution's limited history. */
export interface InlineMap extends MapCosts {
  mostItems: number;
  minItemSeconds: number;
  /** The history that an item takes, in steps, and the steps after which the rest is kept for other Maps. */
  stepsAnItem: number;
  untilStep: number;
}

/** The limits by which a back end cuts work into the items of a Map (one parallel stage). None changes a result. */
export interface Pace {
  /** The most items that run at once. */
  workers: number;
  /** True where a Map may have more items than workers, because the rest wait their turn. */
  queues: boolean;
  /** The least work worth an item of its own, in seconds: several times what starting one costs. */
  minItemSeconds: number;
  /** A run stays on one worker until its work passes this many seconds, where a second would cost more to warm up. */
  soloSeconds?: number;
  /** The longest that an item can work. */
  maxItemSeconds: number;
  /** How often long work is saved. */
  checkpointSeconds: number;
  /** The most calls of `tune` and `reduce` before the run stops as incomplete, where history is limited. */
  maxSteps?: number;
  /** How long work goes on between two looks at signals and progress. */
  burstSeconds?: number;
  /** What a Map costs, where that matters, and a cheaper kind for few items. See maps.ts. */
  map?: MapCosts;
  inline?: InlineMap;
}

/** A Map is planned to fill this share of an item's time, so that most batches end in one invocation. */
const FILL = 0.7;

/**
 * The sizes, in tours, of the next Map's batches. They add up to `tours`, or to less if one Map cannot hold them.
 * Where items queue, sizes shrink towards the end (guided self-scheduling), so that the workers finish together.
 */
export function batchSizes(tours: number, tourSeconds: number, pace: Pace): number[] {
  const largest = Math.max(1, Math.floor((FILL * pace.maxItemSeconds) / tourSeconds));
  const smallest = Math.min(largest, Math.max(1, Math.ceil(pace.minItemSeconds / tourSeconds)));
  let left = Math.min(tours, largest * pace.workers);
  const even = Math.min(pace.workers, Math.max(1, Math.floor(left / smallest), Math.ceil(left / largest)));
  const guided = pace.queues && even > 1;
  const sizes: number[] = [];
  while (left > 0) {
    const wanted = guided
      ? Math.max(smallest, Math.ceil(left / (2 * pace.workers)))
      : Math.ceil(left / (even - sizes.length));
    const size = guided && left < wanted + smallest / 2 ? left : wanted;
    sizes.push(size);
    left -= size;
  }
  return sizes;
}

/** An end moves by at most a sixteenth of its batch. */
const ALIGNED_PARTS = 8;

/**
 * Moves the ends between batches from tour `first` on to multiples of a power of two. A batch's sums hold a node of the
 * tree of tours for each whole subtree in its range: then about four, where other ends give log₂ of its size.
 */
export function alignedSizes(first: number, sizes: number[]): number[] {
  let planned = first;
  let end = first;
  return sizes.map((size, index) => {
    const start = end;
    const next = sizes[index + 1] ?? 0;
    const unit = 2 ** Math.max(0, Math.floor(Math.log2(Math.min(size, next) / ALIGNED_PARTS)));
    planned += size;
    end = Math.round(planned / unit) * unit;
    return end - start;
  });
}

/** A call to a thread costs milliseconds, and the pool queues what its threads cannot take at once. */
export function localPace(workers: number): Pace {
  return { workers, queues: true, minItemSeconds: 0.06, soloSeconds: 1, maxItemSeconds: 30, checkpointSeconds: 2 };
}
