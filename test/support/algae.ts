import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./command.js";

/** The tutorial's two models: growth as a share of its top, and the prior median of the curve's one parameter. */
const CURVES = {
  hump: { median: 200, share: (light: number, best: number) => (light / best) * Math.exp(1 - light / best) },
  plateau: { median: 100, share: (light: number, half: number) => light / (half + light) },
};
/** A sum over a grid is all but exact for a smooth peak whose sd is wider than this step. Ours are 0.03 or more. */
const STEP = 0.02;

const rows = readFileSync(join(ROOT, "examples/tutorial/algae.csv"), "utf8")
  .trim()
  .split("\n")
  .slice(1)
  .map((line) => line.split(","))
  .filter((cells) => cells[3] !== "")
  .map(([lake, light, , growth]) => ({ lake, light: Number(light), growth: Number(growth) }));
const lakes = [...new Set(rows.map(({ lake }) => lake))].map((name) => rows.filter(({ lake }) => lake === name));

/** A lognormal prior, as values between two bounds that hold all of the posterior, each with its mass. */
function grid(median: number, sd: number, from: number, to: number): { value: number; mass: number }[] {
  return Array.from({ length: Math.ceil(Math.log(to / from) / STEP) }, (_, k) => {
    const value = from * Math.exp(k * STEP);
    const z = Math.log(value / median) / sd;
    return { value, mass: (STEP * Math.exp(-0.5 * z * z)) / (sd * Math.sqrt(2 * Math.PI)) };
  });
}

/** The log evidence of a tutorial's model by quadrature. Given the curve and sigma, each lake is an integral of its own. */
export function exactLogEvidence(model: keyof typeof CURVES, priorSd: number): number {
  const { median, share } = CURVES[model];
  const tops = grid(1, 0.5, 0.5, 2.5);
  let evidence = 0;
  for (const scale of grid(median, priorSd, 15, 600)) {
    const squares = lakes.map((lake) =>
      tops.map((top) =>
        lake.reduce((sum, row) => sum + (row.growth - top.value * share(row.light, scale.value)) ** 2, 0),
      ),
    );
    for (const sigma of grid(0.1, 1, 0.05, 0.3)) {
      let term = (scale.mass * sigma.mass) / (sigma.value * Math.sqrt(2 * Math.PI)) ** rows.length;
      for (const lake of squares) {
        term *= tops.reduce((sum, { mass }, k) => sum + mass * Math.exp(-lake[k] / (2 * sigma.value ** 2)), 0);
      }
      evidence += term;
    }
  }
  return Math.log(evidence);
}
