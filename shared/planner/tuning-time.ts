import { ladderCount, type MethodSettings } from "../sampler/settings.js";
import type { Load, RoundLoad } from "../tuning/load.js";
import { planStarts } from "../tuning/search/plan.js";
import type { Tuning } from "../tuning/tuning.js";
import { isWorthDividing, mapForRound } from "./maps.js";
import { type Platform, SimulatedPool, type Totals } from "./schedule.js";

/** The same tasks, `times` as many. */
function repeated<L extends Load>(load: L, times: number): L {
  const { tasks, evaluations, squares } = load;
  return { ...load, tasks: Math.ceil(times * tasks), evaluations: times * evaluations, squares: times * squares };
}

/** The rounds that take a search on from `followed` starts to `wanted`, if they cost what those so far did. */
function furtherSearch(rounds: RoundLoad[], followed: number, wanted: number): RoundLoad[] {
  const largest = rounds.reduce((a, b) => (b.evaluations > a.evaluations ? b : a));
  const startCost = rounds.reduce((sum, { evaluations }) => sum + evaluations, 0) / followed;
  const usual = largest.evaluations / largest.tasks;
  const further: RoundLoad[] = [];
  for (let done = followed; done < wanted; ) {
    const demand = { followed: done, wanted: wanted - done, left: Infinity, startCost, given: [], drawsPerGuided: 1 };
    const starts = planStarts(demand);
    const draws = starts.reduce((sum, task) => sum + task.draws, 0);
    const [tasks, mean] = [starts.length, (draws * startCost) / starts.length];
    // A task is a sum over its starts, so its variance grows with its mean.
    const spread = Math.sqrt(mean / usual);
    const variance = (largest.squares / largest.tasks - usual ** 2) * spread ** 2;
    const longest = mean + (largest.longest - usual) * spread;
    further.push({
      stage: "search",
      tasks,
      evaluations: tasks * mean,
      squares: tasks * (variance + mean ** 2),
      longest,
    });
    done += draws;
  }
  return further;
}

/** The rounds of a run with the `wanted` precision and search, from those of one that was tuned with `tuned`. */
export function roundsFor(
  { loads, search }: Tuning,
  tuned: MethodSettings,
  wanted: MethodSettings,
): RoundLoad[] | undefined {
  const ladders = ladderCount(wanted) / ladderCount(tuned);
  const rounds = loads?.map((load) => (load.stage === "ladders" ? repeated(load, ladders) : load));
  const searching = rounds?.filter(({ stage }) => stage === "search") ?? [];
  if (!rounds || !search?.starts || searching.length === 0 || wanted.search === tuned.search) return rounds;
  return [...rounds, ...furtherSearch(searching, search.starts, wanted.search ?? 0)];
}

/** The evaluations of the longest of `lanes` even shares of the tasks: that with the longest task, or the unluckiest. */
function longestLane({ tasks, evaluations, squares, longest }: Load, lanes: number): number {
  const each = Math.ceil(tasks / lanes);
  const mean = evaluations / tasks;
  const variance = Math.max(0, squares / tasks - mean ** 2);
  const unluckiest = each * mean + Math.sqrt(2 * each * variance * Math.log(lanes));
  return Math.min(each * longest, Math.max(longest + (each - 1) * mean, unluckiest));
}

/** The time and work of these rounds, in the Maps that the engine would choose. Tuning is not random, given its seed. */
export function simulateTuning(rounds: RoundLoad[], evaluationSeconds: number, { pace, overheads }: Platform): Totals {
  const pool = new SimulatedPool(pace.workers, overheads);
  const run = (load: Load): void => {
    const work = load.evaluations * evaluationSeconds;
    const map = mapForRound(work, load.tasks, pace);
    const lanes = Math.min(map?.workers ?? 1, load.tasks, Math.floor(work / (map?.minItemSeconds ?? 1)));
    if (!map || lanes < 2) {
      pool.runInStep(work);
      return;
    }
    const longest = Math.min(work, longestLane(load, lanes) * evaluationSeconds);
    let left = [longest, ...Array<number>(lanes - 1).fill((work - longest) / (lanes - 1))];
    // Threads take the next lane as they come free. A Lambda stops at its time-out, and a further Map goes on.
    const slice = pace.queues ? Infinity : pace.maxItemSeconds;
    while (left.length > 1) {
      pool.runMap(
        left.map((seconds) => Math.min(seconds, slice)),
        map.isInline,
      );
      left = left.map((seconds) => seconds - slice).filter((seconds) => seconds > 0);
    }
    pool.runInStep(left[0] ?? 0);
  };
  for (const round of rounds) {
    const isDivided = round.guess && isWorthDividing(round.guess, evaluationSeconds, pace);
    for (const load of (isDivided && round.passes) || [round]) run(load);
  }
  return pool.totals;
}
