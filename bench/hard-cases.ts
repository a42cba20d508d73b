// npm run bench:hard-cases -- [SEEDS] [PATTERN]: the models on which a search can lose a mode, and their relatives, with
// default settings on one thread.
import { estimateInMemory } from "./in-memory.js";
import { LOST_MODE_PROBLEMS, RELATIVES } from "./problems/lost-modes.js";
import type { LostModeProblem } from "./problems/mode-families.js";
import { compare, targetOf } from "./problems/problem.js";
import { printTable } from "./table.js";

/** A run is right if every known answer is within this many standard errors. */
const RIGHT = 4.5;

const seeds = Number(process.argv[2] ?? 20);
const pattern = new RegExp(process.argv[3] ?? "");

function trial(problem: LostModeProblem, seed: number): { z: number; seconds: number; codes: string[] } {
  const start = performance.now();
  const estimates = estimateInMemory(targetOf(problem), { seed });
  const seconds = (performance.now() - start) / 1000;
  // A mean that no double can hold is excused by a warning that names it.
  const excused = estimates.warnings.flatMap(({ code, quantities = [] }) =>
    code === "value-at-limit" ? quantities : [],
  );
  const judged = compare(problem, estimates).filter(({ name }) => !(problem.beyondDoubles && excused.includes(name)));
  // A quantity that is certain has no error, and no distance from its answer.
  const z = Math.max(...judged.map(({ z, mean, exact }) => (Math.abs(mean - exact) < 1e-9 ? 0 : Math.abs(z))));
  return { z, seconds, codes: estimates.warnings.map(({ code }) => code) };
}

const rows = [...LOST_MODE_PROBLEMS, ...RELATIVES]
  .filter(({ name }) => pattern.test(name))
  .map((problem) => {
    const runs = Array.from({ length: seeds }, (_, k) => trial(problem, k + 1));
    const codes = runs.flatMap((run) => run.codes);
    const row = [
      problem.name,
      `${runs.filter(({ z }) => z < RIGHT).length} of ${seeds}`,
      Math.max(...runs.map(({ z }) => z)).toFixed(1),
      Math.max(...runs.map(({ seconds }) => seconds)),
      [...new Set(codes)].map((code) => `${code} ${codes.filter((other) => other === code).length}`).join(", "),
    ];
    console.error(row.join(" | "));
    return row;
  });
printTable("Hard cases", ["Model", "Right", "Worst z", "Longest (s)", "Warnings"], rows);
