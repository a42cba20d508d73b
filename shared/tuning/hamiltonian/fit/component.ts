import { Random, type RandomState } from "../../../math/random.js";
import { sorted } from "../../../math/statistics.js";
import type { Target } from "../../../model/target.js";
import { Path } from "../../../sampler/path.js";
import { ConditionalComponent } from "../../../sampler/references/conditional.js";
import type { ConditionalShape, SmoothConditional } from "../../../sampler/references/conditional-shape.js";
import { fitIntegerTable } from "../../../sampler/references/integer-table.js";
import { Rotation } from "../../../sampler/references/rotation.js";
import type { Pause, Work } from "../../../sampler/work.js";
import type { Structure } from "../dependences.js";
import { type Cloud, cloudOf, type Draw, thin } from "../draws.js";
import { Basis } from "./basis.js";
import { Columns, scoreColumns } from "./columns.js";
import { eliminate, type Family, neighboursOf } from "./elimination.js";
import { CELLS, type Cell, detached, type Outskirt, outskirtsOf, weighCell } from "./outskirts.js";
import { widened } from "./residuals.js";
import { StepwiseFit } from "./stepwise.js";
import { fitWarp } from "./warp.js";

/** Terms that are left out may cost about this many nats over all coordinates, for each term of a coordinate. */
const NEGLECTED = 0.02;
/** The first coordinates are the hyperparameters. Their tails are the least explored, so they get heavy ones anyway. */
const GUARDED = { count: 4, tail: 0.15 };
/** A coordinate has no more parents than this share of the draws. */
const PARENTS_A_DRAW = 0.6;
/** One coordinate in so many takes no hint from the last, so that a poor guess is not handed down for long. */
const FRESH_GUESSES = 8;
/** The fit is judged at this many draws of it, and as many of the posterior. */
const JUDGING_DRAWS = 64;

export interface FitPlan {
  draws: Draw[];
  structure: Structure;
}

/** A component for one mode. With w = log(posterior / component), E w under the two bounds the mode's log mass. */
export interface ModeFit {
  shape: ConditionalShape;
  logMass: { lower: number; upper: number };
  /** The parents of the coordinate that has most. */
  mostParents: number;
  /** Where a hyperparameter's posterior has mass and the component next to none. */
  outskirts: Outskirt[];
}

export interface FitState {
  random: RandomState;
  evaluations: number;
  /** While coordinates are being fitted, from the last to the first. */
  underWay?: { families: Family[]; scores: Float64Array[] };
  conditionals: SmoothConditional[];
  mostParents: number;
  /** w at draws of the component. */
  logWeights: number[];
  cells: Cell[];
  outcome?: ModeFit;
}

/** The draws in the coordinates that are fitted, and what works on them. */
interface Tools {
  draws: Draw[];
  cloud: Cloud;
  columns: Columns;
  basis: Basis;
}

/** The mean of the quartiles and the median, which a draw in the tail of a poor fit cannot throw. */
function trimean(values: number[]): number {
  const ascending = sorted(values);
  return [0.25, 0.5, 0.5, 0.75].reduce((total, p) => total + ascending[Math.floor(p * ascending.length)] / 4, 0);
}

/** Fits a component of the conditional family, one coordinate at a time, and then judges it. */
export class ComponentFit implements Work<FitState> {
  private readonly state: FitState;
  private readonly random: Random;
  private readonly path: Path;
  private readonly isInteger: boolean[];
  private fitting: Tools | undefined;
  private probing: { position: number; component: ConditionalComponent } | undefined;
  private judging: { shape: ConditionalShape; component: ConditionalComponent } | undefined;

  constructor(
    target: Target,
    private readonly plan: FitPlan,
    stream: RandomState,
    saved?: FitState,
  ) {
    this.state = saved ?? {
      random: stream,
      evaluations: 0,
      conditionals: [],
      mostParents: 0,
      logWeights: [],
      cells: [],
    };
    this.random = new Random(this.state.random);
    this.path = new Path(target, { reference: "prior" }, this.state.evaluations);
    this.isInteger = target.coordinates.map(({ kind }) => kind === "integer");
  }

  get evaluations(): number {
    return this.path.evaluations;
  }

  save(): FitState {
    return { ...this.state, random: this.random.state(), evaluations: this.evaluations };
  }

  advance(pause: Pause): boolean {
    const { state } = this;
    while (!state.outcome) {
      if (state.underWay) this.fitCoordinate(state.underWay);
      else if (state.conditionals.length === 0) this.order();
      else this.judge();
      if (pause()) return false;
    }
    return true;
  }

