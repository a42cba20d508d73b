// npm run bench:detection -- [SEED] [PROBLEMS]: how often a start in the basin of an unknown mode leads the search to
// it, rather than passing for a start in a known one. The search's stated reach rests on this share.
import { randomStream } from "../shared/math/random.js";
import { mean, quantileOfSorted, sorted } from "../shared/math/statistics.js";
import type { Target } from "../shared/model/target.js";
import { finishWork } from "../shared/sampler/work.js";
import { openPriorScales, priorScalesOf, startPriorScales } from "../shared/tuning/prior-scales.js";
import type { Evaluate } from "../shared/tuning/replay.js";
import { Climber } from "../shared/tuning/search/climber.js";
import { closeSearchRound, runSearchTask, type Search, startSearch } from "../shared/tuning/search/rounds.js";
import { type Generated, problemAt } from "./modes/facts.js";
import { type Landscape, termsByPattern } from "./modes/landscape.js";
import { modelOf } from "./modes/model.js";
import { printTable } from "./table.js";

/** The basins that are tried: small, but large enough for plain draws to fall in. */
const BASINS = { least: 5e-5, most: 1e-2 };
const STARTS = 20;
/** The search knows what it would know after this many draws. */
const KNOWN_DRAWS = 4000;

const [seed, problems] = [1, 300].map((usual, i) => Number(process.argv[2 + i] ?? usual));

function evaluatorOf(target: Target): Evaluate {
  const density = { logPrior: 0, potential: 0 };
  return (x) => {
    target.evaluate(x, density);
    return density;
  };
}

function searchOf(target: Target, index: number): Search {
  const random = randomStream(seed, "search", index);
  const scales = priorScalesOf(finishWork(openPriorScales(target, startPriorScales(random.state()))));
  const evaluate = evaluatorOf(target);
  for (let search = startSearch(scales, { starts: 2 * KNOWN_DRAWS, evaluations: Infinity }, [], -Infinity); ; ) {
    const tasks = Array.from({ length: search.starts.length + search.toWeigh.length }, (_, task) => ({
      evaluations: 1,
      outcome: runSearchTask(target, search, task, evaluate, random),
    }));
    const next = closeSearchRound(target, search, tasks);
    if (!("budget" in next)) return search;
    if (next.followed >= KNOWN_DRAWS) return next;
    search = next;
  }
}

/** The index of the mode whose term is the largest at a state of the landscape's model. */
function basinFinder(landscape: Landscape): (x: Float64Array) => number {
  const { prior, origin, chances } = landscape;
  const groups = termsByPattern(landscape);
  const t = new Float64Array(origin.length);
  return (x) => {
    if (prior === "box") for (let j = 0; j < t.length; j++) t[j] = Math.tanh(x[j] / 2);
    else for (let j = 0; j < t.length; j++) t[j] = (x[j] - origin[j]) / landscape.unit[j];
    const { indices, terms } = groups[chances.reduce((pattern, _, f) => pattern + (x[t.length + f] << f), 0)];
    return indices[terms.largest(t)];
  };
}

/** Searches the problem without one mode, puts it back, and follows starts in its basin. */
function detection({ landscape }: Generated, hidden: number, index: number): number {
  const without = { ...landscape, modes: landscape.modes.filter((_, k) => k !== hidden) };
  const terrain = searchOf(modelOf(without, []).bind({}), index);
  const target = modelOf(landscape, []).bind({});
  const basinAt = basinFinder(landscape);
  const random = randomStream(seed, "starts", index);
  const x = new Float64Array(target.coordinates.length);
  return mean(
    Array.from({ length: STARTS }, () => {
      do target.drawPrior(random, x);
      while (basinAt(x) !== hidden);
      const climber = new Climber(target, evaluatorOf(target), terrain);
      climber.follow(x);
      return Number(climber.found.some((summit) => basinAt(summit.x) === hidden));
    }),
  );
}

const shares = new Map<string, number[]>();
for (let index = 0; index < problems; index++) {
  const problem = problemAt(seed, index);
  const { probes, shape, dimension, flags, modes } = problem.facts;
  const probe = probes.find(({ basin }) => basin >= BASINS.least && basin <= BASINS.most);
  // Every pattern of the flags must keep a mode.
  if (probe === undefined || modes < 2 * 2 ** flags) continue;
  const share = detection(problem, probe.mode, index);
  for (const family of ["all", shape, dimension <= 6 ? "d = 2 to 6" : "d = 7 to 20"]) {
    shares.set(family, [...(shares.get(family) ?? []), share]);
  }
}
printTable(
  `The share of ${STARTS} starts in a hidden mode's basin that led to it`,
  ["Family", "Problems", "Mean", "10th percentile", "Least"],
  [...shares]
    .sort()
    .map(([family, all]) => [
      family,
      String(all.length),
      mean(all),
      ...[0.1, 0].map((p) => quantileOfSorted(sorted(all), p)),
    ]),
);
