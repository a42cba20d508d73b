/**
 * Builds dist/: the sources file for file, their types, and two bundles that let the command start quickly.
 * It first compiles the SIMD kernels, whose module then counts as a source.
 * The files of INLINED take in the packages that they import, which are development dependencies only.
 * Files are renamed into place and only if they changed, so a build may run beside another, or beside a run.
 */
import { execFileSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { hashOf } from "../shared/run/stored/codec.js";
import { BINARY_MODULE, binaryModule } from "./assemble.js";
import { thirdPartyNotices } from "./notices.js";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const DIST = join(ROOT, "dist");
const STAMP = join(ROOT, ".cache", "build");
const FOLDERS = ["shared", "compiler", "runner", "report", "cli", "functions", "infra"];
const BUNDLES = ["cli/main.ts", "runner/local/worker.ts"].map((path) => join(ROOT, path));
/** Node takes longer to load the Stan front end file by file than the front end takes to run. */
const FRONT_END = join(ROOT, "compiler/stan/compile.ts");
const INLINED = join(ROOT, "shared/math/stdlib");

type Output = [path: string, contents: Uint8Array];

const COMMON = {
  absWorkingDir: ROOT,
  outdir: DIST,
  outbase: ROOT,
  platform: "node",
  format: "esm",
  target: "node20",
} as const;

function filesIn(folder: string): string[] {
  if (!existsSync(folder)) return [];
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true });
  return entries.filter((entry) => entry.isFile()).map((entry) => join(entry.parentPath, entry.name));
}

/** Leaves out of the bundle of `entry` what is loaded on demand. */
function leaveOut(entry: string): Plugin {
  return {
    name: "leave-out",
    setup(bundler) {
      bundler.onResolve({ filter: /./ }, ({ path, kind, resolveDir, importer }) => {
        if (kind !== "dynamic-import" || importer.includes("node_modules")) return undefined;
        const fromBundle = `./${relative(dirname(entry), resolve(resolveDir, path)).split(sep).join("/")}`;
        return { path: path.startsWith(".") ? fromBundle : path, external: true };
      });
    },
  };
}

/** Runs these builds, and adds the licences of all the packages that they bundle. */
async function transpile(builds: BuildOptions[]): Promise<Output[]> {
  const results = await Promise.all(
    builds.map((options) => build({ ...COMMON, ...options, write: false, metafile: true })),
  );
  const read = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  return [
    ...results.flatMap(({ outputFiles }) => outputFiles.map(({ path, contents }): Output => [path, contents])),
    [join(DIST, "THIRD-PARTY-NOTICES.txt"), Buffer.from(thirdPartyNotices(ROOT, read))],
  ];
}

function declarations(): Output[] {
  const folder = mkdtempSync(join(tmpdir(), "nrst-types-"));
  try {
    const tsc = join(dirname(createRequire(import.meta.url).resolve("typescript/package.json")), "bin", "tsc");
    execFileSync(process.execPath, [tsc, "-p", join(ROOT, "tsconfig.types.json"), "--outDir", folder], {
      stdio: ["ignore", 2, 2],
    });
    return filesIn(folder).map((file) => [join(DIST, relative(folder, file)), readFileSync(file)]);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function place([path, contents]: Output): void {
  if (existsSync(path) && readFileSync(path).equals(contents)) return;
  const temporary = `${path}.${process.pid}.tmp`;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(temporary, contents, {
    mode: Buffer.from(contents.subarray(0, 2)).toString() === "#!" ? 0o755 : 0o644,
  });
  renameSync(temporary, path);
}

place([join(ROOT, BINARY_MODULE), Buffer.from(await binaryModule(ROOT))]);

const sources = [join(ROOT, "index.ts"), ...FOLDERS.flatMap((folder) => filesIn(join(ROOT, folder)))].filter(
  (file) => file.endsWith(".ts") || file === join(ROOT, BINARY_MODULE),
);
const inputs = [
  ...sources,
  fileURLToPath(import.meta.url),
  join(ROOT, "scripts/notices.ts"),
  join(ROOT, "package.json"),
  join(ROOT, "package-lock.json"),
  join(ROOT, "tsconfig.types.json"),
];
const sourceHash = hashOf(inputs.map((file) => [file, readFileSync(file, "utf8")]));
const stamp = (): string => hashOf([sourceHash, filesIn(DIST).sort()]);

if (!existsSync(STAMP) || readFileSync(STAMP, "utf8") !== stamp()) {
  const inlined = filesIn(INLINED);
  const scripts = await transpile([
    { entryPoints: sources.filter((file) => !file.endsWith(".d.ts") && ![...inlined, FRONT_END].includes(file)) },
    { entryPoints: [FRONT_END], bundle: true },
    { entryPoints: inlined, bundle: true },
    ...BUNDLES.map(
      (entry): BuildOptions => ({
        entryPoints: [entry],
        bundle: true,
        plugins: [leaveOut(entry)],
        // Node's loader of ES modules takes about as long to start as Node itself.
        format: "cjs",
        outExtension: { ".js": ".cjs" },
        define: { "import.meta.url": "bundleUrl" },
        banner: { js: '"use strict";\nconst bundleUrl = require("node:url").pathToFileURL(__filename).href;' },
      }),
    ),
  ]);
  const outputs = new Map([...scripts, ...declarations()]);
  for (const output of outputs) place(output);
  for (const file of filesIn(DIST)) if (!outputs.has(file) && !file.endsWith(".tmp")) rmSync(file, { force: true });
  place([STAMP, Buffer.from(stamp())]);
}
