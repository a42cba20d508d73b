import { dirname, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { defineConfig, type Plugin, type TestProjectInlineConfiguration } from "vitest/config";

const ROOT = fileURLToPath(new URL(".", import.meta.url));
/** The start of each path that Node loads from dist/, as built. Vitest's loader would double the time of sampling. */
const FROM_DIST = "(index\\.js|(shared|compiler|runner|report|cli)/)";
/** These load several copies of a module, which only Vitest's own loader can. */
const FROM_SOURCE = ["test/functions/*.test.ts", "test/shared/errors.test.ts"];
/** Left out of `npm test`, and run by `npm run test:long`. */
const LONG = "test/**/*.long.test.ts";
/** These need the emulator and Chromium, and have configurations of their own. */
const ELSEWHERE = ["test/cloud/**", "test/browser/**"];
const LIMITS = { testTimeout: 180_000, hookTimeout: 120_000 };

const redirectToDist: Plugin = {
  name: "redirect-to-dist",
  enforce: "pre",
  resolveId(path, importer) {
    if (path === "nrst") return join(ROOT, "dist/index.js");
    if (!importer || !path.startsWith(".") || !path.endsWith(".js")) return undefined;
    const file = relative(ROOT, resolve(dirname(importer), path)).replaceAll(sep, "/");
    return new RegExp(`^${FROM_DIST}`).test(file) ? join(ROOT, "dist", file) : undefined;
  },
};

function onDist(name: string, include: string, exclude: string[]): TestProjectInlineConfiguration {
  const server = { deps: { external: [new RegExp(`/dist/${FROM_DIST}`)] } };
  return {
    plugins: [redirectToDist],
    test: { ...LIMITS, name, include: [include], exclude: [...exclude, ...ELSEWHERE], server },
  };
}

export default defineConfig({
  test: {
    globalSetup: ["test/support/build.ts"],
    // The default leaves a core free, which on two cores doubles the time.
    maxWorkers: "100%",
    projects: [
      onDist("built", "test/**/*.test.ts", [LONG, ...FROM_SOURCE]),
      { test: { ...LIMITS, name: "source", include: FROM_SOURCE, exclude: [LONG] } },
      onDist("long", LONG, []),
    ],
  },
});
