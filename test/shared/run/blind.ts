/** A run whose tuning has missed most of the posterior. The tuning is written out, so that no better tuner spoils it. */
import { expect } from "vitest";
import { parallelNrst } from "../../../shared/estimate/parallel-nrst.js";
import { bindModel } from "../../../shared/model/bind-model.js";
import { type Job, settingsOf } from "../../../shared/run/job.js";
import { loadModel } from "../../../shared/run/model/bundle.js";
import { startRun } from "../../../shared/run/steps/start.js";
import { writeTuning } from "../../../shared/run/stored/tuning.js";
import { pilotOf } from "../../../shared/tuning/pilot.js";
import { startTuning } from "../../../shared/tuning/rounds.js";
import type { Tuning } from "../../../shared/tuning/tuning.js";
import { MemoryStore } from "../../support/memory-store.js";
import { bundleWith, execute, type Machine, outputsOf, requestFor } from "./machine.js";

/** Under x ~ N(0, 1), a mode at −1, and a shelf of this log likelihood beyond 3.3, which one draw in 2,000 meets. */
export const shelfOf = (height: number) => bundleWith(`x > 3.3 ? ${height} : normal(x, 0.3).logDensity(-1)`);
/**
 * From tables of the normal distribution: the shelf's prior mass and mean, and the evidence of the rest, N(−1; 0,
 * 1.09).
 */
export const EXACT = { shelfMass: 4.8342e-4, shelfMean: 3.5633, rest: 0.24154 };
export const HEIGHT = 30;

export const request = (job: Partial<Job> = {}, height = HEIGHT) =>
  requestFor({ precision: 0.03, search: 0, particles: 64, ...job }, shelfOf(height));
export const settings = settingsOf(request().job);
export const targetOf = (height: number) => bindModel(loadModel(shelfOf(height)), { y: 1 });
export const target = targetOf(HEIGHT);

const slice = { name: "slice" as const, widths: Float64Array.of(1), doublingShare: 0 };
/** Fair for the model without its shelf. */
export const blind: Tuning = {
  reference: "prior",
  dimension: 1,
  schedule: {
    betas: Float64Array.of(0, 1),
    affinities: Float64Array.of(0, -Math.log(EXACT.rest)),
    sweeps: Float64Array.of(1, 1),
    kernels: [[slice], [slice]],
  },
  barrier: Float64Array.of(0, 0.6),
  quantityNames: ["x"],
  pilots: [pilotOf([-1.3, -1.1, -0.9, -0.7, -0.5])],
  modes: [],
  isSettled: true,
  logEvidence: { mean: Math.log(EXACT.rest), error: 0.05 },
  warnings: [],
  tourEvaluations: 10,
  evaluations: 1000,
  criticalPath: 1000,
  rounds: 1,
  repairs: 0,
};
/** Its tours, up to the first that meets the shelf. */
export const first = parallelNrst(target, settings, blind);

export const tuneBlind = (store: MemoryStore, repairs = 0) =>
  writeTuning(store, { ...startTuning(), stage: "done", tasks: 0, repairs, tuning: { ...blind, repairs } });

export async function blindRun() {
  const store = new MemoryStore();
  await startRun(store, request());
  await tuneBlind(store);
  return store;
}

const solo = await blindRun();
await execute(solo, request());
/** What one worker makes of that run. */
export const expected = await outputsOf(solo);

export async function expectSameBits(machine: Machine, from?: MemoryStore) {
  const store = from ?? (await blindRun());
  const cursor = await execute(store, request(), machine);
  expect(cursor.failure).toBeUndefined();
  expect(await outputsOf(store)).toEqual(expected);
  return { cursor, store };
}

export const codesOf = ({ warnings }: { warnings: { code: string }[] }) => warnings.map(({ code }) => code);
