import { describe, expect, it } from "vitest";
import { loadModel } from "../../../shared/run/model/bundle.js";
import { monitored } from "../../../shared/run/model/monitor.js";
import { resumeRun, startRun } from "../../../shared/run/steps/start.js";
import { folderWith, nrst } from "../../support/command.js";
import { MemoryStore } from "../../support/memory-store.js";
import { execute, follow, outputsOf, requestFor } from "./machine.js";

/** x is N(0.8, 0.2) after the data, and line[i] is x + i. */
const bundleOf = (length: number) => `const { defineModel, normal } = require("nrst");
  exports.default = defineModel({
    prior: (draw) => ({ x: draw("x", normal(0, 1)) }),
    logLikelihood: ({ x }, { y }) => normal(x, 0.5).logDensity(y),
    quantities: ({ x }) => ({ line: Array.from({ length: ${length} }, (_, i) => x + i), lines: 1, fit: { slope: 2 * x } }),
  });`;

describe("the names to monitor", () => {
  const target = loadModel(bundleOf(3)).bind({ y: 1 });

  it.each([
    [["line"], ["line[0]", "line[1]", "line[2]"]],
    [
      ["fit", "line[2]", "x"],
      ["x", "line[2]", "fit.slope"],
    ],
  ])("%j choose %j", (monitor, names) => expect(monitored(target, monitor).quantityNames).toEqual(names));

  it.each([
    ["lnes", 'no quantity "lnes". Did you mean "lines"?'],
    ["line[3]", "Its entries go from line[0] to line[2]."],
    ["line.1", "Its entries go from line[0] to line[2]."],
    ["x[0]", 'Did you mean "x"?'],
    ["sigma", "It has x, line, lines, fit.slope."],
  ])("refuse %s", (name, message) => expect(() => monitored(target, ["x", name])).toThrow(message));
});

describe("a model of more than 10,000 quantities", () => {
  const bundle = bundleOf(10_000);

  it("is told to monitor fewer", async () => {
    const { failure } = await execute(new MemoryStore(), requestFor({}, bundle));
    expect(failure).toMatchObject({ kind: "input", message: expect.stringMatching(/--monitor.* line \(10,000\), x/) });
  });

  it("estimates those named, extends with them, and goes on with no others", async () => {
    const store = new MemoryStore();
    await execute(store, requestFor({ monitor: ["line[9999]", "x"], precision: 0.3 }, bundle));
    await expect(startRun(store, requestFor({ monitor: ["x"] }, bundle))).rejects.toThrow(
      "monitor line[9999],x, not x",
    );
    await startRun(store, requestFor({ monitor: ["x", "line[9999]"] }, bundle));
    await follow(store, await resumeRun(store, { precision: 0.15 }));
    const { result, draws } = await outputsOf(store);
    expect(result.tours.precision).toBeLessThan(0.15);
    expect(Object.keys(result.quantities)).toEqual(["x", "line[9999]"]);
    const { mean, mcse } = result.quantities["line[9999]"];
    expect(mcse).toBeLessThan(0.03);
    expect(Math.abs(mean - 9999.8)).toBeLessThan(4 * mcse);
    expect(draws).toContain("lp__,accept_stat__,x,line.10000\n");
  });
});

it("a Stan program keeps a monitored variable that it would leave out for its size", async () => {
  const folder = folderWith({
    "m.stan": `parameters { real x; } model { x ~ normal(3, 0.1); }
      generated quantities { matrix[2, 5001] big = rep_matrix(x, 2, 5001); real twice = 2 * x; }`,
  });
  const flags = ["--monitor", "big[2, 7]", "--monitor", "twice", "--precision", "0.5", "--workers", "1", "--json"];
  const { stdout, stderr } = await nrst(folder, "run", "m.stan", ...flags);
  const { quantities, warnings } = JSON.parse(stdout);
  expect(Object.keys(quantities), stderr).toEqual(["big[2,7]", "twice"]);
  expect(quantities["big[2,7]"].mean).toBeCloseTo(3, 1);
  expect(warnings).toEqual([]);
});
