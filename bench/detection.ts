// npm run bench:detection -- [SEED] [PROBLEMS]: how often a start in the basin of an unknown mode leads the search to
// it, rather than passing for a start in a known one. The search's stated reach rests on this share.
import { randomStream } from "../shared/math/random.js";
import { sum } from "../shared/math/statistics.js";
import type { Target } from "../shared/model/target.js";
import { finishWork } from "../shared/sampler/work.js";
import { openPriorScales, priorScalesOf, startPriorScales } from "../shared/tuning/prior-scales.js";
import type { Evaluate } from "../shared/tuning/replay.js";
import { Climber, type Terrain } from "../shared/tuning/search/climber.js";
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
function termFinder(landscape: Landscape): (x: Float64Array) => number {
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

/**
 * Of the starts in a hidden mode's term: those that a whole climb takes to it, and those of them that the search does.
 */
interface Counts {
  climbed: number;
  detected: number;
}

/** Searches the problem without one mode, puts it back, and follows starts at which its term is the largest. */
function detect({ landscape }: Generated, hidden: number, index: number): Counts {
  const without = { ...landscape, modes: landscape.modes.filter((_, k) => k !== hidden) };
  const known = searchOf(modelOf(without, []).bind({}), index);
  const target = modelOf(landscape, []).bind({});
  const termAt = termFinder(landscape);
  // With the mode in place no climb would have left a waymark there on its way to another.
  const terrain = { ...known, waymarks: known.waymarks.filter(({ x }) => termAt(x) !== hidden) };
  const random = randomStream(seed, "starts", index);
  const x = new Float64Array(target.coordinates.length);
  const finds = (from: Terrain): boolean => {
    const climber = new Climber(target, evaluatorOf(target), from);
    climber.follow(x);
    return climber.found.some((summit) => termAt(summit.x) === hidden);
  };
  const counts = { climbed: 0, detected: 0 };
  for (let start = 0; start < STARTS; start++) {
    do target.drawPrior(random, x);
    while (termAt(x) !== hidden);
    if (!finds({ ...terrain, peaks: [], waymarks: [] })) continue;
    counts.climbed++;
    if (finds(terrain)) counts.detected++;
  }
  return counts;
}

const families = new Map<string, Counts[]>();
for (let index = 0; index < problems; index++) {
  const problem = problemAt(seed, index);
  const { probes, shape, prior, flags, modes } = problem.facts;
  const probe = probes.find(({ basin }) => basin >= BASINS.least && basin <= BASINS.most);
  // Every pattern of the flags must keep a mode.
  if (probe === undefined || modes < 2 * 2 ** flags) continue;
  const counts = detect(problem, probe.mode, index);
  for (const family of ["all", shape, `${prior} prior`])
    families.set(family, [...(families.get(family) ?? []), counts]);
}
printTable(
  `${STARTS} starts a problem at which a hidden mode's term is the largest`,
  ["Family", "Problems", "A whole climb leads to it (%)", "Of those, the search does (%)"],
  [...families.keys()].sort().map((family) => {
    const all = families.get(family) ?? [];
    const [climbed, detected] = [sum(all.map((c) => c.climbed)), sum(all.map((c) => c.detected))];
    return [family, String(all.length), (100 * climbed) / (STARTS * all.length), (100 * detected) / climbed];
  }),
);
