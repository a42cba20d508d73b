import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

export default defineConfig({
  root: fileURLToPath(new URL("../..", import.meta.url)),
  test: {
    include: ["test/browser/*.test.ts"],
    globalSetup: ["test/support/build.ts"],
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
