import type { Random } from "../math/random.js";
import type { Measurement } from "./measure.js";
import { workloadOf } from "./plan.js";
import { poolPlatform } from "./platforms.js";
import { simulate } from "./simulate.js";

const POINTS = 60;
/** The curve starts this many times earlier than it ends. */
const SPAN = 100;

/** The mean number of busy workers in successive intervals of one simulation. The intervals are even in log time. */
export function activity(
  measurement: Measurement,
  tours: number,
  workers: number,
  random: Random,
): { seconds: number; workers: number }[] {
  const busyPeriods: { start: number; end: number; workers: number }[] = [];
  simulate(workloadOf(measurement, tours), poolPlatform(workers), random, (start, end, busy) =>
    busyPeriods.push({ start, end, workers: busy }),
  );
  const last = busyPeriods.reduce((latest, { end }) => Math.max(latest, end), 0);
  const timeOf = (point: number): number => last * SPAN ** (point / POINTS - 1);
  return Array.from({ length: POINTS }, (_, point) => {
    const [from, to] = [timeOf(point), timeOf(point + 1)];
    let busySeconds = 0;
    for (const { start, end, workers } of busyPeriods) {
      busySeconds += workers * Math.max(0, Math.min(end, to) - Math.max(start, from));
    }
    return { seconds: to, workers: busySeconds / (to - from) };
  });
}
