import { dirname, join, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { defineConfig, type Plugin } from "vitest/config";

const ROOT = fileURLToPath(new URL(".", import.meta.url));
/** These load several copies of a module, which only Vitest's own loader can. */
const FROM_SOURCE = ["test/functions/*.test.ts", "test/shared/errors.test.ts"];
const LIMITS = { testTimeout: 180_000, hookTimeout: 120_000 };

/** Has Node load the engine, compiler and command as built. Vitest's loader would double the time of sampling. */
const built: Plugin = {
  name: "built",
  enforce: "pre",
  resolveId(path, importer) {
    if (path === "nrst") return join(ROOT, "dist/index.js");
    if (!importer || !path.startsWith(".")) return undefined;
    const file = relative(ROOT, resolve(dirname(importer), path));
    return /^(index|(shared|compiler|runner|report|cli)[\\/].*)\.js$/.test(file) ? join(ROOT, "dist", file) : undefined;
  },
};

export default defineConfig({
  test: {
    // The default leaves a core free, which on two cores doubles the time.
    maxWorkers: "100%",
    projects: [
      {
        plugins: [built],
        test: {
          ...LIMITS,
          name: "built",
          include: ["test/**/*.test.ts"],
          // The last two need the emulator and Chromium: see `npm run test:cloud` and `npm run test:browser`.
          exclude: [...FROM_SOURCE, "test/cloud/**", "test/browser/**"],
          server: { deps: { external: [/\/dist\/(index\.js|shared|compiler|runner|report|cli)/] } },
        },
      },
      { test: { ...LIMITS, name: "source", include: FROM_SOURCE } },
    ],
  },
});
