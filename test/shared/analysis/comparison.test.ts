import { describe, expect, it } from "vitest";
import { comparisonText } from "../../../cli/compare/comparison-text.js";
import { style } from "../../../cli/terminal.js";
import { compareRuns } from "../../../shared/analysis/comparison.js";

function runOf(name, mean, { mcse = 0.1, model = name, data = "data", codes = [], ...rest } = {}) {
  return {
    folder: name,
    status: "complete",
    manifest: { id: name, model: { name: model, sourceHash: model }, dataHash: data },
    progress: {},
    job: { confidence: 0.95 },
    estimates: { logEvidence: { mean, mcse, interval: [mean - 1.96 * mcse, mean + 1.96 * mcse] } },
    warnings: codes.map((code) => ({ code, message: `about ${code}` })),
    ...rest,
  };
}
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
const chancesOf = ({ runs }) => runs.map(({ probability }) => probability && Number(probability.mean.toFixed(4)));
const textOf = (comparison) => comparisonText(comparison, style({}), 100).replace(/\s+/g, " ");

describe("a comparison", () => {
  it("gives Bayes factors against the best, and probabilities, however large the evidence", () => {
    const comparison = compareRuns([runOf("a", -1e7, { mcse: 0.03 }), runOf("b", Math.log(3) - 1e7, { mcse: 0.04 })]);
    expect(comparison).toMatchObject({ best: "b", warnings: [] });
    expect(chancesOf(comparison)).toEqual([0.25, 0.75]);
    const { mean, mcse, interval } = comparison.runs[0].logBayesFactor;
    expect([mean, mcse, interval[1] - mean]).toEqual([-Math.log(3), 0.05, 0.098].map((x) => expect.closeTo(x, 6)));
    expect(textOf(comparison)).toContain("The data favour b over a by a factor of 3.0.");
  });

  it.each([
    [20.4, "20"],
    [347, "350"],
    [7893, "7,900"],
    [2.34e9, "2.3e+9"],
    [1e20, "about 10^20"],
  ])("gives a factor of %d as %s", (factor, text) => {
    expect(textOf(compareRuns([runOf("a", 0), runOf("b", Math.log(factor))]))).toContain(`by a factor of ${text}.`);
  });

  it("names no winner within the Monte Carlo error", () => {
    expect(textOf(compareRuns([runOf("a", 0), runOf("b", 0.1)]))).toContain("within the Monte Carlo error");
  });

  it("states every interval at the highest confidence", () => {
    const { confidence, runs } = compareRuns([runOf("a", 0), runOf("b", 0, { job: { confidence: 0.99 } })]);
    expect(confidence).toBe(0.99);
    expect(runs[0].logEvidence.interval[1]).toBeCloseTo(0.2576, 3);
  });

  it("warns when the data differ", () => {
    const comparison = compareRuns([runOf("a", 0), runOf("b", 9, { data: "other" }), runOf("c", 0)]);
    expect(codesOf(comparison)).toEqual(["different-data"]);
    expect(textOf(comparison)).toMatch(/If the warnings below can be dismissed.*between \(a, c\) and \(b\)/);
  });

  it("carries each run's warnings, and says that an incomplete run puts all in doubt", () => {
    const comparison = compareRuns([runOf("a", 0, { status: "incomplete", codes: ["incomplete"] }), runOf("b", 1)]);
    expect(codesOf(comparison.runs[0])).toEqual(["incomplete"]);
    expect(textOf(comparison)).toMatch(/a did not finish.*Warning \(incomplete\): a: about incomplete/);
  });

  it.each([
    ["cut.ts", /-Infinity .* truncated or ordered/],
    ["cut.bug", /observed node .* T\(,\)/],
  ])("advises %s on a prior that is cut off in the terms of its language", (model, advice) => {
    const { warnings } = compareRuns([runOf("a", 0, { model, tuning: { impossibleShare: 0.5 } }), runOf("b", 1)]);
    expect(warnings).toEqual([{ code: "prior-cut-off", message: expect.stringMatching(advice) }]);
  });

  it.each(["search-incomplete", "rare-mode", "posterior-at-edge", "constant-likelihood"])(
    "repeats %s, and doubts the verdict",
    (code) => {
      const comparison = compareRuns([runOf("a", 0), runOf("b", 3, { codes: [code] })]);
      expect(codesOf(comparison)).toEqual(["doubtful-run"]);
      expect(textOf(comparison)).toContain(`Warning (${code}): b: about ${code}`);
      expect(textOf(comparison)).toContain("If the warnings below can be dismissed");
    },
  );

  it.each([
    ["a flat prior", runOf("bad", 50, { codes: ["flat-prior"] })],
    ["no tours", runOf("bad", null, { mcse: null })],
    ["no tuning", runOf("bad", 0, { estimates: undefined })],
  ])("leaves out a run with %s", (_, bad) => {
    const three = compareRuns([bad, runOf("a", 0), runOf("b", 0)]);
    expect([chancesOf(three), codesOf(three)]).toEqual([[null, 0.5, 0.5], ["no-evidence"]]);
    const two = compareRuns([bad, runOf("a", 0)]);
    expect([two.best, chancesOf(two)]).toEqual([null, [null, null]]);
    expect(textOf(two)).toContain("Fewer than two");
  });

  it("does not let a run that is given twice count twice", () => {
    const comparison = compareRuns([runOf("a", 0), runOf("a", 0), runOf("b", 0)]);
    expect([chancesOf(comparison), codesOf(comparison)]).toEqual([[0.25, 0.25, 0.5], ["same-model"]]);
  });

  it("weighs the best run against the next model, not against itself", () => {
    expect(textOf(compareRuns([runOf("a", 0), runOf("a", 0), runOf("b", -1)]))).toContain("favour a over b");
    expect(textOf(compareRuns([runOf("a", 0), runOf("a", 0)]))).toContain("Fewer than two");
  });

  it("says when two runs of one model contradict each other", () => {
    expect(codesOf(compareRuns([runOf("a", 0), runOf("b", 1, { model: "a" })]))).toEqual([
      "same-model",
      "runs-disagree",
    ]);
  });
});
