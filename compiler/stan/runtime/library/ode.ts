// Stan's ODE solvers. They differ here only in their default tolerance: each starts with an explicit method, and
// turns to an implicit one if the system proves stiff.
import { fail, frame, noteNearLimit, reject } from "../core/frame.js";
import { take } from "../core/pool.js";
import { copy, sameSize, type Value } from "../core/values.js";
import { type Derivative, dormandPrince, rosenbrock, type Trial } from "./ode-steps.js";

type System = (t: number, y: Float64Array, ...args: Value[]) => Float64Array;
type Solver = (f: System, y0: Float64Array, t0: number, times: Float64Array, ...rest: Value[]) => Float64Array[];

/** Far out in a tail a solution may oscillate without end, so the limit is ours and not the program's. */
const MAX_STEPS = 4000;
const MAX_STEPS_PER_TIME = 20;
/** The explicit method is stable up to a stiffness of 3.3, and a tight tolerance holds it well below that. */
const STIFF = 1;
const STIFF_STEPS = 25;

function derivativeOf(f: System, args: Value[]): Derivative {
  const place = frame.place;
  return (t, y, out) => {
    const top = frame.top;
    const slope = f(t, y, ...args);
    frame.place = place;
    sameSize("the state and its derivative", y.length, slope.length);
    for (let i = 0; i < out.length; i++) out[i] = slope[i];
    frame.top = top;
  };
}

function checkStart(y0: Float64Array, t0: number, times: Float64Array): void {
  if (times.length === 0) fail("an ODE is solved for no times");
  if (!y0.every(Number.isFinite) || !Number.isFinite(t0 + times[times.length - 1])) {
    reject("the initial state or a time of an ODE is not finite");
  }
  if (!times.every((time, i) => time >= (i === 0 ? t0 : times[i - 1]))) {
    reject("the times of an ODE must ascend from its initial time", true);
  }
}

function solve(
  f: Derivative,
  y0: Float64Array,
  t0: number,
  times: Float64Array,
  relative: number,
  absolute: number,
): Float64Array[] {
  checkStart(y0, t0, times);
  const n = y0.length;
  const limit = MAX_STEPS + MAX_STEPS_PER_TIME * times.length;
  const [y, slope] = [copy(y0), take(n)];
  const trial: Trial = { y: take(n), slope: take(n), error: take(n), stiffness: 0.5 };
  let stepper = dormandPrince(f, n);
  let t = t0;
  let h = (times[times.length - 1] - t0) / 100;
  let steps = 0;
  let stiffSteps = 0;
  f(t, y, slope);
  const states: Float64Array[] = [];
  for (const end of times) {
    while (t < end) {
      const size = Math.min(h, end - t);
      if (++steps > limit || t + size === t) reject(`the ODE solver gave up at time ${t}, after ${steps} steps`);
      if (steps === limit / 2) {
        noteNearLimit(`the ODE solver gives up after ${limit} steps. Loosen its tolerances, or ask it for more times`);
      }
      const top = frame.top;
      stepper(t, size, y, slope, trial);
      frame.top = top;
      let error = 0;
      for (let i = 0; i < n; i++) {
        const allowed = absolute + relative * Math.max(Math.abs(y[i]), Math.abs(trial.y[i]));
        error = Math.max(error, Math.abs(trial.error[i]) / allowed);
      }
      // The fourth root suits both methods, and is far cheaper than a power.
      const factor = error < Infinity ? Math.min(5, Math.max(0.1, 0.85 / Math.sqrt(Math.sqrt(error)))) : 0.1;
      // A step cut short by an output time says nothing against the longer one.
      h = factor > 1 ? Math.max(h, size * factor) : size * factor;
      if (!(error <= 1)) continue;
      t = size === end - t ? end : t + size;
      for (let i = 0; i < n; i++) {
        y[i] = trial.y[i];
        slope[i] = trial.slope[i];
      }
      stiffSteps = trial.stiffness > STIFF ? stiffSteps + 1 : Math.max(0, stiffSteps - 1);
      if (stiffSteps !== STIFF_STEPS) continue;
      stepper = rosenbrock(f, n, Math.min(1, absolute / relative) * 1e-3);
      frame.isStiff = true;
    }
    states.push(copy(y));
  }
  return states;
}

/** `ode_rk45` and its like. */
function withTolerance(tolerance: number): Solver {
  return (f, y0, t0, times, ...args) => solve(derivativeOf(f, args), y0, t0, times, tolerance, tolerance);
}

/** `integrate_ode_rk45` and its like, whose tolerances follow three arguments of the system. */
function oldStyle(tolerance: number): Solver {
  return (f, y0, t0, times, theta, reals, ints, relative = tolerance, absolute = tolerance) =>
    solve(derivativeOf(f, [theta, reals, ints]), y0, t0, times, relative as number, absolute as number);
}

export const ode_rk45_tol: Solver = (f, y0, t0, times, relative, absolute, _maxSteps, ...args) =>
  solve(derivativeOf(f, args), y0, t0, times, relative as number, absolute as number);
export const ode_rk45: Solver = withTolerance(1e-6);
export const ode_bdf: Solver = withTolerance(1e-10);
export const integrate_ode_rk45: Solver = oldStyle(1e-6);
export const integrate_ode_bdf: Solver = oldStyle(1e-10);
