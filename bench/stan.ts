// The cost of a generated Stan density, over that of the same density written by hand in TypeScript, and the cost of
// its gradient.
//   npm run bench:stan
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { compileModel } from "../compiler/compile.js";
import { randomStream } from "../shared/math/random.js";
import { densityAt, type Target } from "../shared/model/target.js";
import { loadModel } from "../shared/run/model/bundle.js";
import { PAIRS, type Pair } from "./stan/programs.js";

export interface StanCost {
  program: string;
  /** Nanoseconds an evaluation. */
  generated: number;
  handWritten: number;
  ratio: number;
  /** An evaluation with its gradients, over one without. */
  gradientRatio: number;
  /** The program's own count of its operations. */
  counted?: number;
}

const POINTS = 32;
const ROUNDS = 1500;

async function compiled({ stan, data }: Pair): Promise<Target> {
  const folder = mkdtempSync(join(tmpdir(), "nrst-stan-"));
  try {
    writeFileSync(join(folder, "model.stan"), stan);
    return loadModel((await compileModel(join(folder, "model.stan"))).code).bind(data);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function timed(density: (x: Float64Array) => number, points: Float64Array[]): number {
  const start = performance.now();
  for (const x of points) density(x);
  return ((performance.now() - start) * 1e6) / points.length;
}

async function costOf(program: string, pair: Pair): Promise<StanCost> {
  const target = await compiled(pair);
  const random = randomStream(1, program);
  const points = Array.from({ length: POINTS }, () => Float64Array.from(target.coordinates, () => random.normal()));
  for (const x of points) {
    const [ours, theirs] = [target.logPrior(x) - densityAt(target, x).potential, pair.logJoint(x)];
    if (!(Math.abs(ours / theirs - 1) < 1e-9)) throw new Error(`${program}: ${ours} against ${theirs}`);
  }
  const density = densityAt(target, points[0]);
  const potential = (x: Float64Array): number => {
    target.evaluate(x, density);
    return density.potential;
  };
  const gradients = { logPrior: points[0].slice(), potential: points[0].slice() };
  const withGradients = (x: Float64Array): number => {
    target.evaluate(x, density, gradients);
    return density.potential;
  };
  // The fastest of many short rounds is the one that nothing else on the machine disturbed.
  let [generated, handWritten, gradient] = [Infinity, Infinity, Infinity];
  for (let round = 0; round < ROUNDS; round++) {
    generated = Math.min(generated, timed(potential, points));
    gradient = Math.min(gradient, timed(withGradients, points));
    handWritten = Math.min(handWritten, timed(pair.logJoint, points));
  }
  const [ratio, gradientRatio] = [generated / handWritten, gradient / generated];
  return { program, generated, handWritten, ratio, gradientRatio, counted: target.cost };
}

export async function stanCosts(): Promise<StanCost[]> {
  const costs: StanCost[] = [];
  for (const [program, pair] of Object.entries(PAIRS)) costs.push(await costOf(program, pair));
  return costs;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  console.log(
    "| Program | Generated (ns) | Hand-written (ns) | Ratio | Gradient / value | Counted operations |\n|---|---|---|---|---|---|",
  );
  for (const { program, generated, handWritten, ratio, gradientRatio, counted } of await stanCosts()) {
    console.log(
      `| ${program} | ${generated.toFixed(0)} | ${handWritten.toFixed(0)} | ${ratio.toFixed(2)} | ${gradientRatio.toFixed(2)} | ${counted} |`,
    );
  }
}
