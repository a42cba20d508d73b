import { execSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import type { TestProject } from "vitest/node";

function build(): void {
  execSync("npm run --silent build", {
    cwd: fileURLToPath(new URL("../..", import.meta.url)),
    stdio: ["ignore", 2, 2],
  });
}

/** Vitest's global set-up. Tests load the product from dist/, so it is brought up to date before every run. */
export default function setup(project: TestProject): void {
  build();
  project.onTestsRerun(build);
}
