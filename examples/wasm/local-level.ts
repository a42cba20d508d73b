// A likelihood written in C: a random walk that is seen with noise. local-level.csv is simulated from it.
//   nrst run examples/wasm/local-level.ts --data examples/wasm/local-level.csv
import { defineModel, halfNormal } from "nrst";
import bytes from "./local-level.wasm";

/** What local-level.c exports. */
interface Filter {
  memory: { buffer: ArrayBuffer };
  series_address(): number;
  series_capacity(): number;
  log_likelihood(length: number, startSd: number, stepSd: number, noiseSd: number): number;
}

/** Node has this global, but TypeScript knows it only among a browser's types. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Filter };
};

const filter = new WebAssembly.Instance(new WebAssembly.Module(bytes), { env: { log: Math.log } }).exports;
const series = new Float64Array(filter.memory.buffer, filter.series_address(), filter.series_capacity());

export default defineModel({
  prior: (draw) => ({ stepSd: draw("stepSd", halfNormal(1)), noiseSd: draw("noiseSd", halfNormal(2)) }),
  logLikelihood({ stepSd, noiseSd }, { y }: { y: number[] }) {
    series.set(y);
    return filter.log_likelihood(y.length, 10, stepSd, noiseSd);
  },
});
