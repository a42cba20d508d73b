import { execSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build, type Plugin } from "esbuild";
import type { TestProject } from "vitest/node";
import { builtFileOf, MODEL_FOLDERS, MODELS_BUILT, ROOT } from "./built.js";

const importBuiltFiles: Plugin = {
  name: "import-built-files",
  setup(bundler) {
    bundler.onResolve({ filter: /./ }, ({ path, importer, kind }) => {
      if (kind === "entry-point") return undefined;
      const file = builtFileOf(path, importer);
      return { path: file ? pathToFileURL(file).href : path, external: true };
    });
  },
};

async function buildModel(file: string): Promise<void> {
  await build({
    entryPoints: [file],
    outdir: MODELS_BUILT,
    outbase: ROOT,
    bundle: true,
    format: "esm",
    platform: "node",
    // A model looks for its data beside its source.
    define: { "import.meta.url": JSON.stringify(pathToFileURL(file).href) },
    plugins: [importBuiltFiles],
  });
}

async function buildAll(): Promise<void> {
  execSync("npm run --silent build", { cwd: ROOT, stdio: ["ignore", 2, 2] });
  const files = MODEL_FOLDERS.flatMap((folder) =>
    readdirSync(join(ROOT, folder)).map((name) => join(ROOT, folder, name)),
  );
  await Promise.all(files.filter((file) => file.endsWith(".ts")).map(buildModel));
}

/** Vitest's global set-up. Tests load the product and the models as built, so both are brought up to date first. */
export default async function setup(project: TestProject): Promise<void> {
  await buildAll();
  project.onTestsRerun(buildAll);
}
