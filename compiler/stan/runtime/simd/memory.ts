// The one instance of the WebAssembly module, made when first needed, and the layout of its memory: the constant
// matrices, then the working space of the call under way. Positions count doubles; the kernels take bytes.
import type { Matrix } from "../core/values.js";
import { BINARY } from "./binary.js";

export type RowKernel = (bytes: number, x: number, y: number, trials: number) => number;
type ProductKernel = (a: number, panels: number, cols: number, vector: number, out: number) => void;

export type Likelihood = "bernoulli" | "bernoulli_logit" | "binomial" | "binomial_logit" | "poisson" | "poisson_log";

interface Kernels
  extends Record<Likelihood, RowKernel>,
    Record<"exps" | "logs", (bytes: number, x: number) => void>,
    Record<"times" | "transposedTimes", ProductKernel> {
  memory: { buffer: ArrayBuffer; grow(pages: number): void };
}

/** TypeScript has these only among a browser's types. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Kernels };
};

export const BYTES = Float64Array.BYTES_PER_ELEMENT;
const PAGE = 2 ** 16 / BYTES;
/** As in assembly/products.ts. */
export const PANEL_ROWS = 8;
/** The most numbers in one matrix or column. Anything larger is left to JavaScript. */
export const MOST_NUMBERS = 2 ** 25;
/** Past this, the matrices are dropped and copied again as needed. With the working space it is under 2 GB. */
const MOST_HELD = 4 * MOST_NUMBERS;

/** Plain JavaScript is no way out of a failure, since it would give the run other bits. */
function instantiate(): Kernels {
  try {
    return new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(BINARY, "base64"))).exports;
  } catch (error) {
    throw new Error(
      `WebAssembly could not start (${(error as Error).message}). Under a limit on virtual memory (ulimit -v), ` +
        "set NODE_OPTIONS=--disable-wasm-trap-handler",
    );
  }
}

class Memory {
  readonly kernels = instantiate();
  /** Replaced whenever the memory grows. */
  heap = new Float64Array(0);
  private held = new WeakMap<Matrix, number>();
  private top = 0;

  /** The position of a working space of this length, which is good until the next call. */
  reserve(length: number): number {
    if (this.top + length > this.heap.length) this.grow(this.top + length);
    return this.top;
  }

  private grow(length: number): void {
    const { memory } = this.kernels;
    memory.grow(Math.max(0, Math.ceil((length - memory.buffer.byteLength / BYTES) / PAGE)));
    this.heap = new Float64Array(memory.buffer);
  }

  /** The position of a constant matrix, which is copied in the first time. */
  hold(matrix: Matrix): number {
    return this.held.get(matrix) ?? this.pack(matrix);
  }

  private pack(matrix: Matrix): number {
    const { rows, cols, values } = matrix;
    const length = Math.ceil(rows / PANEL_ROWS) * PANEL_ROWS * cols;
    if (this.top + length > MOST_HELD) [this.held, this.top] = [new WeakMap(), 0];
    const start = this.reserve(length);
    const heap = this.heap.fill(0, start, start + length);
    for (let i = 0; i < rows; i++) {
      const inPanel = i % PANEL_ROWS;
      const first = start + (i - inPanel) * cols + inPanel;
      for (let j = 0; j < cols; j++) heap[first + j * PANEL_ROWS] = values[i * cols + j];
    }
    this.held.set(matrix, start);
    this.top += length;
    return start;
  }
}

let instance: Memory | undefined;

export function memory(): Memory {
  instance ??= new Memory();
  return instance;
}
