// npm run bench [-- PART… [PROGRAM.stan DATA.json]…]. The files are for the part `cmdstan`.
// dynesty and JAGS install or need other programs, and `large` takes long, so they run only when named.
import { resolve } from "node:path";
import { evaluationCosts } from "./evaluation.js";
import { againstBaseline } from "./speed/baseline.js";
import { largeAccuracy, largeGrowth } from "./speed/large.js";
import { againstCmdStan } from "./speed/peers/cmdstan.js";
import { againstDynesty } from "./speed/peers/dynesty.js";
import { againstJags } from "./speed/peers/jags.js";
import { manyQuantities } from "./speed/quantities.js";
import { criticalPath, growth, memory, search, startUp, workers } from "./speed/scaling.js";
import { printTable } from "./table.js";

async function evaluation(): Promise<void> {
  const rows = (await evaluationCosts()).map((cost) => [cost.model, cost.defineModel, cost.handWritten, cost.ratio]);
  printTable("One evaluation", ["Model", "defineModel (ns)", "Hand-written (ns)", "Ratio"], rows);
}

const isFile = (argument: string): boolean => argument.includes(".");
// npm runs a script in the package's folder, and names the folder it was called from in INIT_CWD.
const files = process.argv
  .slice(2)
  .filter(isFile)
  .map((file) => resolve(process.env.INIT_CWD ?? ".", file));
const named = process.argv.slice(2).filter((argument) => !isFile(argument));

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
  groups: largeGrowth,
  cmdstan: () => againstCmdStan(files),
};
const PARTS = new Map<string, () => unknown>(
  Object.entries({ ...OWN, large: largeAccuracy, dynesty: againstDynesty, jags: againstJags }),
);

const usual = files.length > 0 ? ["cmdstan"] : Object.keys(OWN);
const parts = (named.length > 0 ? named : usual).map((name) => {
  const part = PARTS.get(name);
  if (!part) throw new Error(`There is no benchmark "${name}". Choose from ${[...PARTS.keys()].join(", ")}.`);
  return part;
});
for (const part of parts) await part();
