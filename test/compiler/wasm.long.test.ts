import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { compileModel } from "../../compiler/compile.js";
import { run } from "../../index.js";
import { expectAnswers } from "../support/answers.js";
import { folderWith, ROOT } from "../support/command.js";

const EXAMPLE = join(ROOT, "examples/wasm/local-level");
const WASM = readFileSync(`${EXAMPLE}.wasm`);

const compile = (source: string, wasm: Uint8Array) =>
  compileModel(join(folderWith({ "m.ts": source, "f.wasm": wasm }), "m.ts"));

it("runs the example in C to its exact answers, with the same bits on one thread and on two", async () => {
  const job = { model: `${EXAMPLE}.ts`, data: `${EXAMPLE}.csv` };
  const [one, two] = [await run({ ...job, workers: 1 }), await run({ ...job, workers: 2 })];
  // From the multivariate normal density of the whole series, on a grid.
  const answers = { logEvidence: -114.234478, means: { stepSd: 0.261841, noiseSd: 1.386524 } };
  expectAnswers({ name: "local level", ...answers }, one);
  expect([two.logEvidence, two.quantities]).toEqual([one.logEvidence, one.quantities]);
});

it("pins every byte of the file, even those that look like a line end", async () => {
  const source = 'import bytes from "./f.wasm"; export default bytes;';
  const [a, b] = await Promise.all(
    ["\r\n", "\n"].map((end) => compile(source, Buffer.concat([WASM, Buffer.from(end)]))),
  );
  expect(a.sourceHash).not.toBe(b.sourceHash);
  expect(a.bundleHash).not.toBe(b.bundleHash);
});

it.each([
  ['import { f } from "./f.wasm"; f();', /line 1: No matching export.*default export is its bytes/],
  ['import bytes from "./g.wasm"; console.log(bytes);', /Could not resolve.*Build that file first/],
  ['import bytes from "./f.wasm"; await WebAssembly.instantiate(bytes);', /new WebAssembly\.Instance/],
])("explains %j", (source, message) => expect(compile(source, WASM)).rejects.toThrow(message));
