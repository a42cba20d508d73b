import { createRequire, isBuiltin, SourceMap } from "node:module";
import { compileFunction } from "node:vm";
import { closest } from "../../data/closest.js";
import { InputError, ModelError } from "../../errors.js";
import { withoutMathRandom } from "../../model/determinism.js";
import * as modelling from "../../model/index.js";
import type { Model } from "../../model/target.js";

/** A bundle's name in stack traces. */
const FILE = "nrst-model.cjs";
const FRAME = /nrst-model\.cjs:(\d+):(\d+)/g;
const SOURCE_MAP = "//# sourceMappingURL=data:application/json;base64,";
const LONGEST_LINE = 160;

/** A plain copy: a model looks its imports up at every call, and a module's own getters are slow. */
const engine = Object.freeze({ ...modelling });

interface SourceLine {
  file: string;
  line: number;
  text: string;
}

function sourceLines(code: string): (frame: RegExpMatchArray | string[]) => SourceLine | undefined {
  const at = code.lastIndexOf(SOURCE_MAP);
  if (at < 0) return () => undefined;
  const payload = JSON.parse(Buffer.from(code.slice(at + SOURCE_MAP.length), "base64").toString());
  const map = new SourceMap(payload);
  return ([, line, column]) => {
    const entry = map.findEntry(Number(line) - 1, Number(column) - 1);
    if (!("originalSource" in entry)) return undefined;
    const source: string = payload.sourcesContent?.[payload.sources.indexOf(entry.originalSource)] ?? "";
    const text = source.split(/\r\n?|\n/)[entry.originalLine] ?? "";
    return { file: entry.originalSource, line: entry.originalLine + 1, text: text.trim().slice(0, LONGEST_LINE) };
  };
}

/** The bundler's name for an import that "nrst" lacks would mean nothing to the user. */
function nameUnknownImports(message: string): string {
  return message.replace(/\(0 ?, import_nrst\d*\.(\w+)\) is not a function/, (_, name: string) => {
    const meant = closest(name, Object.keys(engine));
    return `"nrst" exports no function ${name}${meant ? ` (did you mean ${meant}?)` : ""}`;
  });
}

/** An error's message, with the line of the user's own source where it arose. */
export function explain(error: Error, code: string | undefined): string {
  if (code === undefined) return error.message;
  const lineOf = sourceLines(code);
  const message = nameUnknownImports(error.message).replace(FRAME, (...frame: string[]) => {
    const found = lineOf(frame);
    return found ? `${found.file}:${found.line}` : "the model";
  });
  const stacks = `${(error.cause as Error | undefined)?.stack}\n${error.stack}`;
  const lines = [...stacks.matchAll(FRAME)].flatMap((frame) => lineOf(frame) ?? []);
  const own = lines.find(({ file }) => !file.includes("node_modules/")) ?? lines[0];
  return own ? `${message}\n  at ${own.file}:${own.line}: ${own.text}` : message;
}

function requireFromBundle(name: string): unknown {
  if (name === "nrst") return engine;
  if (isBuiltin(name)) return createRequire(process.execPath)(name);
  throw new Error(`"${name}" is not in the model's bundle. Import it by a fixed name at the top of the file`);
}

export function isModel(value: unknown): value is Model {
  return (value as Model | undefined)?.kind === "nrst-model";
}

/** Runs a compiled model file. Its `"nrst"` is this engine. */
export function loadModel(code: string): Model {
  const module: { exports: { default?: unknown } } = { exports: {} };
  try {
    const file = compileFunction(code, ["module", "exports", "require"], { filename: FILE });
    withoutMathRandom(() => file(module, module.exports, requireFromBundle));
  } catch (cause) {
    const reason = cause instanceof InputError ? cause.message : String(cause);
    throw new ModelError(`The model's file threw while it loaded: ${reason}`, { cause });
  }
  const model = module.exports?.default ?? module.exports;
  if (isModel(model)) return model;
  throw new InputError("The model's file exports no model. End it with `export default defineModel({ … })`.");
}
