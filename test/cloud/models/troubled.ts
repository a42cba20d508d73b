// Normal means with a known trouble, which strikes only inside a Lambda: a local run gives the undisturbed result.
import { appendFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { defineModel, normal } from "nrst";

type Fault = "crash" | "hang" | "throw";

export interface Trouble {
  size: number;
  /** Where the processes of one run leave each other notes. */
  folder: string;
  /** The functions that the trouble strikes in. */
  where: ("Tune" | "Tour")[];
  /** The first `sleeps` evaluations of each function take `sleepMs` each. */
  sleeps: number;
  sleepMs: number;
  /** Each of these happens once to each function. */
  once: Fault[];
  always: Fault | "nothing";
}

const lambda = /Tune|Tour/.exec(process.env.AWS_LAMBDA_FUNCTION_NAME ?? "")?.[0];
const sleeper = new Int32Array(new SharedArrayBuffer(4));
const past = new Set<string>();

/** Whether the processes of this function have come here no more than `most` times between them. */
function isAmongFirst(most: number, folder: string, event: string): boolean {
  const path = join(folder, `${lambda}-${event}`);
  if (past.has(path)) return false;
  appendFileSync(path, ".");
  if (statSync(path).size <= most) return true;
  past.add(path);
  return false;
}

function strike({ folder, sleeps, sleepMs, once, always }: Trouble): void {
  const fault = once.find((event) => isAmongFirst(1, folder, event)) ?? always;
  if (fault === "hang") appendFileSync(join(folder, "hangs"), ".");
  if (fault === "crash") process.kill(process.pid, "SIGKILL");
  if (fault === "throw") throw new Error("the detector is off");
  if (fault === "hang") Atomics.wait(sleeper, 0, 0);
  if (sleeps > 0 && isAmongFirst(sleeps, folder, "sleep")) Atomics.wait(sleeper, 0, 0, sleepMs);
}

export default defineModel({
  prior: (draw, { size }: Trouble) => ({ x: draw("x", normal(0, 1), size) }),
  logLikelihood({ x }, trouble) {
    if (trouble.where.some((name) => name === lambda)) strike(trouble);
    return x.reduce((sum, value) => sum + normal(value, 1).logDensity(1), 0);
  },
});
