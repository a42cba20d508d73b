import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

export default defineConfig({
  root: fileURLToPath(new URL("../..", import.meta.url)),
  test: {
    include: ["test/cloud/*.test.ts"],
    globalSetup: ["test/support/build.ts", "test/cloud/support/setup.ts"],
    // The files share one account's ten Lambdas.
    fileParallelism: false,
    testTimeout: 600_000,
    hookTimeout: 600_000,
  },
});
