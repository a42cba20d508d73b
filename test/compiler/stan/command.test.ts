import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { folderWith, nrst } from "../../support/command.js";

const program = (model: string): string => `data { vector[2] y; } parameters { real x; } model { ${model} }`;

// A program's bundle holds its own copy of the error classes, which the engine must know for its own.
it.each([
  ["missing data", program("x ~ normal(y, 1);"), [], /"y" is declared as data/],
  ["an index out of range", program("x ~ normal(y[3], 1);"), ["--data", "y.csv"], /index 3 is out of range/],
])("counts %s as the user's fault, and leaves no run in the way", async (_, source, flags, message) => {
  const folder = folderWith({ "model.stan": source, "y.csv": "y\n1\n2\n" });
  const ending = await nrst(folder, "run", "model.stan", "--out", "out", "--workers", "1", ...flags);
  expect(ending).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
  expect(existsSync(join(folder, "out"))).toBe(false);
});
