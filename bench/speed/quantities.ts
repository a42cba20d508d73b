import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { openBatch } from "../../shared/estimate/batch.js";
import { defineModel, normal } from "../../shared/model/index.js";
import { alignedSizes } from "../../shared/planner/batches.js";
import { encode } from "../../shared/run/stored/codec.js";
import { DEFAULT_SETTINGS } from "../../shared/sampler/settings.js";
import { finishWork } from "../../shared/sampler/work.js";
import { tuneInMemory } from "../in-memory.js";
import { printTable } from "../table.js";
import { inScratch, nrstRun } from "./command.js";

const QUANTITIES = 3000;

/** Two parameters, so that nearly all of a run's time goes on its quantities. */
const PROGRAM = `transformed data {
  vector[${QUANTITIES}] angle = linspaced_vector(${QUANTITIES}, 1, ${QUANTITIES});
  vector[${QUANTITIES}] across = cos(angle);
  vector[${QUANTITIES}] up = sin(angle);
}
parameters { real x; real y; }
model { x ~ std_normal(); y ~ std_normal(); }
generated quantities { vector[${QUANTITIES}] z = across * x + up * y; }`;

function wholeRuns(): void {
  const rows = inScratch((folder) => {
    const program = join(folder, "wide.stan");
    writeFileSync(program, PROGRAM);
    return ["0.2", "0.1"].map((precision) => {
      const args = [program, "--workers", "1", "--precision", precision];
      const [all, few] = [[], ["--monitor", "x,y"]].map((more) => nrstRun([...args, ...more], { measuresUsage: true }));
      return [precision, all.result.tours.count, all.seconds, few.seconds, all.seconds / few.seconds, all.megabytes];
    });
  });
  const header = ["δ", "Tours", "All (s)", "Two monitored (s)", "Ratio", "Peak memory (MB)"];
  printTable(`The whole command with ${QUANTITIES} quantities`, header, rows);
}

function storedSizes(): void {
  const quantities = 1000;
  const target = defineModel({
    prior: (draw) => ({ x: draw("x", normal(0, 1)), y: draw("y", normal(0, 1)) }),
    logLikelihood: ({ x }) => normal(x, 0.5).logDensity(1),
    quantities: ({ x, y }) => ({
      z: Array.from({ length: quantities - 2 }, (_, i) => x * Math.cos(i) + y * Math.sin(i)),
    }),
  }).bind({});
  const settings = { ...DEFAULT_SETTINGS, search: 0, draws: 0 };
  const tuning = tuneInMemory(target, settings);
  const rows = [30, 300, 3000].map((tours) => {
    let end = 0;
    const [first, ...later] = alignedSizes(0, Array(6).fill(tours)).map((size) => {
      end += size;
      return (
        encode(finishWork(openBatch(target, settings, tuning, { start: end - size, end })).sums).length / quantities
      );
    });
    return [tours, first, Math.min(...later), Math.max(...later)];
  });
  const header = ["Tours a batch", "The first", "The least of five more", "The most"];
  printTable(`Stored bytes for each of ${quantities} quantities, draws aside`, header, rows);
}

/** What thousands of quantities cost in time, memory and stored bytes. */
export function manyQuantities(): void {
  wholeRuns();
  storedSizes();
}
