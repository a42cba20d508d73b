import { defineConfig, type Plugin, type TestProjectInlineConfiguration } from "vitest/config";
import { BUILT_FILE, builtFileOf } from "./test/support/built.js";

/** These load several copies of a module, which only Vitest's own loader can. */
const FROM_SOURCE = ["test/functions/*.test.ts", "test/shared/errors.test.ts"];
/** These replace a module, or count on being the first to load one. */
const ALONE = ["test/infra/app.test.ts", "test/compiler/stan/simd.test.ts"];
/** Left out of `npm test`, and run by `npm run test:long`. */
const LONG = "test/**/*.long.test.ts";
/** These need the emulator and Chromium, and have configurations of their own. */
const ELSEWHERE = ["test/cloud/**", "test/browser/**"];
/** A limit only ends a test that hangs, so it is far above what a busy machine needs. */
const LIMITS = { testTimeout: 600_000, hookTimeout: 600_000 };

const importBuiltFiles: Plugin = {
  name: "import-built-files",
  enforce: "pre",
  resolveId: (path, importer) => builtFileOf(path, importer),
};

function onBuilt(test: TestProjectInlineConfiguration["test"]): TestProjectInlineConfiguration {
  return { plugins: [importBuiltFiles], test: { ...LIMITS, server: { deps: { external: [BUILT_FILE] } }, ...test } };
}

export default defineConfig({
  test: {
    globalSetup: ["test/support/build.ts"],
    // The default leaves a core free, which on two cores doubles the time.
    maxWorkers: "100%",
    projects: [
      // Most files take less time than loading the product does, so they share a process.
      onBuilt({
        name: "quick",
        include: ["test/**/*.test.ts"],
        exclude: [LONG, ...FROM_SOURCE, ...ALONE, ...ELSEWHERE],
        isolate: false,
      }),
      onBuilt({ name: "alone", include: ALONE }),
      { test: { ...LIMITS, name: "source", include: FROM_SOURCE, exclude: [LONG] } },
      onBuilt({ name: "long", include: [LONG], exclude: ELSEWHERE }),
    ],
  },
});
