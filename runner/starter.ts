import { lstatSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../shared/errors.js";

const MODEL = `import { defineModel, halfNormal, normal } from "nrst";

// Each column of data.csv arrives as an array under its header.
type Data = { x: number[]; y: number[] };

// A straight line with normal noise.
export default defineModel({
  // Draw each unknown from its prior. A length as third argument draws an array.
  prior(draw, _data: Data) {
    const intercept = draw("intercept", normal(0, 10));
    const slope = draw("slope", normal(0, 5));
    const sigma = draw("sigma", halfNormal(2));
    return { intercept, slope, sigma };
  },

  // The log density of the data, given the parameters.
  logLikelihood({ intercept, slope, sigma }, { x, y }) {
    let sum = 0;
    for (let i = 0; i < y.length; i++) sum += normal(intercept + slope * x[i], sigma).logDensity(y[i]);
    return sum;
  },

  // Anything else to estimate. The mean of a boolean is its probability.
  quantities: ({ intercept, slope }) => ({ lineAt12: intercept + slope * 12, steep: slope > 0.5 }),
});
`;

const DATA = "x,y\n1,1.9\n2,1.7\n3,2.8\n4,3.4\n5,3.1\n6,4.4\n7,4.2\n8,5.5\n9,5.3\n10,6.4\n";

/** Writes a starter model and its data, or nothing at all if either file is there. */
export function writeStarter(folder: string): { model: string; data: string } {
  const [model, data] = ["model.ts", "data.csv"].map((name) => join(folder, name));
  try {
    const taken = [model, data].find((path) => lstatSync(path, { throwIfNoEntry: false }));
    if (taken)
      throw new InputError(`${taken} is already there, so nothing was written. Name another folder: nrst init DIR`);
    mkdirSync(folder, { recursive: true });
    writeFileSync(model, MODEL, { flag: "wx" });
    writeFileSync(data, DATA, { flag: "wx" });
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `${folder}: the starter cannot be written there (${(error as Error).message}). Name another folder.`,
    );
  }
  return { model, data };
}
