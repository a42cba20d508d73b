import type { Random } from "../../../math/random.js";
import type { Path, Walker } from "../../path.js";
import type { ConditionalComponent } from "../../references/conditional.js";
import { type Chart, type Charts, newChart } from "../../references/reference.js";
import type { Pause } from "../../work.js";
import type { Kernel, MoveLog, Mover } from "../kernel.js";
import {
  adaptHamiltonian,
  type HamiltonianParameters,
  logStop,
  logTrajectory,
  newHamiltonianLog,
  stepsOf,
  watchedOf,
} from "./adaptation.js";
import {
  Integrator,
  isStoppedByEdge,
  kineticEnergy,
  launch,
  newTrajectory,
  QUARTER_TURN,
  type Trajectory,
} from "./trajectory.js";

export interface HamiltonianCursor {
  trajectory: Trajectory;
  /** Its z is where the trajectory is, and its `logFactor` is that of the start. */
  chart: Chart;
  from: Float64Array;
}

/**
 * Hamiltonian Monte Carlo in the standard coordinates of a conditional reference, with the integers held. The
 * acceptance step uses the exact density, so a poor gradient costs time and never biases.
 */
export const hamiltonianKernel: Kernel<HamiltonianParameters, HamiltonianCursor> = {
  suits: (path) => path.isHamiltonian,
  start: () => ({ stepSize: QUARTER_TURN / 4, angle: QUARTER_TURN }),
  adapt: adaptHamiltonian,
  newLog: newHamiltonianLog,
  newCursor({ target }) {
    const chart = newChart(target);
    return { trajectory: newTrajectory(chart.z.length), chart, from: watchedOf(chart.z) };
  },
  open: (path, random, cursor) => new Hamiltonian(path, random, cursor),
};

class Hamiltonian implements Mover<HamiltonianParameters> {
  private readonly charts: Charts;
  private readonly maps: ConditionalComponent[];
  private readonly integrator: Integrator;
  private readonly trial: Float64Array;

  constructor(
    private readonly path: Path,
    private readonly random: Random,
    private readonly cursor: HamiltonianCursor,
  ) {
    this.charts = path.reference.charts as Charts;
    this.maps = path.mixture?.components as ConditionalComponent[];
    this.integrator = new Integrator(path, cursor.chart.z.length);
    this.trial = new Float64Array(path.dimension);
  }

  move(walker: Walker, beta: number, parameters: HamiltonianParameters, pause: Pause, log?: MoveLog): boolean {
    const { cursor, random, trial } = this;
    const { trajectory, chart } = cursor;
    if (trajectory.stepsLeft === 0) {
      if (!this.charts.open(walker.x, random, chart)) return true;
      const { steps, step } = stepsOf(parameters);
      launch(trajectory, steps, step, random);
      cursor.from = watchedOf(chart.z);
    }
    trial.set(walker.x);
    for (;;) {
      const outcome = this.integrator.step(trajectory, this.maps[chart.index], beta, chart.z, trial);
      if (outcome === "moving") {
        if (pause()) return false;
        continue;
      }
      trajectory.stepsLeft = 0;
      const logRatio = outcome === "ended" ? this.logRatio(walker, beta) : -Infinity;
      const isStopped = isStoppedByEdge(trajectory, outcome, logRatio !== -Infinity);
      if (log !== undefined && isStopped) logStop(log);
      else if (log !== undefined)
        logTrajectory(log, cursor.from, chart.z, logRatio < Infinity ? Math.exp(Math.min(0, logRatio)) : 0);
      if (logRatio > -random.exponential()) {
        walker.x.set(trial);
        this.path.assign(walker);
      }
      return true;
    }
  }

  /** The log of the Metropolis ratio of the trajectory's end. */
  private logRatio(walker: Walker, beta: number): number {
    const { path, charts, trial } = this;
    const { trajectory, chart } = this.cursor;
    charts.place(chart, trial);
    if (!path.evaluate(trial, chart)) return -Infinity;
    const tempered = path.logReference - walker.logReference - beta * (path.potential - walker.potential);
    return tempered + charts.logFactor(chart) - chart.logFactor + trajectory.firstKinetic - kineticEnergy(trajectory);
  }
}
