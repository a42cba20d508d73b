// npm run bench [-- PART…]. The peers install or need other programs, so they run only when named.
import { evaluationCosts } from "./evaluation.js";
import { againstBaseline } from "./speed/baseline.js";
import { againstDynesty } from "./speed/peers/dynesty.js";
import { againstJags } from "./speed/peers/jags.js";
import { manyQuantities } from "./speed/quantities.js";
import { criticalPath, growth, memory, search, startUp, workers } from "./speed/scaling.js";
import { printTable } from "./table.js";

async function evaluation(): Promise<void> {
  const rows = (await evaluationCosts()).map((cost) => [cost.model, cost.defineModel, cost.handWritten, cost.ratio]);
  printTable("One evaluation", ["Model", "defineModel (ns)", "Hand-written (ns)", "Ratio"], rows);
}

const OWN = {
  baseline: againstBaseline,
  "start-up": startUp,
  workers,
  "critical-path": criticalPath,
  memory,
  search,
  growth,
  evaluation,
  quantities: manyQuantities,
};
const PARTS = new Map<string, () => unknown>(Object.entries({ ...OWN, dynesty: againstDynesty, jags: againstJags }));

const parts = (process.argv.length > 2 ? process.argv.slice(2) : Object.keys(OWN)).map((name) => {
  const part = PARTS.get(name);
  if (!part) throw new Error(`There is no benchmark "${name}". Choose from ${[...PARTS.keys()].join(", ")}.`);
  return part;
});
for (const part of parts) await part();
