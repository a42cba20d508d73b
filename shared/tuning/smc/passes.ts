/**
 * A round of populations can run in two ways, to the same bits. Whole, each population is one task. Divided, each pass
 * over the particles is a set of tasks of its own, one for each particle: many more Maps, and far shorter ones.
 */
import type { RandomState } from "../../math/random.js";
import { sum } from "../../math/statistics.js";
import type { Target } from "../../model/target.js";
import { Path } from "../../sampler/path.js";
import type { Work } from "../../sampler/work.js";
import { type MoveState, ParticleMover } from "./move.js";
import { beginMove, Population, type PopulationPlan, type PopulationState } from "./population.js";

/** A divided round between two passes. In pass 0 the populations are not there yet: each task draws one. */
export interface Division {
  pass: number;
  populations: PopulationState[];
}

export type PassTaskState = PopulationState | MoveState;

export function tasksOfPass(plans: PopulationPlan[], { pass, populations }: Division): number {
  return pass === 0 ? plans.length : sum(populations.map(({ walkers }) => walkers.length));
}

/** `stream` is that of the whole task with this index. */
export function openPassTask(
  target: Target,
  plans: PopulationPlan[],
  { pass, populations }: Division,
  index: number,
  stream: RandomState,
  saved?: PassTaskState,
): Work<PassTaskState> {
  if (pass === 0) {
    const population = new Population(target, plans[index], stream, saved as PopulationState | undefined);
    return {
      advance: (pause) => population.drawAll(pause),
      save: () => population.save(),
      get evaluations() {
        return population.evaluations;
      },
    };
  }
  let [own, particle] = [0, index];
  while (particle >= populations[own].walkers.length) particle -= populations[own++].walkers.length;
  const path = new Path(target, plans[own].path, saved?.evaluations);
  const mover = new ParticleMover(path, saved as MoveState | undefined);
  if (!saved) beginMove(mover, populations[own], particle);
  let done: MoveState | undefined;
  return {
    advance(pause) {
      done ??= mover.advance(populations[own], pause);
      return done !== undefined;
    },
    save: () => done ?? (mover.save() as MoveState),
    get evaluations() {
      return path.evaluations;
    },
  };
}

/** The populations after a pass, from its finished tasks in order. */
export function closePass(target: Target, plans: PopulationPlan[], last: Division, tasks: PassTaskState[]): Division {
  if (last.pass === 0) return { pass: 1, populations: tasks as PopulationState[] };
  const moves = [...tasks] as MoveState[];
  const populations = last.populations.map((state, index) => {
    if (state.phase === "done") return state;
    const population = new Population(target, plans[index], state.random, structuredClone(state));
    population.takeMoves(moves.splice(0, state.walkers.length));
    return population.save();
  });
  return { pass: last.pass + 1, populations };
}
