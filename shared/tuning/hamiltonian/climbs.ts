import { Random, type RandomState } from "../../math/random.js";
import type { Target } from "../../model/target.js";
import { Path } from "../../sampler/path.js";
import type { ConditionalShape } from "../../sampler/references/conditional-shape.js";
import type { Pause, Work } from "../../sampler/work.js";
import { Ascent, type AscentState, startAscent } from "../search/ascent.js";
import { drawStart, guidedStarts } from "../search/guided.js";
import { BlurredSurface } from "./blurred.js";
import { type Cloud, farthestGap } from "./draws.js";
import { hasValley } from "./valley.js";

/** A point is in a cloud if no coordinate is more sds than this from its mean. */
const WITHIN = 3;
/** A climb has arrived after this many steps in a row that each gain less than this, in nats. */
const LEVEL = { steps: 4, gain: 0.02 };
const MAX_STEPS = 200;
/** The known modes, nearest first, to which a summit is tested for a valley. */
const NEAREST = 3;
const DRAWS_PER_GUIDED = 6;
/** A task hands on its highest summits only, so that memory is flat in the starts. */
const MAX_SUMMITS = 8;

export interface ClimbsPlan {
  /** The heaviest mode's. */
  shape: ConditionalShape;
  heldSd: Float64Array;
  /** Every mode so far, negligible ones too. The first `guides` of them matter, and guide some starts. */
  known: Cloud[];
  guides: number;
  /** The fewest draws to follow. More follow while the evaluations are below the second. */
  draws: number;
  evaluations: number;
}

/** The end of a climb that is in no known mode. */
export interface Summit {
  x: Float64Array;
  height: number;
  /** The climbs that ended there, and those of them that started from a draw of the prior. */
  hits: number;
  draws: number;
}

export interface ClimbsState {
  random: RandomState;
  evaluations: number;
  /** Draws of the prior: those begun, and those that were impossible or led to a known mode. */
  begun: number;
  settled: number;
  /** By known mode, the climbs that led to it. */
  hits: number[];
  summits: Summit[];
  guided: Float64Array[];
  climb?: { start: Float64Array; isDraw: boolean; ascent: AscentState; steps: number; levelSteps: number };
}

type Climb = NonNullable<ClimbsState["climb"]>;

/** Adds a summit to a list, highest first, as part of one that lies within `sd`s of it. */
export function addSummit(summits: Summit[], summit: Summit, sd: Float64Array, most: number): void {
  const same = summits.find(({ x }) => farthestGap({ mean: x, sd }, summit.x) < WITHIN);
  if (same) {
    same.hits += summit.hits;
    same.draws += summit.draws;
    return;
  }
  summits.push({ ...summit });
  summits.sort((a, b) => b.height - a.height).splice(most);
}

/** One task of the search in a model with gradients: it climbs from each start until it is in a known mode, or at a summit. */
export class Climbs implements Work<ClimbsState> {
  private readonly state: ClimbsState;
  private readonly random: Random;
  private readonly path: Path;
  private readonly surface: BlurredSurface;
  private readonly ones: Float64Array;

  constructor(
    target: Target,
    private readonly plan: ClimbsPlan,
    stream: RandomState,
    saved?: ClimbsState,
  ) {
    const hits = plan.known.map(() => 0);
    this.state = saved ?? { random: stream, evaluations: 0, begun: 0, settled: 0, hits, summits: [], guided: [] };
    this.random = new Random(this.state.random);
    this.path = new Path(target, { reference: "prior" }, this.state.evaluations);
    this.surface = new BlurredSurface(this.path, plan.shape, plan.heldSd);
    this.ones = new Float64Array(this.surface.between.length).fill(1);
  }

  get evaluations(): number {
    return this.path.evaluations;
  }

  save(): ClimbsState {
    return { ...this.state, random: this.random.state(), evaluations: this.evaluations };
  }

  advance(pause: Pause): boolean {
    const { state } = this;
    while (
      state.climb ||
      state.guided.length > 0 ||
      state.begun < this.plan.draws ||
      this.evaluations < this.plan.evaluations
    ) {
      if (!state.climb) this.begin();
      else if (this.step(state.climb)) state.climb = undefined;
      if (pause()) return false;
    }
    return true;
  }

  private begin(): void {
    const { state, plan, surface, random, path } = this;
    const isDraw = state.guided.length === 0;
    const start = state.guided.pop() ?? drawStart(path.target, random);
    if (isDraw) {
      state.begun++;
      const centers = plan.known.slice(0, plan.guides).map(({ mean }) => mean);
      if (random.integer(DRAWS_PER_GUIDED) === 0) state.guided = guidedStarts(path.target, centers, random);
    }
    surface.x.set(start);
    const y = surface.locate(start);
    const height = surface.height(y);
    if (height > -Infinity)
      state.climb = { start, isDraw, ascent: startAscent({ y, height }), steps: 0, levelSteps: 0 };
    // An impossible draw is in no basin. One that only its offset makes impossible may be.
    else if (isDraw && path.logPosterior(start) === -Infinity) state.settled++;
  }

  /** Takes a step uphill, and tells whether the climb is over. */
  private step(climb: Climb): boolean {
    const { surface, plan, state } = this;
    surface.x.set(climb.start);
    const gain = new Ascent(surface, climb.ascent, this.ones).step();
    climb.levelSteps = gain < LEVEL.gain ? climb.levelSteps + 1 : 0;
    const { y, height } = climb.ascent.point;
    surface.place(y);
    const x = surface.x.slice();
    const gaps = plan.known.map((cloud) => farthestGap(cloud, x));
    const nearest = [...gaps.keys()].sort((a, b) => gaps[a] - gaps[b]).slice(0, NEAREST);
    // The cloud of a chain that was set aside may be so wide that it lies across the way to a mode that matters.
    const isInside = gaps[nearest[0]] < WITHIN && nearest[0] < plan.guides;
    if (!isInside && climb.levelSteps < LEVEL.steps && ++climb.steps < MAX_STEPS) return false;

    const leadsTo = (mode: number): boolean =>
      !hasValley(y, surface.locate(plan.known[mode].mean), (at) => surface.height(at));
    const mode = isInside ? nearest[0] : nearest.find(leadsTo);
    const draws = Number(climb.isDraw);
    if (mode === undefined) addSummit(state.summits, { x, height, hits: 1, draws }, plan.known[0].sd, MAX_SUMMITS);
    else {
      state.hits[mode]++;
      state.settled += draws;
    }
    return true;
  }
}
