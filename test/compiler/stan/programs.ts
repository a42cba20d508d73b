import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect } from "vitest";
import { estimateInMemory } from "../../../bench/in-memory.js";
import { compileModel } from "../../../compiler/compile.js";
import { randomStream } from "../../../shared/math/random.js";
import { type Data, densityAt, type Model, type Target } from "../../../shared/model/target.js";
import { loadModel } from "../../../shared/run/model/bundle.js";

/** Compiles the text as model.stan, beside the other files given. */
export async function compile(text: string | Buffer, others: Record<string, string> = {}): Promise<Model> {
  const folder = mkdtempSync(join(tmpdir(), "nrst-stan-"));
  try {
    for (const [name, content] of Object.entries({ ...others, "model.stan": text })) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), content);
    }
    return loadModel((await compileModel(join(folder, "model.stan"))).code);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function bind(text: string, data: Data = {}): Promise<Target> {
  return (await compile(text)).bind(data);
}

/** The blocks of a program with one standard normal parameter. */
export const ONE_PARAMETER = "parameters { real x; } model { x ~ std_normal(); }";

/** The log density of the unconstrained coordinates. */
export function logJoint(target: Target, point: ArrayLike<number>): number {
  const x = Float64Array.from(point);
  return target.logPrior(x) - densityAt(target, x).potential;
}

export function quantitiesAt(target: Target, point: ArrayLike<number>, random = randomStream(1, "test")) {
  const out = new Float64Array(target.quantityNames.length);
  target.quantities(Float64Array.from(point), random, out);
  return Object.fromEntries(target.quantityNames.map((name, i) => [name, out[i]]));
}

export type Expected = number | number[] | number[][];

/**
 * The values of expressions, each shaped like what is expected of it. `opening` holds the blocks before the
 * parameters, and `locals` runs first.
 */
export async function evaluate(cases: [string, Expected][], opening = "", data: Data = {}, locals = "") {
  const lines = cases.map(([expression, expected], i) => {
    if (!Array.isArray(expected)) return `real r${i} = ${expression};`;
    if (Array.isArray(expected[0]))
      return `matrix[${expected.length}, ${expected[0].length}] r${i} = to_matrix(${expression});`;
    return `array[${expected.length}] real r${i} = to_array_1d(${expression});`;
  });
  const target = await bind(
    `${opening}\n${ONE_PARAMETER}\ngenerated quantities {\n${locals}\n${lines.join("\n")}\n}`,
    data,
  );
  const values = quantitiesAt(target, [0.5]);
  return cases.map(([, expected], i): Expected => {
    if (!Array.isArray(expected)) return values[`r${i}`];
    return expected.map((row, r) =>
      Array.isArray(row) ? row.map((_, c) => values[`r${i}[${r + 1},${c + 1}]`]) : values[`r${i}[${r + 1}]`],
    ) as Expected;
  });
}

export function expectClose(actual: Expected, expected: Expected, tolerance = 1e-9) {
  const wanted = [expected].flat(2);
  for (const [i, value] of [actual].flat(2).entries()) {
    if (!Number.isFinite(wanted[i])) expect(value).toBe(wanted[i]);
    else
      expect(Math.abs(value - wanted[i]), `${value} against ${wanted[i]}`).toBeLessThan(
        tolerance * Math.max(1, Math.abs(wanted[i])),
      );
  }
}

/** A run with default settings is within 4 standard errors of a mean and the log evidence, and the errors are small. */
export function expectAnswer(target: Target, name: string, mean: number, logZ: number) {
  const { logEvidence, quantities } = estimateInMemory(target);
  expect(Math.abs(logEvidence.mean - logZ)).toBeLessThan(4 * logEvidence.mcse);
  expect(logEvidence.mcse).toBeLessThan(0.05);
  expect(Math.abs(quantities[name].mean - mean)).toBeLessThan(4 * quantities[name].mcse);
  expect(quantities[name].mcse).toBeLessThan(0.06 * quantities[name].sd);
}
