import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { Worker } from "node:worker_threads";
import { codeOf, InputError } from "../../shared/errors.js";
import type { Answer, Call, Caller } from "./calls.js";
import type { WorkerMessage } from "./worker.js";

const ATTEMPTS = 3;

function startWorker(interruption: Int32Array): Worker {
  const options = { workerData: interruption, execArgv: [] };
  // This file runs from its own place in dist/, or inside the command's bundle in dist/cli/.
  const built = import.meta.url.endsWith(".cjs") ? "../runner/local/worker.cjs" : "./worker.cjs";
  if (!import.meta.url.endsWith(".ts")) return new Worker(new URL(built, import.meta.url), options);
  // From the sources, as in tests and benchmarks, a thread needs a TypeScript loader of its own.
  const loader = JSON.stringify(createRequire(import.meta.url).resolve("tsx/cjs"));
  const source = JSON.stringify(fileURLToPath(new URL("./worker.ts", import.meta.url)));
  return new Worker(`require(${loader}); require(${source});`, { ...options, eval: true });
}

function causeOfDeath(error: unknown, exitCode: number): Error {
  if (error === undefined) return new InputError(`The model called process.exit(${exitCode}), which ends its worker`);
  if (codeOf(error) === "ERR_WORKER_OUT_OF_MEMORY") {
    return new Error("A worker ran out of memory. Look for something that the model keeps adding to");
  }
  return new Error(`A worker died of ${error}`);
}

/** One worker thread, started when first needed and again after it dies. */
class Thread {
  private readonly interruption = new Int32Array(new SharedArrayBuffer(4));
  private worker?: Worker;
  private pending?: { resolve: (answer: Answer) => void; reject: (error: Error) => void };
  private closed = false;

  constructor(private readonly onEvaluations: (count: number) => void) {}

  start(): Worker {
    if (this.worker) return this.worker;
    const worker = startWorker(this.interruption);
    let fatal: unknown;
    worker.on("message", (message: WorkerMessage) => {
      if ("evaluations" in message) this.onEvaluations(message.evaluations);
      else if ("answer" in message) this.pending?.resolve(message.answer);
      else this.pending?.reject(message.input ? new InputError(message.error) : new Error(message.error));
    });
    worker.on("error", (error) => {
      fatal = error;
    });
    worker.on("exit", (exitCode) => {
      this.worker = undefined;
      const cause = causeOfDeath(fatal, exitCode);
      cause.message += `. The work was tried ${ATTEMPTS} times.`;
      if (this.closed) this.pending?.resolve(undefined);
      else this.pending?.reject(cause);
    });
    this.worker = worker;
    return worker;
  }

  async call(call: Call): Promise<Answer> {
    Atomics.store(this.interruption, 0, 0);
    for (let attempt = 1; !this.closed; attempt++) {
      try {
        return await new Promise<Answer>((resolve, reject) => {
          this.pending = { resolve, reject };
          this.start().postMessage(call);
        });
      } catch (error) {
        if (attempt === ATTEMPTS) throw error;
      }
    }
    return undefined;
  }

  interrupt(): void {
    Atomics.store(this.interruption, 0, 1);
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.worker?.terminate();
  }
}

/** Worker threads. The first starts at once, to be ready when the model is compiled; the rest when they get work. */
export class ThreadPool implements Caller {
  private readonly threads: Thread[];

  constructor(
    readonly size: number,
    onEvaluations: (count: number) => void,
  ) {
    this.threads = Array.from({ length: size }, () => new Thread(onEvaluations));
    this.threads[0].start();
  }

  call(slot: number, call: Call): Promise<Answer> {
    return this.threads[slot].call(call);
  }

  interrupt(slot: number): void {
    this.threads[slot].interrupt();
  }

  async close(): Promise<void> {
    await Promise.all(this.threads.map((thread) => thread.close()));
  }
}
