// The one instance of the WebAssembly module, made when first needed, and the layout of its memory: the constant
// matrices, then the working space of the call under way. Positions count doubles; the kernels take bytes.
import type { Matrix } from "../core/values.js";
import { BINARY } from "./binary.js";

export type RowKernel = (bytes: number, x: number, y: number, trials: number) => number;
type ProductKernel = (a: number, panels: number, cols: number, vector: number, out: number) => void;

export type Likelihood = "bernoulli" | "bernoulli_logit" | "binomial" | "binomial_logit" | "poisson" | "poisson_log";

type Kernels = Record<Likelihood, RowKernel> &
  Record<"exps" | "logs", (bytes: number, x: number) => void> &
  Record<"times" | "transposedTimes", ProductKernel>;

/** TypeScript has these only among a browser's types. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (pages: { initial: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: Kernels };
};

export const BYTES = Float64Array.BYTES_PER_ELEMENT;
const PAGE = 2 ** 16 / BYTES;
/** As in assembly/products.ts. */
export const PANEL_ROWS = 8;
/** The most numbers in one matrix or column. Anything larger is left to JavaScript. */
export const MOST_NUMBERS = 2 ** 25;
/** Past this, the matrices are dropped and copied again as needed. With the working space it is under 2 GB. */
const MOST_HELD = 4 * MOST_NUMBERS;

/** 16 MiB, enough for most models. A page costs nothing until it is written. */
const FIRST_LENGTH = 2 ** 21;

let compiled: object | undefined;

/** Plain JavaScript is no way out of a failure, since it would give the run other bits. */
function instantiate(length: number): [Kernels, Float64Array] {
  try {
    compiled ??= new WebAssembly.Module(Buffer.from(BINARY, "base64"));
    const memory = new WebAssembly.Memory({ initial: Math.ceil(length / PAGE) });
    return [new WebAssembly.Instance(compiled, { env: { memory } }).exports, new Float64Array(memory.buffer)];
  } catch (error) {
    throw new Error(
      `WebAssembly could not start (${(error as Error).message}). Under a limit on virtual memory (ulimit -v), ` +
        "set NODE_OPTIONS=--disable-wasm-trap-handler",
    );
  }
}

class Memory {
  /** Both are replaced whenever the memory grows. */
  kernels: Kernels;
  heap: Float64Array;
  private held = new WeakMap<Matrix, number>();
  private top = 0;

  constructor() {
    [this.kernels, this.heap] = instantiate(FIRST_LENGTH);
  }

  /** The position of a working space of this length, which is good until the next call. */
  reserve(length: number): number {
    if (this.top + length > this.heap.length) this.grow(this.top + length);
    return this.top;
  }

  /**
   * Moves to a new memory. WebAssembly's own `grow` detaches a buffer, and from then on V8 checks every typed array of
   * the thread for that, which slows the whole sampler by a third.
   */
  private grow(length: number): void {
    const kept = this.heap.subarray(0, this.top);
    [this.kernels, this.heap] = instantiate(length + Math.min(length, MOST_NUMBERS / 2));
    this.heap.set(kept);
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
