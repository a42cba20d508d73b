import { describe, expect, it } from "vitest";
import { regionsOf } from "../../report/posterior/contours.js";
import { priorHeights } from "../../report/posterior/prior.js";
import { viewOf, viewOfDraws } from "../../report/posterior/view.js";
import { PRIOR_LEVELS } from "../../shared/estimate/prior-quantiles.js";
import { randomStream } from "../../shared/math/random.js";
import { normalQuantile } from "../../shared/math/special.js";

function sample(count, draw, seed = 1) {
  const random = randomStream(seed, "test");
  return Array.from({ length: count }, (_, k) => draw(() => normalQuantile(random.uniform()), k));
}

describe("contours", () => {
  const edges = (rings) => rings.flatMap((ring) => ring.slice(1).map((to, k) => [ring[k], to]));
  const area = (rings) => Math.abs(edges(rings).reduce((sum, [[a, b], [c, d]]) => sum + a * d - b * c, 0)) / 2;
  const isInside = (sides, [x, y]) =>
    sides.filter(([[a, b], [c, d]]) => b > y !== d > y && x < a + ((c - a) * (y - b)) / (d - b)).length % 2 === 1;
  const ridge = (normal) => {
    const x = normal();
    return [x, 3 * x + 0.01 * normal()];
  };
  const banana = (normal) => {
    const x = normal();
    return [x, x * x + 0.3 * normal()];
  };

  it.each([ridge, banana])("hold their stated mass of fresh draws %#", (draw) => {
    const fresh = sample(2000, draw, 2);
    const shares = regionsOf(sample(2000, draw), [0.68, 0.95])?.rings.map((rings) => {
      const sides = edges(rings);
      return fresh.filter((point) => isInside(sides, point)).length / fresh.length;
    });
    // Three standard errors of the difference between two samples of 2,000.
    expect(Math.abs(Number(shares?.[0]) - 0.68)).toBeLessThan(0.045);
    expect(Math.abs(Number(shares?.[1]) - 0.95)).toBeLessThan(0.021);
  });

  it("do not widen a thin, slanted ridge", () => {
    const exact = -2 * Math.PI * Math.log(1 - 0.68) * 0.01;
    expect(area(regionsOf(sample(2000, ridge), [0.68])?.rings[0]) / exact).toBeCloseTo(1, 1);
  });

  it("are not drawn for points on a line", () => {
    expect(
      regionsOf(
        sample(200, (_, k) => [k, 2 * k]),
        [0.68],
      ),
    ).toBeUndefined();
  });
});

describe("an axis", () => {
  const piecesOf = (values) => viewOfDraws("x", values)?.pieces ?? [];

  it.each([0.001, 0.2])("gives a shape to a mode a thousandth of its distance wide, beside one of sd %f", (sd) => {
    const pieces = piecesOf(sample(2000, (normal, k) => (k % 4 ? 3 + sd * normal() : 0.003 * normal())));
    expect(pieces.map(({ share }) => Number(share.toFixed(2)))).toEqual([0.25, 0.75]);
    for (const { bins } of pieces) expect(bins.filter(({ share }) => share > 0).length).toBeGreaterThan(15);
  });

  it.each([
    ["a normal", (normal) => normal()],
    ["a Cauchy", (normal) => normal() / normal()],
    ["a log-normal", (normal) => Math.exp(3 * normal())],
    ["two near modes", (normal, k) => normal() + 8 * (k % 2)],
  ])("is not broken for %s", (_, draw) => {
    for (let seed = 1; seed <= 10; seed++) expect(piecesOf(sample(2000, draw, seed))).toHaveLength(1);
  });

  it("keeps a mode that no kept draw is from", () => {
    const values = sample(2000, (normal) => normal());
    const histogram = { scale: "linear" as const, bins: piecesOf(values)[0].bins, outside: 0 };
    const modes = [
      { weight: 0.9998, mean: 0, sd: 1 },
      { weight: 0.0002, mean: 50, sd: 0.01 },
    ];
    const [, light] = viewOf("x", histogram, values, modes).pieces;
    expect(light).toMatchObject({ share: 0.0002, isSketch: true });
    expect([light.lower, light.upper]).toEqual([expect.closeTo(49.96, 2), expect.closeTo(50.04, 2)]);
  });
});

describe("a prior's line", () => {
  function densitiesOf(draw) {
    const values = sample(5000, draw).sort((a, b) => a - b);
    const quantiles = Float64Array.from(PRIOR_LEVELS, (level) => values[Math.round(level * 4999)]);
    const piece = { lower: -6, upper: 6, from: 0, to: 1, bins: [], share: 1 };
    return priorHeights(quantiles, { name: "x", scale: "linear", pieces: [piece] }, piece).map(({ at, height }) => ({
      x: 12 * at - 6,
      density: height / 12,
    }));
  }

  it.each([
    ["a normal", 1, (normal) => normal()],
    ["integers", 2, (normal) => Math.round(2 * normal())],
  ])("follows the density of %s, into its tails", (_, sd, draw) => {
    const peak = 1 / (sd * Math.sqrt(2 * Math.PI));
    for (const { x, density } of densitiesOf(draw)) {
      const exact = Math.exp(-0.5 * (x / sd) ** 2);
      expect(Math.abs(density / peak - exact)).toBeLessThan(0.02 + 0.15 * Math.sqrt(exact));
    }
  });
});
