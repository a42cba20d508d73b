// Times the kernel named on the command line, at each size.
import { type Contest, LENGTHS, PRODUCTS, ROW_KERNELS, SHAPES } from "./contests.js";

/** Nanoseconds for each number. */
export interface Timing {
  plain: number;
  simd: number;
}

const ROUNDS = 200;
/** A round is so short that some escape whatever else the machine does. */
const NUMBERS_A_ROUND = 20_000;

function nanoseconds(run: () => unknown, numbers: number): number {
  const calls = Math.ceil(NUMBERS_A_ROUND / numbers);
  const start = performance.now();
  for (let call = 0; call < calls; call++) run();
  return ((performance.now() - start) * 1e6) / (calls * numbers);
}

/** The best round of each way, taken in turns. */
function time({ plain, simd }: Contest, numbers: number): Timing {
  const best = { plain: Infinity, simd: Infinity };
  for (let round = 0; round < ROUNDS; round++) {
    best.plain = Math.min(best.plain, nanoseconds(plain, numbers));
    best.simd = Math.min(best.simd, nanoseconds(simd, numbers));
  }
  return best;
}

const name = process.argv[2];
const timings =
  name in PRODUCTS
    ? SHAPES.map(([rows, cols]) => time(PRODUCTS[name](rows, cols), rows * cols))
    : LENGTHS.map((length) => time(ROW_KERNELS[name](length), length));
console.log(JSON.stringify(timings));
