/**
 * Compiles assembly/ to WebAssembly, and writes it as a JavaScript module among the sources, which Git ignores. So code
 * that runs from source finds it as dist/ does, and a model's bundle takes it in with no loader.
 */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { hashOf } from "../shared/run/stored/codec.js";

const SOURCES = "assembly";
export const BINARY_MODULE = "compiler/stan/runtime/simd/binary.js";
/** The kernels allocate nothing and check nothing, so they need no run-time library. */
const FLAGS = [
  "--enable",
  "simd",
  "--runtime",
  "stub",
  "--optimizeLevel",
  "3",
  "--shrinkLevel",
  "0",
  "--noAssert",
  "--importMemory",
];

async function compile(root: string): Promise<Uint8Array> {
  // The compiler takes seconds to load.
  const { default: asc } = await import("assemblyscript/asc");
  let binary: Uint8Array | undefined;
  const { error, stderr } = await asc.main([`${SOURCES}/index.ts`, "--baseDir", root, "--outFile", "out", ...FLAGS], {
    writeFile: (_name, contents) => {
      if (typeof contents !== "string") binary = contents;
    },
  });
  if (error || !binary) throw new Error(`${SOURCES}/ does not compile:\n${stderr.toString()}`);
  return binary;
}

/** The text of `BINARY_MODULE`, compiled afresh only if the file is out of date. */
export async function binaryModule(root: string): Promise<string> {
  const sources = readdirSync(join(root, SOURCES)).map((name) => readFileSync(join(root, SOURCES, name), "utf8"));
  const { version } = createRequire(import.meta.url)("assemblyscript/package.json");
  const heading = `// Built from ${SOURCES}/ (${hashOf([version, FLAGS, sources])}).\n`;
  const path = join(root, BINARY_MODULE);
  const old = existsSync(path) ? readFileSync(path, "utf8") : "";
  if (old.startsWith(heading)) return old;
  return `${heading}export const BINARY = "${Buffer.from(await compile(root)).toString("base64")}";\n`;
}
