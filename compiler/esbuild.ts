import { createRequire } from "node:module";
import type * as Esbuild from "esbuild";

/**
 * esbuild takes these from the environment alone. By default a synchronous build first starts a worker thread, which
 * doubles its time. Without that thread the output passes through a buffer, which by default holds only 16 MiB.
 */
const SETTINGS = { ESBUILD_WORKER_THREADS: "0", ESBUILD_MAX_BUFFER: String(2 ** 30) };

/** esbuild's `buildSync`, set up for one quick call. It leaves the environment as it was. */
export const buildSync: typeof Esbuild.buildSync = (options) => {
  const added = Object.entries(SETTINGS).filter(([name]) => process.env[name] === undefined);
  for (const [name, value] of added) process.env[name] = value;
  try {
    // An `import` would have Node scan the package for its exports, which takes longer than Node's own start.
    return (createRequire(import.meta.url)("esbuild") as typeof Esbuild).buildSync(options);
  } finally {
    for (const [name] of added) delete process.env[name];
  }
};
