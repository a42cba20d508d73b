import { createRequire } from "node:module";
import type * as Esbuild from "esbuild";

/** esbuild takes some settings from the environment alone. A value that the user has set is kept. */
function withVariable<T>(name: string, value: string, action: () => T): T {
  if (process.env[name] !== undefined) return action();
  process.env[name] = value;
  try {
    return action();
  } finally {
    delete process.env[name];
  }
}

/** esbuild's `buildSync`, set up for one quick call. It leaves the environment as it was. */
export const buildSync: typeof Esbuild.buildSync = (options) => {
  // An `import` would have Node scan the package for its exports, which takes longer than Node's own start.
  const load = (): typeof Esbuild => createRequire(import.meta.url)("esbuild");
  // Starting a worker thread would double the time of the build. The variable must be gone before the build: an
  // esbuild that was loaded earlier still starts its thread, and a thread that inherits the variable never answers.
  const esbuild = withVariable("ESBUILD_WORKER_THREADS", "0", load);
  // Without the thread, the output passes through a buffer that by default holds only 16 MiB.
  return withVariable("ESBUILD_MAX_BUFFER", String(2 ** 30), () => esbuild.buildSync(options));
};
