// A program's graph depends on its data, so its code is generated when the data are bound, and run from here.
import { emitCall } from "../../stan/generate/calls.js";
import { MODULES } from "../../stan/generate/library.js";
import { Module, type Scope } from "../../stan/generate/scope.js";
import type { Program } from "../../stan/syntax/tree.js";

const EMPTY: Program = {
  places: [],
  functions: [],
  data: [],
  transformedData: [],
  parameters: [],
  transformedParameters: [],
  model: [],
  generatedQuantities: [],
};

export function newScope(program: Partial<Program> = {}): Scope {
  return { module: new Module({ ...EMPTY, ...program }, emitCall), place: 0, traced: false, once: false };
}

/** Runs generated lines, which end in a `return`. They see Stan's runtime and the values given. No text of the user's is in them. */
export function load<Result>({ module }: Scope, lines: string[], given: Record<string, unknown> = {}): Result {
  const source = [
    '"use strict";',
    `const { ${Object.keys(MODULES)} } = runtime;`,
    `const { ${Object.keys(given)} } = given;`,
    ...module.definitions(),
    ...[...module.caches.values()].map((cache) => `let ${cache};`),
    ...lines,
  ];
  return new Function("runtime", "given", source.join("\n"))(MODULES, given);
}
