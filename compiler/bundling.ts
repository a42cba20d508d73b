import { readFileSync, realpathSync } from "node:fs";
import { basename, dirname, relative, resolve } from "node:path";
import type { BuildFailure, BuildOptions, BuildResult, Message, Metafile } from "esbuild";
import { InputError } from "../shared/errors.js";
import { hashOf, sha256 } from "../shared/run/stored/codec.js";

/** A model file with all that it imports, as one CommonJS script that needs only `"nrst"` and Node. */
export interface CompiledModel {
  name: string;
  /** Of the user's own sources: it depends on no path, bundler or release. */
  sourceHash: string;
  bundleHash: string;
  code: string;
}

/** A Stan or BUGS program as JavaScript, and the files that it was made from. */
export interface Translation {
  /** An ES module whose default export is a Model. It holds no absolute path. */
  source: string;
  /** The folder that its imports of the runtime are relative to. */
  resolveDir: string;
  /** The absolute paths read: the program, then what it includes. */
  files: string[];
}

const MOST_ERRORS = 3;
/** Such a file is imported as its bytes, which the bundle holds. */
const WASM = ".wasm";

const COMMON = {
  bundle: true,
  write: false,
  metafile: true,
  format: "cjs",
  platform: "node",
  target: "node20",
  external: ["nrst"],
  logLevel: "silent",
} as const satisfies BuildOptions;

type Options = BuildOptions & typeof COMMON;

/** Paths in the bundle are relative to its working folder, so it names nothing of this machine. */
export function bundlingOptions(path: string, translation?: Translation): Options {
  if (translation) {
    const { source, resolveDir } = translation;
    return { ...COMMON, absWorkingDir: resolveDir, stdin: { contents: source, resolveDir, loader: "js" } };
  }
  const file = realpathSync(path);
  return {
    ...COMMON,
    absWorkingDir: dirname(file),
    entryPoints: [{ in: `./${basename(file)}`, out: "model" }],
    loader: { [WASM]: "binary" },
    sourcemap: "inline",
  };
}

/** The files of a bundle, in the order in which its imports name them. */
function importedFiles({ inputs, outputs }: Metafile, folder: string): string[] {
  const found = new Set<string>();
  const visit = (name: string): void => {
    if (found.has(name) || !Object.hasOwn(inputs, name)) return;
    found.add(name);
    for (const { path } of inputs[name].imports) visit(path);
  };
  visit(Object.values(outputs)[0].entryPoint ?? "");
  // An import with attributes is listed as `table.json with { type: 'json' }`, and a data URL in angle brackets.
  return [...found]
    .filter((name) => !name.startsWith("<"))
    .map((name) => resolve(folder, name.replace(/ with \{.*\}$/, "")));
}

const REMEDIES: [RegExp, string][] = [
  [/^Could not resolve ".*\.wasm"/, ". Build that file first, and name it from the model's folder, as in ./file.wasm."],
  [
    /^Could not resolve/,
    ". Check the name; a package must be installed (npm install) in the model's folder or above it.",
  ],
  [/^Top-level await/, ". Pass what the model waits for as data, and start WebAssembly with new WebAssembly.Instance."],
  [/^No matching export in ".*\.wasm"/, ". Its default export is its bytes, to give to new WebAssembly.Module."],
];

function describe(path: string, { text, location }: Message): string {
  if (!location) return `${path}: ${text}`;
  const file = resolve(dirname(realpathSync(path)), location.file);
  const shown = file === realpathSync(path) ? path : relative(".", file);
  const remedy = REMEDIES.find(([pattern]) => pattern.test(text))?.[1] ?? "";
  const cause = text.replace(/ with the "cjs" output format.*/, " in a model");
  return `${shown}, line ${location.line}: ${cause}${remedy}\n  ${location.lineText.trim().slice(0, 160)}`;
}

/** Turns the bundler's complaints about the model into one message. */
export function bundlingError(path: string, error: unknown): unknown {
  const { errors } = error as Partial<BuildFailure>;
  if (!errors?.length) return error;
  const more = errors.length > MOST_ERRORS ? [`… and ${errors.length - MOST_ERRORS} more.`] : [];
  return new InputError(
    [...errors.slice(0, MOST_ERRORS).map((message) => describe(path, message)), ...more].join("\n"),
  );
}

export function compiledModel(path: string, build: BuildResult<Options>, translation?: Translation): CompiledModel {
  const unpinned = build.warnings.find(({ id }) => id === "empty-import-meta");
  if (unpinned) {
    throw new InputError(
      `${describe(path, unpinned)}\nA model runs from a bundle, away from its folder. Import the file, or pass it with --data.`,
    );
  }
  const files = translation?.files ?? importedFiles(build.metafile, dirname(realpathSync(path)));
  // Git changes the line ends of text between checkouts.
  const sources = files.map((file) =>
    sha256(file.endsWith(WASM) ? readFileSync(file) : readFileSync(file, "latin1").replaceAll("\r\n", "\n")),
  );
  const code = build.outputFiles[0].text;
  return { name: basename(path), sourceHash: hashOf(sources), bundleHash: sha256(code), code };
}
