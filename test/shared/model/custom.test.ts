import { describe, expect, it } from "vitest";
import { randomStream } from "../../../shared/math/random.js";
import { checkModel } from "../../../shared/model/check/check-model.js";
import * as nrst from "../../../shared/model/index.js";
import { HEAVY_COUNT, kumaraswamy, NORMAL } from "./custom-distributions.js";
import { flat, priorDraws, valuesAt } from "./define-model/targets.js";

const { defineDistribution, normal, truncated } = nrst;
type Definition = nrst.DistributionDefinition;

const modelOf = (prior: (draw: nrst.Draw) => unknown) => nrst.defineModel({ prior, logLikelihood: () => 0 });
const check = (prior: (draw: nrst.Draw) => unknown) =>
  checkModel(modelOf(prior), {}, { seed: 1, secondsPerCheck: Infinity }).checks.at(-1);
/** One of ours with its tails hidden. */
const copyOf = (known: nrst.Distribution, rest: Partial<Definition> = {}) =>
  defineDistribution({ logDensity: (x) => known.logDensity(x), sample: (random) => known.sample(random), ...rest });

describe.each<[string, nrst.ScalarDistribution, Partial<Definition>, number[]]>([
  ["no bounds", normal(3, 1e-4), {}, [2.99, 3.00005, 3.004]],
  ["heavy tails", nrst.cauchy(0, 1e6), {}, [-1e40, 5, 1e9]],
  ["a pole at its lower bound", nrst.gamma(0.1, 2), { lower: 0 }, [1e-100, 0.2, 500]],
  ["an upper bound", truncated(normal(0, 1), -Infinity, 1), { upper: 1 }, [-50, 0, 0.9999]],
  ["two bounds", nrst.beta(0.5, 4), { lower: 0, upper: 1 }, [1e-30, 0.3, 0.9999]],
  ["jumps", nrst.uniform(1, 4), {}, [1.001, 2, 3.9]],
  ["integers", nrst.poisson(30), { kind: "integer", lower: 0 }, [0, 29.5, 400]],
])("a custom distribution with %s", (_, known, rest, points) => {
  const custom = copyOf(known, rest);

  it("has its tails from its density alone", () => {
    for (const x of points) {
      expect(custom.logCdf(x)).toBeCloseTo(known.logCdf(x), 4);
      expect(custom.logCcdf(x)).toBeCloseTo(known.logCcdf(x), 4);
    }
  });

  it("passes the check of a run, and has a coordinate that carries its density", () => {
    const target = flat((draw) => draw("x", custom));
    expect(target.warnings).toEqual([]);
    for (const x of priorDraws(target, 10)) {
      const at = (shift: number) => valuesAt(target, [x[0] + shift])[0];
      const step = 1e-6 * Math.max(1, Math.abs(x[0]));
      const logJacobian = rest.kind ? 0 : Math.log((at(step) - at(-step)) / (2 * step));
      expect(target.logPrior(x)).toBeCloseTo(known.logDensity(at(0)) + logJacobian, 5);
    }
  });
});

it("sums a tail that falls as a power", () => {
  for (const k of [1, 30, 1e7]) expect(defineDistribution(HEAVY_COUNT).logCcdf(k)).toBeCloseTo(-Math.log(k + 1), 5);
});

it("takes a far tail from the density where the other has rounded to 1", () => {
  const custom = defineDistribution({ ...NORMAL, logCdf: (x) => Math.log(nrst.normalCdf(x)) });
  for (const x of [1, 12]) expect(custom.logCcdf(x)).toBeCloseTo(nrst.logNormalCdf(-x), 7);
});

it("gives no tail of a density that lacks its constant", () => {
  expect(() => defineDistribution({ ...NORMAL, logDensity: (x) => -0.5 * x * x }).logCdf(1)).toThrow("area of 2.5066");
});

it("is truncated like any other", () => {
  const custom = truncated(defineDistribution(NORMAL), 9, 10);
  const known = truncated(normal(0, 1), 9, 10);
  expect(custom.logDensity(9.2)).toBeCloseTo(known.logDensity(9.2), 7);
  expect(custom.sample(randomStream(1, "custom"))).toBeCloseTo(known.sample(randomStream(1, "custom")), 7);
});

