import { join } from "node:path";
import { expect, it } from "vitest";
import { folderWith, nrst, ROOT, withoutRun } from "../../support/command.js";

const reference = process.env.NRST_REFERENCE_DIR;

it.for([
  ["weibull", "steen-stickler.csv"],
  ["mrna", "transfection.csv"],
])("%s on the paper's data gives the same bits on 1, 2 and 5 threads", async ([name, file], { skip }) => {
  skip(!reference, "NRST_REFERENCE_DIR is not set");
  const args = [
    "run",
    join(ROOT, `examples/paper/${name}.ts`),
    "--data",
    join(reference ?? "", "data", file),
    "--json",
  ];
  const results = [];
  for (const workers of ["1", "2", "5"])
    results.push(withoutRun((await nrst(folderWith(), ...args, "--workers", workers)).stdout));
  expect(results[0].status).toBe("complete");
  expect(results.slice(1)).toEqual([results[0], results[0]]);
});
