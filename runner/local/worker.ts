import { writeSync } from "node:fs";
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { InputError } from "../../shared/errors.js";
import { errorText } from "../error-text.js";
import { type Answer, type Call, callStep } from "./calls.js";

export type WorkerMessage = { evaluations: number } | { answer: Answer } | { error: string; input: boolean };

/** A model runs millions of times, and so does a `console.log` left in it. */
const MOST_WRITES = 200;

const port = parentPort as MessagePort;
const interruption = workerData as Int32Array;
const send = (message: WorkerMessage): void => port.postMessage(message);

let writes = 0;

/** Whatever the model prints goes to standard error: standard output is for the result. */
function print(chunk: string | Uint8Array, ...rest: unknown[]): boolean {
  writes++;
  try {
    if (writes <= MOST_WRITES) writeSync(2, Buffer.from(chunk));
    if (writes === MOST_WRITES + 1) writeSync(2, "nrst: the model keeps printing; the rest is left out.\n");
  } catch {
    // Standard error is closed or full. The run matters more than the model's chatter.
  }
  const done = rest.at(-1);
  if (typeof done === "function") done();
  return true;
}
process.stdout.write = print;
process.stderr.write = print;

port.on("message", async (call: Call) => {
  try {
    const answer = await callStep(call, {
      interrupted: () => Atomics.load(interruption, 0) !== 0,
      onEvaluations: (evaluations) => send({ evaluations }),
    });
    send({ answer });
  } catch (error) {
    send({ error: errorText(error), input: error instanceof InputError });
  }
});