describe("a run", () => {
  it.each<[Partial<Definition>, RegExp]>([
    [{ logDensity: (x) => -0.5 * x * x }, /"x" has a density that integrates to 2.507, not 1.*subtract .* 0.9189/],
    [{ lower: 0, sample: (random) => Math.abs(random.normal()) }, /integrates to 0.5, not 1.*add .* 0.6931/],
    [{ sample: (random) => 2 * random.normal() }, /different distributions/],
    [{ sample: () => 1 }, /"x"/],
    [{ lower: 0 }, /returned -.*not a number from 0 to Infinity/],
    [{ logCdf: nrst.normalCdf }, /has a logCdf of 0\./],
    [{ logCcdf: nrst.logNormalCdf }, /has a logCcdf of/],
    [{ logDensity: (x) => Math.log(x) - x, sample: (random) => random.gamma(2) }, /NaN at -.*give lower and upper/],
    [{ ...HEAVY_COUNT, kind: "real" }, /Give it kind: "integer"/],
    [{ sample: Math.random.bind(Math) }, /not deterministic/],
    [{ sample: undefined }, /needs an object with the functions/],
    [{ uper: 1 } as object, /no entry "uper". Did you mean upper\?/],
    [{ lower: 2, upper: 1 }, /lower bound below the upper/],
    [{ kind: "count" as "real" }, /"real" or "integer"/],
  ])("refuses a wrong definition (%#)", (changes, message) => {
    expect(() => flat((draw) => draw("x", defineDistribution({ ...NORMAL, ...changes })))).toThrow(message);
  });

  it("looks inside truncated and ordered", () => {
    const wrong = defineDistribution({ ...NORMAL, sample: (random) => 1 + random.normal() });
    expect(() => flat((draw) => draw("x", nrst.ordered(truncated(wrong, 0, 3), 2)))).toThrow(/different distributions/);
  });

  it("warns of a constant that is wrong at some parameters", () => {
    const { warnings } = flat((draw) => {
      const sd = draw("wide", normal(0, 1)) > 0 ? 2 : 1;
      draw("x", defineDistribution({ logDensity: (x) => NORMAL.logDensity(x / sd), sample: (r) => sd * r.normal() }));
    });
    expect(warnings).toEqual([{ code: "unnormalized-prior", message: expect.stringContaining("integrates to 2,") }]);
  });

  it("tells mass that rounds onto a bound from a sampler that sticks there", () => {
    const { warnings } = flat((draw) => draw("x", kumaraswamy(2, 0.05)));
    expect(warnings).toEqual([
      { code: "prior-mass-lost", message: expect.stringMatching(/1\d% of its mass nearer to 1/) },
    ]);
    const sticky = copyOf(nrst.halfNormal(1), { lower: 0, sample: (random) => Math.max(0, random.normal()) });
    expect(() => flat((draw) => draw("x", sticky))).toThrow("different distributions");
  });

  it("accepts a right one below a vague scale", () => {
    const target = flat((draw) => draw("x", copyOf(normal(5, draw("sd", nrst.gamma(0.001, 0.001))))));
    expect(target.warnings).toEqual([]);
  });
});

describe("nrst check", () => {
  it("passes right ones, with drawn parameters or a rare spike", () => {
    const parts = [normal(0, 1), normal(30, 1e-3)];
    const spiked = defineDistribution({
      logDensity: (x) =>
        nrst.logSumExp([Math.log(0.995) + parts[0].logDensity(x), Math.log(0.005) + parts[1].logDensity(x)]),
      sample: (random) => parts[Number(random.uniform() < 0.005)].sample(random),
    });
    const finding = check((draw) => [
      draw("p", kumaraswamy(draw("a", nrst.uniform(0.5, 4)), 3)),
      draw("k", defineDistribution(HEAVY_COUNT)),
      draw("s", spiked),
    ]);
    expect(finding).toMatchObject({
      name: "distributions",
      status: "passed",
      message: expect.stringContaining("p, k, s"),
    });
  });

  it.each<[Partial<Definition>, RegExp]>([
    [{ sample: (random) => 1.1 * random.normal() }, /different distributions/],
    [{ logDensity: (x) => NORMAL.logDensity(x) + 0.003 }, /integrates to 1.003/],
  ])("finds a fault too small for a run's own check (%#)", (changes, message) => {
    const finding = check((draw) => draw("x", defineDistribution({ ...NORMAL, ...changes })));
    expect(finding).toMatchObject({ name: "distributions", status: "failed", message: expect.stringMatching(message) });
  });
});