  private get tools(): Tools {
    if (this.fitting) return this.fitting;
    const { plan } = this;
    const rotation = plan.structure.rotation && new Rotation(plan.structure.rotation);
    const turned = (values: Float64Array): Float64Array => rotation?.forward(values, values.slice()) ?? values;
    const draws = plan.draws.map(({ x, height, score }) => ({ x: turned(x), height, score: turned(score) }));
    const cloud = cloudOf(draws);
    const columns = new Columns(draws, cloud);
    this.fitting = { draws, cloud, columns, basis: new Basis(columns) };
    return this.fitting;
  }

  private order(): void {
    const { columns, influence } = this.plan.structure;
    const scores = scoreColumns(this.tools.draws, this.tools.cloud);
    const families = eliminate(neighboursOf(columns), this.isInteger, influence);
    this.state.mostParents = families.reduce((most, { parents }) => Math.max(most, parents.length), 0);
    this.state.underWay = { families, scores };
  }

  private fitCoordinate({ families, scores }: NonNullable<FitState["underWay"]>): void {
    const { coordinate, parents } = families.pop() as Family;
    const { columns, basis } = this.tools;
    const affordable = parents.slice(0, PARENTS_A_DRAW * this.plan.draws.length);
    const leastGain = NEGLECTED / scores.length;
    basis.span(affordable);
    const sample = { columns, u: columns.values[coordinate], score: scores[coordinate] };
    const sibling = families.length % FRESH_GUESSES === 0 ? undefined : this.state.conditionals.at(-1);
    const hints = { influence: this.plan.structure.influence, sibling };
    const fit = new StepwiseFit(sample, basis, affordable, hints, leastGain).run();
    const leastTail = families.length < GUARDED.count ? GUARDED.tail : 0;
    const bent = fitWarp(fit.z, fit.controlled, fit.control, { leastGain, leastTail });
    const law = bent ? { ...widened(fit.law, -Math.log(bent.sd)), warp: bent.warp } : fit.law;
    this.state.conditionals.push({ coordinate, ...law });
    fit.passScoreOn(scores);
    columns.release();
    if (families.length === 0) this.state.underWay = undefined;
  }

  private judge(): void {
    const { state, plan, isInteger } = this;
    if (!this.judging) {
      const tables = [...isInteger.keys()]
        .filter((k) => isInteger[k])
        .map((k) =>
          fitIntegerTable(
            k,
            Float64Array.from(plan.draws, ({ x }) => x[k]),
          ),
        );
      const conditionals = state.conditionals.toReversed();
      const { rotation } = plan.structure;
      const [cloud, fitted] = [cloudOf(plan.draws), this.tools.cloud];
      const turned = rotation && { rotation: { ...rotation, center: fitted.mean, scale: fitted.sd } };
      const shape = {
        family: "conditional" as const,
        center: cloud.mean,
        scale: cloud.sd,
        tables,
        conditionals,
        ...turned,
      };
      this.judging = { shape, component: new ConditionalComponent(shape) };
    }
    const { shape, component } = this.judging;
    const weighed = state.cells.length;
    if (weighed < Math.min(GUARDED.count, component.size) * CELLS) {
      const position = Math.floor(weighed / CELLS);
      if (this.probing?.position !== position)
        this.probing = { position, component: new ConditionalComponent(detached(shape, position)) };
      state.cells.push(weighCell(this.path, shape, this.probing.component, weighed, this.random));
      return;
    }
    const [x, z] = [new Float64Array(isInteger.length), new Float64Array(component.size)];
    component.draw(this.random, x, z);
    const logDensity = component.place(z, x);
    state.logWeights.push(logDensity > -Infinity ? this.path.logPosterior(x) - logDensity : -Infinity);
    if (state.logWeights.length < JUDGING_DRAWS) return;

    const upper = trimean(thin(plan.draws, JUDGING_DRAWS).map(({ x, height }) => height - component.logDensity(x, z)));
    // Impossible draws lower the mass by their share, and raise no barrier.
    const possible = state.logWeights.filter((weight) => weight > -Infinity);
    const logShare = Math.log(Math.max(1, possible.length) / JUDGING_DRAWS);
    const lower = possible.length > 0 ? trimean(possible) + logShare : -Infinity;
    state.outcome = {
      shape,
      logMass: { lower, upper: upper + logShare },
      mostParents: state.mostParents,
      outskirts: outskirtsOf(state.cells, upper + logShare),
    };
    state.cells = [];
    state.conditionals = [];
  }
}
