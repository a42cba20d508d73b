import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

export type HandlerName = "tune" | "tour" | "reduce";

/** Writes one handler, with the engine and the AWS SDK inside, as `index.js` in the folder. */
export function bundleHandler(name: HandlerName, folder: string): void {
  buildSync({
    // In a checkout esbuild finds the .ts file of this name; in the installed package the .js file is there.
    entryPoints: [fileURLToPath(new URL(`../functions/${name}.js`, import.meta.url))],
    outfile: `${folder}/index.js`,
    bundle: true,
    platform: "node",
    format: "cjs",
    target: "node20",
    // Prefers the SDK's ES modules, from which esbuild can drop the commands that are not used.
    mainFields: ["module", "main"],
    minify: true,
    keepNames: true,
    logLevel: "error",
  });
}
