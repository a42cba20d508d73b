// How many times faster the WebAssembly SIMD kernels are than plain JavaScript, copies included, at each size.
//   npm run bench:simd [-- KERNEL…]
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { LENGTHS, PRODUCTS, ROW_KERNELS, SHAPES } from "./simd/contests.js";
import type { Timing } from "./simd/measure.js";
import { printTable } from "./table.js";

const path = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));
const script = path("../.cache/simd.cjs");
await build({ entryPoints: [path("simd/measure.ts")], outfile: script, bundle: true, platform: "node" });

/** Each kernel runs bundled and alone in its process, as in a model, where V8 sees one family at each call. */
function rows(kernels: object): (string | number)[][] {
  const chosen = process.argv.slice(2);
  return Object.keys(kernels)
    .filter((name) => chosen.length === 0 || chosen.includes(name))
    .map((name) => {
      const timings: Timing[] = JSON.parse(execFileSync(process.execPath, [script, name], { encoding: "utf8" }));
      const last = timings[timings.length - 1];
      return [name, ...timings.map(({ plain, simd }) => plain / simd), last.simd];
    });
}

printTable(
  "Plain time over SIMD time, by rows; then nanoseconds a row by SIMD, at the last size",
  ["With derivatives", ...LENGTHS.map((length) => length.toLocaleString("en-US")), "ns"],
  rows(ROW_KERNELS),
);
printTable(
  "The same by rows × columns; then nanoseconds an entry",
  ["Product", ...SHAPES.map((shape) => shape.map((side) => side.toLocaleString("en-US")).join(" × ")), "ns"],
  rows(PRODUCTS),
);
