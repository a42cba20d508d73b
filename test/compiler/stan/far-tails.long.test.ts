import { describe, expect, it } from "vitest";
import { estimateInMemory } from "../../../bench/in-memory.js";
import { logGamma } from "../../../shared/math/special.js";
import { bind, expectAnswer, expectClose, logJoint, quantitiesAt } from "./programs.js";

const program = (parameters: string, model: string, generated = "") =>
  bind(`parameters { ${parameters} } model { ${model} } generated quantities { ${generated} }`);

/** The log density of log r, where r ~ gamma(0.001, 0.001), for r near 0. */
const vague = (u: number) => 0.001 * (u + Math.log(0.001)) - logGamma(0.001);

describe("past the range of doubles", () => {
  it.each([
    ["real<lower=0> r;", "r ~ gamma(0.001, 0.001);", [-5000], vague(-5000)],
    ["real<lower=0> v;", "v ~ inv_gamma(0.001, 0.001);", [5000], vague(-5000)],
    ["real<lower=0> r;", "r ~ gamma(0.001, 0.001); 2 ~ poisson(r);", [-900], vague(-900) - 1800 - Math.LN2],
    ["real<lower=0, upper=1> p;", "p ~ beta(0.002, 1);", [-3000], Math.log(0.002) - 6],
    ["vector<lower=0>[3] r;", "r ~ gamma(0.001, 0.001);", [-800, -50, -2000], vague(-800) + vague(-50) + vague(-2000)],
  ])("a power law goes on: %s %s", async (parameters, model, point, expected) => {
    expectClose(logJoint(await program(parameters, model), point), expected, 1e-8);
  });

  it("another tail does not, and is warned of", async () => {
    const target = await program("real<lower=0> r;", "r ~ lognormal(0, 1e4);");
    expect(logJoint(target, [5000])).toBe(-Infinity);
    expect(target.warnings).toMatchObject([{ code: "mass-at-bound" }]);
  });

  it("a parameter whose bound is infinite has no limit", async () => {
    const target = await program("real<lower=negative_infinity()> x;", "x ~ double_exponential(2000, 1);");
    expect(quantitiesAt(target, [1500]).x).toBe(1500);
    expectClose(logJoint(target, [2000]), -Math.LN2);
  });

  it("the stand-in reaches the tails that the data leave open, and only those", async () => {
    const target = await program("vector<lower=0>[2] r;", "r ~ gamma(0.001, 0.001); {0, 3} ~ poisson(r);");
    const logT3 = (u: number) => Math.log(1 / (Math.PI * Math.sqrt(3))) - 2 * Math.log1p((u / 2) ** 2 / 3);
    const logCauchy = (u: number) => -Math.log(50 * Math.PI * (1 + (u / 50) ** 2));
    expectClose(target.logPrior(Float64Array.of(-900, 3)), logCauchy(-900) + logT3(3));
  });

  it("a vague variance keeps its share of a mixture", async () => {
    const [wide, unit] = ["normal_lpdf(4 | 0, sqrt(v))", "normal_lpdf(4 | 0, 1)"];
    const target = await program(
      "real<lower=0> v;",
      `v ~ inv_gamma(0.001, 0.001); target += log_mix(0.5, ${wide}, ${unit});`,
      `real z = inv_logit(${wide} - ${unit});`,
    );
    expectAnswer(target, "z", 0.649, -8.565);
  });

  it.each([
    ["real logR = log(r);", [expect.stringMatching(/^r is below 1e-300 in about (4|5)\d% .* logR .*evidence is not/)]],
    ["real none = exp(-r);", []],
  ])("the evidence is right, and a quantity that sees the limit is named: %s", async (generated, messages) => {
    const target = await program("real<lower=0> r;", "r ~ gamma(0.001, 0.001); 0 ~ poisson(r);", generated);
    const { logEvidence, warnings } = estimateInMemory(target);
    expect(Math.abs(logEvidence.mean - 0.001 * Math.log(0.001 / 1.001))).toBeLessThan(4 * logEvidence.mcse);
    expect(logEvidence.mcse).toBeLessThan(0.03);
    const atLimit = warnings.filter(({ code }) => code === "value-at-limit" || code === "mass-at-bound");
    expect(atLimit.map(({ message }) => message)).toEqual(messages);
  });
});
