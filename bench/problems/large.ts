/** Stan programs of any number of parameters, whose evidence and means are known without sampling. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { compileModel } from "../../compiler/compile.js";
import type { Data } from "../../shared/model/target.js";
import { loadModel } from "../../shared/run/model/bundle.js";
import { randomEffects, twoModes } from "./large-effects.js";
import { integrate, type LinearGivenScales } from "./large-quadrature.js";
import { wideRegression } from "./large-regression.js";
import { stateSpace } from "./large-series.js";
import type { Problem } from "./problem.js";

/** Each gives a program with `size` parameters, and data that are the same for the same size. */
export const LARGE_FAMILIES = {
  centred: (size) => randomEffects(size, true),
  "not-centred": (size) => randomEffects(size, false),
  "state-space": stateSpace,
  "wide-regression": wideRegression,
  "two-modes": twoModes,
} satisfies Record<string, (size: number) => LinearGivenScales>;

export type LargeFamily = keyof typeof LARGE_FAMILIES;

export interface LargeProblem extends Omit<Problem, "model"> {
  program: string;
  data: Data;
}

export function largeProblem(family: LargeFamily, size: number): LargeProblem {
  const model = LARGE_FAMILIES[family](size);
  return { name: `${family}-${size}`, program: model.program, data: model.data, ...integrate(model) };
}

export interface ProgramFiles {
  program: string;
  data?: string;
}

/** Writes the program and its data into a folder, for a command to read. */
export function writeProblem({ name, program, data }: LargeProblem, folder: string): Required<ProgramFiles> {
  const files = { program: join(folder, `${name}.stan`), data: join(folder, `${name}.json`) };
  writeFileSync(files.program, program);
  writeFileSync(files.data, JSON.stringify(data));
  return files;
}

/** The problem with its program compiled, for a run in memory. */
export async function compileProblem(problem: LargeProblem): Promise<Problem> {
  const folder = mkdtempSync(join(tmpdir(), "nrst-bench-"));
  try {
    return { ...problem, model: loadModel((await compileModel(writeProblem(problem, folder).program)).code) };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
