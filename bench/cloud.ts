// npm run bench:cloud [-- width | bundles | memory | reducer | invocations]
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { bundles } from "./cloud/bundles.js";
import { manyInvocations } from "./cloud/invocations.js";
import { reducerMemory, wideReducer } from "./cloud/reducer-memory.js";
import { width } from "./cloud/width.js";

const PARTS = new Map<string, (folder: string) => unknown>([
  ["width", width],
  ["bundles", bundles],
  ["memory", reducerMemory],
  ["reducer", wideReducer],
  ["invocations", manyInvocations],
]);

const folder = mkdtempSync(join(tmpdir(), "nrst-bench-"));
try {
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : PARTS.keys()) {
    const part = PARTS.get(name);
    if (!part) throw new Error(`There is no benchmark "${name}". Choose from ${[...PARTS.keys()].join(", ")}.`);
    await part(folder);
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
